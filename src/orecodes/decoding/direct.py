"""From the locator straight to all n syndromes, which determine the error.

There is no root search and no linear system, so the key equation cannot fail. The locator's
degree is the error's rank, so every error of small rank is found, whatever its Hamming weight.
"""

from collections.abc import Sequence
from itertools import pairwise

from orecodes.decoding.key_equation import KeyEquation, too_far
from orecodes.protocols import E
from orecodes.skew.ring import SkewPolynomialRing


def complete_syndromes(
    ring: SkewPolynomialRing[E], syndromes: Sequence[E], erased: Sequence[E]
) -> list[E]:
    """All n syndromes of the one error within the rank radius that has these first ones."""
    length = ring.sigma.order
    equation = KeyEquation(ring, syndromes, erased)
    locator = equation.solve().coefficients
    known = equation.syndromes_used
    series = ring._capabilities.extend(syndromes[:known], locator, length + len(locator) - 1)
    # A true error's syndromes repeat with period n, and match the one an even distance spares.
    if series[length:] != series[:-length] or series[known : len(syndromes)] != [
        *syndromes[known:]
    ]:
        raise too_far()
    return series[:length]


def complete_with_known_values(
    ring: SkewPolynomialRing[E], syndromes: Sequence[E], erased: Sequence[E], values: Sequence[E]
) -> list[E]:
    """The same, for an error that also holds known values, on any lanes and at one syndrome each.

    This is the transpose of an erasure. An erased time step s of a stream is the value t^s.
    """
    values = [value for value in values if not value.is_zero()]
    if not values:
        return complete_syndromes(ring, syndromes, erased)
    sigma, known = ring.sigma, values.pop()

    def without_known(value: E, successor: E) -> E:
        return value / known - sigma(successor / known, -1)

    shorter = [without_known(*pair) for pair in pairwise(syndromes)]
    rest = complete_with_known_values(ring, shorter, erased, [without_known(v, v) for v in values])
    series = list(syndromes)
    for term in rest[len(shorter) : -1]:
        series.append(known * sigma(series[-1] / known - term))
    return series
