"""The normal element that a code is built on."""

from orecodes.capabilities import capabilities_of
from orecodes.limits import MAX_CODE_LENGTH
from orecodes.protocols import Automorphism, E
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.validation import check_integer, describe, read_element


def check_length(sigma: Automorphism[E], least: int = 1) -> int:
    name = "sigma's order, which is the code's length,"
    return check_integer(name, sigma.order, least, MAX_CODE_LENGTH)


def normal_element(ring: SkewPolynomialRing[E], alpha: E | int | None) -> E:
    """The given alpha if it is normal, or else the backend's first candidate that is."""
    capabilities = capabilities_of(ring.sigma)
    if alpha is None:
        for candidate in capabilities.normal_candidates():
            if capabilities.is_normal(candidate):
                return candidate
        raise ValueError("alpha must be given: no candidate that the field offers is normal")
    alpha = read_element("alpha", alpha, ring.field)
    if not capabilities.is_normal(alpha):
        raise ValueError(
            "alpha must be a normal element, whose conjugates are independent over the fixed "
            f"field, got {describe(alpha)}; leave alpha out to have one found"
        )
    return alpha
