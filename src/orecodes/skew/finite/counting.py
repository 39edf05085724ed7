"""Counts of right divisors and of factorisations, from the shape of each prime of the norm.

The divisors that belong to a prime are the submodules of a module of that shape, over a local
ring with `residues` residues. Birkhoff's formula counts those.
"""

from __future__ import annotations

from collections import Counter
from itertools import accumulate
from math import comb
from typing import TYPE_CHECKING

from orecodes.limits import MAX_DIVISOR_SHAPES
from orecodes.protocols import E
from orecodes.skew.checks import check_factorable
from orecodes.skew.finite.factoring import decompose
from orecodes.validation import check_integer, describe

if TYPE_CHECKING:
    from orecodes.skew.polynomial import SkewPolynomial


Shape = tuple[int, ...]


def count_right_divisors(f: SkewPolynomial[E], degree: int) -> int:
    check_factorable("count_right_divisors", f)
    degree = check_integer("degree", degree, 0)
    if degree > f.degree:
        return 0
    degree = min(degree, f.degree - degree)  # The counts are symmetric.
    _, power, primes = decompose(f)
    counts = [int(total <= power) for total in range(degree + 1)]
    for prime in primes:
        before, counts = counts, [0] * (degree + 1)
        for length, ways in _submodules(prime.shape, prime.residues, degree // prime.degree):
            shift = length * prime.degree
            counts[shift:] = [old + ways * new for old, new in zip(counts[shift:], before)]
    return counts[degree]


def _submodules(shape: Shape, residues: int, longest: int) -> list[tuple[int, int]]:
    """Each length up to the longest, with the number of submodules that have it."""
    if shape[0] == 1:
        return [(length, 1) for length in range(min(len(shape), longest) + 1)]
    gaussian = _gaussian_binomials(shape[0], min(shape[0], longest), residues)
    # From the last layer up: for each width of the submodule there, the counts by length.
    counts = {0: Counter({0: 1})}
    for room in reversed(shape):
        below, counts = counts, {width: Counter() for width in range(min(room, longest) + 1)}
        for least, lengths in below.items():
            for width in range(least, len(counts)):
                ways = residues ** (least * (room - width)) * gaussian[room - least][width - least]
                for length, number in lengths.items():
                    if length + width <= longest:
                        counts[width][length + width] += ways * number
    return list(sum(counts.values(), Counter()).items())


def _gaussian_binomials(rows: int, columns: int, order: int) -> list[list[int]]:
    """Entry [n][k] counts the subspaces of dimension k in a space of dimension n."""
    table = [[1] + [0] * columns]
    for _ in range(rows):
        last = table[-1]
        table.append([1, *(last[k - 1] + order**k * last[k] for k in range(1, columns + 1))])
    return table


def count_factorizations(f: SkewPolynomial[E]) -> int:
    """The factors of different primes can be interleaved in any way."""
    check_factorable("count_factorizations", f)
    _, factors, primes = decompose(f)
    for prime in primes:
        if (shapes := _count_shapes(prime.shape)) > MAX_DIVISOR_SHAPES:
            raise ValueError(
                f"count_factorizations takes divisors of at most {MAX_DIVISOR_SHAPES} shapes for "
                f"each prime of the norm, got a polynomial with {describe(shapes)}"
            )
    total = 1
    for prime in primes:
        factors += prime.exponent
        total *= comb(factors, prime.exponent) * _chains(prime.shape, prime.residues)
    return total


def _count_shapes(shape: Shape) -> int:
    by_width = [1]
    for room in reversed(shape):
        by_width = list(accumulate(by_width + [0] * (room + 1 - len(by_width))))
    return sum(by_width)


def _chains(shape: Shape, residues: int) -> int:
    """The composition series, by the heights of the shape's columns, of which there are few."""
    lines = [(residues**width - 1) // (residues - 1) for width in range(shape[0] + 1)]
    counts = Counter({heights(shape): 1})
    for _ in range(sum(shape)):
        before, counts = counts, Counter()
        for columns, number in before.items():
            taller = 0
            for width, height in enumerate(columns, 1):
                if height and (width == len(columns) or columns[width] < height):
                    lowered = (*columns[: width - 1], height - 1, *columns[width:])
                    counts[lowered] += number * (lines[width] - lines[taller])
                    taller = width
    return counts.total()


def heights(shape: Shape) -> Shape:
    """The conjugate partition: the lengths of the module's cyclic summands, tallest first."""
    return tuple(sum(room > column for room in shape) for column in range(shape[0]))
