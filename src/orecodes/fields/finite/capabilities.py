"""What every finite field offers, whichever arithmetic it runs on."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, count, repeat
from operator import mul
from typing import TYPE_CHECKING, TypeVar, cast

from typing_extensions import override

from orecodes.capabilities import Capabilities, norm_matrix
from orecodes.fields.finite.field import FiniteField, FiniteFieldElement, samples
from orecodes.fields.integers import small_prime_factors
from orecodes.protocols import Automorphism

if TYPE_CHECKING:
    from orecodes.fields.finite.ring.product import LongProduct
    from orecodes.fields.finite.ring.subfield import Subfield

T = TypeVar("T", bound=FiniteFieldElement)

# With a factor shorter than this, no method beats the plain loops.
LONG = 16
# Above this order, a norm is cheaper by halves than as one determinant.
_LARGEST_MATRIX = 16


class FiniteCapabilities(Capabilities[T]):
    """The candidates for a code's defaults never change, since stored words depend on them."""

    def __init__(
        self, sigma: Automorphism[T], field: FiniteField, power: int, pair_cost: float
    ) -> None:
        """The cost is that of one pair of terms in the plain product, in rough microseconds."""
        super().__init__(sigma)
        self._finite_field, self._power, self._pair_cost = field, power, pair_cost

    def _is_long(self, left: int, right: int) -> bool:
        """A product of a millisecond or less is not worth importing NumPy for."""
        plain = left * right * self._pair_cost
        return plain > 1000 and plain > 1.25 * self._long_product.cost(left, right)

    @cached_property
    def _long_product(self) -> "LongProduct[T]":
        from orecodes.fields.finite.ring.product import LongProduct  # It imports this module.

        return LongProduct(self._finite_field, self._power, self.sigma.order)

    @override
    def multiply_cost(self, left: int, right: int) -> float:
        if not self._is_long(left, right):
            return super().multiply_cost(left, right)
        return self._long_product.cost(left, right) / (2 + 8 * self._pair_cost)

    @override
    def fixed_field_order(self) -> int:
        field = self._finite_field
        return int(field.characteristic ** (field.degree // self.sigma.order))

    @override
    def reduced_norm(self, f: Sequence[T]) -> list[T]:
        order = self.sigma.order
        if order % 2 == 0 and _LARGEST_MATRIX < order < 2 * len(f):
            from orecodes.fields.finite.ring.halving import norm_by_halving

            return norm_by_halving(self._finite_field, self._power, f)
        return self._whole_field.determinant(norm_matrix(self, f), len(f) - 1)

    @override
    def factor_central(self, f: Sequence[T]) -> list[tuple[list[T], int]]:
        return self._fixed_field.factor(f)

    @cached_property
    def _whole_field(self) -> "Subfield[T]":
        return self._subfield(self._finite_field.degree)

    @cached_property
    def _fixed_field(self) -> "Subfield[T]":
        return self._subfield(self._finite_field.degree // self.sigma.order)

    def _subfield(self, degree: int) -> "Subfield[T]":
        from orecodes.fields.finite.ring.subfield import Subfield  # It imports this module.

        return Subfield(self._finite_field, degree)

    @override
    def normal_candidates(self) -> Iterator[T]:
        return cast(Iterator[T], samples(self._finite_field, 1))

    @override
    def point_candidates(self) -> Iterator[T]:
        return self._powers(self._finite_field.gen)

    @override
    def representative_candidates(self) -> Iterator[T]:
        return self._powers(least_generator(self._finite_field))

    def _powers(self, base: FiniteFieldElement) -> Iterator[T]:
        return cast(Iterator[T], accumulate(repeat(base), mul, initial=self._finite_field.one))


def least_generator(field: FiniteField) -> FiniteFieldElement:
    """The primitive element of least label.

    Past 2^64 elements, it is the least that is no r-th power for any small r.
    """
    period = field.order - 1
    cofactors = [period // prime for prime in small_prime_factors(period)]
    candidates = map(field._from_label, count(field.characteristic if field.degree > 1 else 1))
    return next(c for c in candidates if all(c**cofactor != 1 for cofactor in cofactors))
