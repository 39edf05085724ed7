"""Reed-Solomon codes: sigma is the identity, and every position is a block of its own."""

from itertools import accumulate, islice, repeat
from operator import mul
from typing import Any, Protocol, TypeVar, cast, overload

from typing_extensions import override

from orecodes.capabilities import capabilities_of
from orecodes.codes.decodable import check_matrix_size
from orecodes.codes.derived import MDSCode
from orecodes.codes.encoders import Encoder, Systematic
from orecodes.codes.points import check_family_length, too_long
from orecodes.codes.protocol import Code
from orecodes.decoding.check_matrix import CheckMatrix
from orecodes.decoding.rank import Metric
from orecodes.identity import identity_of
from orecodes.limits import MAX_REED_SOLOMON_GROWTH, MAX_REED_SOLOMON_LENGTH
from orecodes.protocols import Automorphism, E, E_co, F_co, Field
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.validation import check_backend, check_integer

G_co = TypeVar("G_co", bound=Field[Any], covariant=True)

_CANDIDATES = 64


class FieldOfType(Field[E_co], Protocol[E_co, G_co]):
    """Any field. It lets a type checker infer both the elements' type and the field's own."""

    @property  # type: ignore[misc]
    def __class__(self) -> type[G_co]: ...  # type: ignore[override]


class ReedSolomonCode(MDSCode[E, F_co]):
    """The systematic code whose words, read highest term first, vanish at n - k powers of alpha.

    Those powers start at `first_root`. Over F_q, alpha is the least primitive element, so the
    words are those of galois, reedsolo and libfec, shortened from length q - 1.

    >>> from orecodes import GF
    >>> F = GF(256)
    >>> code = ReedSolomonCode(F, 15, 11, first_root=0)
    >>> word = list(code.encode(map(F.from_int, b"hello world")))
    >>> word[0] = word[7] = F.zero
    >>> bytes(map(F.to_int, code.decode(word).message))
    b'hello world'
    """

    _metric: Metric = "hamming"

    @overload
    def __init__(
        self, field: FieldOfType[E, F_co], length: int, dimension: int, first_root: int = 1
    ) -> None: ...
    @overload
    def __init__(
        self, field: Field[E], length: int, dimension: int, first_root: int = 1
    ) -> None: ...
    def __init__(self, field: Field[E], length: int, dimension: int, first_root: int = 1) -> None:
        check_backend("field", field)
        sigma: Automorphism[E, F_co] = identity_of(field)
        length = check_family_length(sigma, length, MAX_REED_SOLOMON_LENGTH)
        dimension = check_integer("dimension", dimension, 1, length - 1)
        check_matrix_size("the check matrix", length - dimension, length)
        limit = MAX_REED_SOLOMON_LENGTH
        self._first_root = check_integer("first_root", first_root, -limit, limit)
        super().__init__(SkewPolynomialRing(sigma), length, dimension)
        alpha = _long_cycle(sigma, length)
        if (size := capabilities_of(sigma).size(alpha)) > 1:
            # The powers of a polynomial grow, and the entries of the check matrix with them.
            checks = length - dimension
            growth = (size - 1) * length**2 * checks * (checks + abs(self._first_root))
            if growth > MAX_REED_SOLOMON_GROWTH:
                raise ValueError(
                    f"over {field}, length^2 r (r + |first_root|) must be at most "
                    f"{MAX_REED_SOLOMON_GROWTH} for r = length - dimension, got {growth}"
                )
        self._alpha = alpha

    @property
    def alpha(self) -> E:
        """The element whose powers are the roots."""
        return self._alpha

    @property
    def first_root(self) -> int:
        """The exponent of the first root."""
        return self._first_root

    @override
    def _make_checks(self) -> CheckMatrix[E]:
        one = cast(E, self._field.one)
        root = self._ring.norm(self.alpha, abs(self._first_root))
        root = root if self._first_root >= 0 else one / root
        points, representatives = (
            list(accumulate(repeat(base, self._length - 1), mul, initial=one))[::-1]
            for base in (root, self._alpha)
        )
        return CheckMatrix(self._ring, points, representatives, self.distance - 1)

    @override
    def _make_encoder(self) -> Encoder[E]:
        return Systematic(self._checks)

    @override
    def systematic(self) -> Code[E, F_co]:
        """This code itself, which is systematic already."""
        return self

    def __repr__(self) -> str:
        size = f"[{self._length}, {self._dimension}, {self.distance}]"
        return f"<ReedSolomonCode {size} over {self._field}>"

    def __reduce__(self) -> tuple[object, ...]:
        return ReedSolomonCode, (self._field, self._length, self._dimension, self._first_root)


def _long_cycle(sigma: Automorphism[E], length: int) -> E:
    """The backend's first candidate that has so many distinct powers."""
    capabilities, one, greatest = capabilities_of(sigma), sigma.field.one, 1
    for alpha in islice(capabilities.representative_candidates(), _CANDIDATES):
        power, order = alpha, 1
        while power != one and not power.is_zero():
            power, order = power * alpha, order + 1
            # A power that has grown will never come back to 1.
            if order == length or capabilities.size(power) > 2 * capabilities.size(alpha):
                return alpha
        greatest = max(greatest, order)
    raise too_long(sigma, greatest, length)
