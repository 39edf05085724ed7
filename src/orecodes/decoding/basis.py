"""A normal basis: the conjugates of alpha, and the maps between a word and its syndromes."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Generic

from orecodes.capabilities import capabilities_of
from orecodes.linalg import invert_circulant
from orecodes.protocols import E
from orecodes.skew.polynomial import SkewPolynomial
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.skew.unchecked import polynomial


class NormalBasis(Generic[E]):
    """Syndrome i of a word y is the sum over j of y_j sigma^(i+j)(alpha)."""

    def __init__(self, ring: SkewPolynomialRing[E], alpha: E) -> None:
        self.ring, self.length = ring, ring.sigma.order
        self.conjugates = capabilities_of(ring.sigma).conjugates(alpha, self.length)

    def syndrome_rows(self, indices: Iterable[int]) -> list[list[E]]:
        return _rotations(self.conjugates, indices)

    @cached_property
    def dual(self) -> list[E] | None:
        """The dual basis, or None if the conjugates are no basis after all."""
        inverse = invert_circulant(self.ring.field, self.conjugates)
        return inverse and [inverse[-j] for j in range(self.length)]

    @cached_property
    def word_from_syndromes(self) -> Callable[[Sequence[E]], list[E]]:
        """Undoes all n syndromes. Its matrix has the same shape, made of the dual basis."""
        if self.dual is None:
            raise ValueError("alpha must be a normal element")
        return capabilities_of(self.ring.sigma).linear_map(
            _rotations(self.dual, range(self.length))
        )

    @cached_property
    def ratios(self) -> list[E]:
        """sigma^j(beta), for each position j."""
        return [b / a for a, b in zip(self.conjugates, self.conjugates[1:] + self.conjugates[:1])]

    @cached_property
    def position_factors(self) -> list[SkewPolynomial[E]]:
        """1 - sigma^j(beta) x, the left factor that position j gives a locator."""
        return [polynomial(self.ring, [self.ring.field.one, -ratio]) for ratio in self.ratios]

    def vanishing_polynomial(self, indices: Iterable[int]) -> SkewPolynomial[E]:
        """The lclm of x - sigma^i(beta) over distinct indices, one linear factor at a time."""
        ring, product = self.ring, self.ring.one
        for row in self.syndrome_rows(indices):
            syndrome = capabilities_of(ring.sigma).dot(
                product.coefficients, row[: product.degree + 1]
            )
            product = (
                polynomial(ring, [-(ring.sigma(syndrome) / syndrome), ring.field.one]) * product
            )
        return product


def _rotations(row: list[E], shifts: Iterable[int]) -> list[list[E]]:
    return [row[shift % len(row) :] + row[: shift % len(row)] for shift in shifts]
