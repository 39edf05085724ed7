"""From the locator straight to all n syndromes, which determine the error.

There is no root search and no linear system, so the key equation cannot fail. The locator's
degree is the error's rank, so every error of small rank is found, whatever its Hamming weight.
"""

from collections.abc import Sequence
from itertools import pairwise

from orecodes.capabilities import capabilities_of
from orecodes.decoding.key_equation import KeyEquation, too_far
from orecodes.protocols import E
from orecodes.skew.ring import SkewPolynomialRing


def complete_syndromes(
    ring: SkewPolynomialRing[E],
    syndromes: Sequence[E],
    erased: Sequence[E],
    check_rank: bool = True,
) -> list[E]:
    """All n syndromes of the one error within the rank radius that has these first ones.

    A caller that checks the error's Hamming weight, which bounds its rank, can skip `check_rank`.
    """
    length = ring.sigma.order
    equation = KeyEquation(ring, syndromes, erased)
    locator, used = equation.solve(), equation.syndromes_used
    # The rank is the locator's degree only if the series then starts over, with period n.
    overrun = locator.degree if check_rank else 0
    series = capabilities_of(ring.sigma).extend(
        syndromes[:used], locator.coefficients, length + overrun
    )
    # An even distance leaves a syndrome that the key equation did not read.
    spare = list(syndromes[used:])
    if series[used : len(syndromes)] != spare or series[length:] != series[:overrun]:
        raise too_far()
    return series[:length]


def complete_with_known_values(
    ring: SkewPolynomialRing[E], syndromes: Sequence[E], erased: Sequence[E], values: Sequence[E]
) -> list[E]:
    """The same, for an error that also holds known values, on any lanes and at one syndrome each.

    This is the transpose of an erasure: an erased time step s of a stream is the value t^s.
    The map z -> z/v - sigma^-1(z/v) kills a known value v. Applied to neighbouring syndromes, it
    gives one syndrome fewer of an error without v. Complete those, then undo the map.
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
