"""The normal element that a code is built on."""

from orecodes.limits import MAX_CODE_LENGTH
from orecodes.protocols import Automorphism, E
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.validation import check_element, check_integer, describe


def check_length(sigma: Automorphism[E], least: int = 1) -> int:
    name = "sigma's order, which is the code's length,"
    return check_integer(name, sigma.order, least, MAX_CODE_LENGTH)


def normal_element(ring: SkewPolynomialRing[E], alpha: E | None) -> E:
    """The given alpha if it is normal, or else the backend's first candidate that is."""
    capabilities = ring._capabilities
    if alpha is None:
        for candidate in capabilities.normal_candidates():
            if capabilities.is_normal(candidate):
                return candidate
        raise ValueError("alpha must be given: no candidate that the field offers is normal")
    if not capabilities.is_normal(check_element("alpha", alpha, ring.field)):
        raise ValueError(
            "alpha must be a normal element, whose conjugates are independent over the fixed "
            f"field, got {describe(alpha)}; leave alpha out to have one found"
        )
    return alpha
