"""The key equation x^(2 tau) u + S locator = evaluator, and its one solver."""

from collections.abc import Sequence
from typing import Generic

from orecodes.errors import DecodingError
from orecodes.protocols import E
from orecodes.skew.euclid import EuclidRow, cofactors, euclid, euclid_rows
from orecodes.skew.polynomial import SkewPolynomial
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.skew.unchecked import monomial, polynomial


def too_far() -> DecodingError:
    return DecodingError("no codeword lies within the decoding radius of the word")


class KeyEquation(Generic[E]):
    """Algorithm 1 as far as Euclid, with erasures.

    An erased position j is given as its ratio sigma^j(beta) rather than as j, so that a
    backend of arrays can erase a different position in each word.
    """

    def __init__(
        self, ring: SkewPolynomialRing[E], syndromes: Sequence[E], erased: Sequence[E]
    ) -> None:
        self.radius = (len(syndromes) - len(erased)) // 2
        self.syndromes_used = len(erased) + 2 * self.radius
        self.syndrome_polynomial = polynomial(ring, syndromes[: self.syndromes_used])
        self._erasure_locator = _erasure_locator(ring, erased) if erased else None
        self._modulus = monomial(ring, 2 * self.radius)
        self._series = self.syndrome_polynomial
        if self._erasure_locator is not None:
            # Multiplying by their locator removes the erasures from the later terms.
            product = (self._series * self._erasure_locator).coefficients
            later = product[len(erased) : self.syndromes_used]
            self._series = polynomial(ring, [ring.sigma(term, -len(erased)) for term in later])

    def solve(self) -> SkewPolynomial[E]:
        """The paper's v_I, times the erasures' locator. It left-divides the true locator."""
        ring = self._modulus.ring
        remainders, quotients = euclid(self._modulus, self._series, on_left=True, below=self.radius)
        *_, locator = cofactors(ring.zero, ring.one, quotients, on_left=True)
        if remainders[-1].degree >= locator.degree or locator.coefficients[0].is_zero():
            raise too_far()
        return locator if self._erasure_locator is None else self._erasure_locator * locator

    def rows(self) -> tuple[EuclidRow[E], ...]:
        return euclid_rows(self._modulus, self._series, on_left=True, below=self.radius)

    def evaluator(self, locator: SkewPolynomial[E]) -> SkewPolynomial[E]:
        """The paper's r_I for its v_I: the terms of S locator below the locator's degree."""
        product = self.syndrome_polynomial * locator
        return polynomial(locator.ring, product.coefficients[: locator.degree])


def _erasure_locator(ring: SkewPolynomialRing[E], erased: Sequence[E]) -> SkewPolynomial[E]:
    """The lcrm of the erased positions' factors, each new factor removing one of them."""
    sigma, locator, left = ring.sigma, ring.one, list(erased)
    while left:
        ratio = left.pop()
        locator = locator * SkewPolynomial(ring, [ring.field.one, -ratio])
        gaps = [(other, other - ratio) for other in left]
        left = [gap * sigma(other / gap, -1) for other, gap in gaps if not gap.is_zero()]
    return locator
