"""Short sequences s_m = sum_j v_j x_j^m, whose nodes x_j are the powers of a root of unity.

A step's error spectrum is one, with a term for each wrong lane. The syndromes of a diagonal are
another, with a term for each wrong step. Sums are packed symbols, and values are logarithms.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from orecodes.codecs.stream.diagonals.structure import Diagonals
from orecodes.codecs.stream.erasures.packing import Packing
from orecodes.decoding.key_equation import KeyEquation
from orecodes.errors import DecodingError
from orecodes.fields.frobenius import Frobenius
from orecodes.skew.ring import SkewPolynomialRing

Terms = tuple[tuple[int, int], ...]
"""Each position j with the logarithm of its nonzero value."""


class PowerSums:
    """`exp[log[x] + log[y]]` is the product of two packed symbols, zero included."""

    def __init__(self, diagonals: Diagonals) -> None:
        self._arithmetic = arithmetic = diagonals.arithmetic
        packing, self._period = Packing(arithmetic, 1), diagonals.period
        self.exp = packing.powers + [0] * (2 * self._period + 1)
        self.log = {**packing.logs, 0: 2 * self._period}
        self.add, self._minus_one = packing.add, diagonals.minus_one
        length, field = diagonals.length, arithmetic.field
        nodes = diagonals.labels(diagonals.root * np.arange(length))
        self._nodes: list[int] = arithmetic.logs[nodes].tolist()
        self._position_of = {node: position for position, node in enumerate(self._nodes)}
        # Entry [j][m] is the logarithm of x_m - x_j, and of 0 - x_j.
        self._gaps = arithmetic.logs[arithmetic.subtract(nodes, nodes[:, None])].tolist()
        self._negatives = [[(x + self._minus_one) % self._period] * length for x in self._nodes]
        self._ring = SkewPolynomialRing(Frobenius(field, 0))
        powers = arithmetic.labels[: self._period].tolist()
        self._elements = {0: field.zero, **dict(zip(self.exp, map(field.from_int, powers)))}
        self._log_of = {element: self.log[s] for s, element in self._elements.items()}
        self._inverse_powers = -diagonals.powers(length + 1, length) % self._period

    def lightest(self, sums: list[int], erased: Sequence[int]) -> Terms | None:
        """The terms, if twice those outside `erased`, plus the erased, are at most the sums."""
        if len(erased) > len(sums):
            return None
        leading, rest = self._eliminate(sums, erased, self._negatives)
        if not any(rest):
            return self._values(leading, erased)
        wrong = self._locate(rest)
        if not wrong or any(position in erased for position in wrong):
            return None
        more, rest = self._eliminate(rest, wrong, self._negatives)
        return None if any(rest) else self._values(leading + more, [*erased, *wrong])

    def from_newton(self, sums: list[int], positions: Sequence[int]) -> Terms | None:
        """The terms at these positions, if any fit, with (x - x_0)...(x - x_(m-1)) for x^m."""
        leading, rest = self._eliminate(sums, positions, self._gaps)
        return None if any(rest) else self._values(leading, positions)

    def term(self, terms: Terms, power: int) -> int:
        """s_power."""
        total = 0
        for position, value in terms:
            total = self.add(total, self.exp[value + self._nodes[position] * power % self._period])
        return total

    def delayed(self, terms: Terms, steps: int) -> Terms:
        """The terms whose s_(m + steps) is s_m of these."""
        return tuple((j, (value - self._nodes[j] * steps) % self._period) for j, value in terms)

    def _eliminate(
        self, sums: list[int], positions: Sequence[int], shifts: list[list[int]]
    ) -> tuple[list[int], list[int]]:
        """Multiply by each x - x_j in turn. Gives the first sum before each, and what is left."""
        exp, log, add, leading = self.exp, self.log, self.add, []
        for position in positions:
            leading.append(sums[0])
            sums = [
                add(later, exp[log[earlier] + shift])
                for earlier, later, shift in zip(sums, sums[1:], shifts[position])
            ]
        return leading, sums

    def _values(self, leading: list[int], positions: Sequence[int]) -> Terms:
        """Back substitution, as in Björck and Pereyra's solution of a Vandermonde system."""
        exp, log, add, period = self.exp, self.log, self.add, self._period
        terms: list[tuple[int, int]] = []
        for total, position in zip(reversed(leading), reversed(positions)):
            gaps = self._gaps[position]
            terms = [(other, (value - gaps[other]) % period) for other, value in terms]
            for _, value in terms:
                total = add(total, exp[value + self._minus_one])
            if total:
                terms.append((position, log[total]))
        return tuple(terms)

    def _locate(self, sums: list[int]) -> list[int]:
        """The positions of the fewest terms that could give these sums, or none."""
        if len(sums) > 1 and sums[0] and sums[1]:
            log = self.log
            ratio = (log[sums[1]] - log[sums[0]]) % self._period
            if all(self.exp[log[a] + ratio] == b for a, b in pairwise(sums[1:])):
                return [self._position_of[ratio]] if ratio in self._position_of else []
        return self.locate_by_key_equation(sums) if len(sums) > 3 else []

    def locate_by_key_equation(self, sums: list[int]) -> list[int]:
        try:
            locator = KeyEquation(self._ring, [self._elements[s] for s in sums], ()).solve()
        except DecodingError:
            return []
        logs = np.array([self._log_of[c] for c in locator.coefficients])
        terms = self._arithmetic.labels[logs[:, None] + self._inverse_powers[: len(logs)]]
        roots: list[int] = (self._arithmetic.total(terms) == 0).nonzero()[0].tolist()
        return roots if len(roots) == locator.degree else []
