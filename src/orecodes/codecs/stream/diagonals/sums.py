"""Short sequences s_m = sum_j v_j x_j^m, whose nodes x_j are the powers of a root of unity.

A step's error spectrum is one, with a term for each wrong lane. The syndromes of a diagonal are
another, with a term for each wrong step. Sums are packed symbols, and values are logarithms.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from orecodes.codecs.stream.diagonals.structure import Diagonals
from orecodes.codecs.stream.packing import Packing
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
        self._single = {x: (j,) for j, x in enumerate(self._nodes)}
        self._pair = {
            (self.add(self.exp[x], self.exp[y]), self.exp[x + y]): (i, j)
            for (i, x), (j, y) in combinations(enumerate(self._nodes), 2)
        }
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
        wrong = self.locate(rest)
        if not wrong or (erased and any(position in erased for position in wrong)):
            return None
        more, _ = self._eliminate(rest[: len(wrong)], wrong, self._negatives)
        return self._values(leading + more, [*erased, *wrong])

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

    def locate(self, sums: list[int]) -> Sequence[int]:
        """The positions of the fewest terms that give these sums, if half as many will do."""
        found = self._locate_one(sums) or self._locate_two(sums)
        return found or (self.locate_by_key_equation(sums) if len(sums) > 5 else ())

    def _locate_one(self, sums: list[int]) -> Sequence[int]:
        """One term makes a geometric progression."""
        if len(sums) < 2 or not (sums[0] and sums[1]):
            return ()
        exp, log = self.exp, self.log
        ratio = (log[sums[1]] - log[sums[0]]) % self._period
        for earlier, later in pairwise(sums):
            if exp[log[earlier] + ratio] != later:
                return ()
        return self._single.get(ratio, ())

    def _locate_two(self, sums: list[int]) -> Sequence[int]:
        """Cramer's rule on the first four sums gives the sum and product of the two nodes."""
        if len(sums) < 4:
            return ()
        exp, log, add, period = self.exp, self.log, self.add, self._period
        a, b, c, d = log[sums[0]], log[sums[1]], log[sums[2]], log[sums[3]]
        minus_b, minus_c = log[exp[b + self._minus_one]], log[exp[c + self._minus_one]]
        if not (determinant := add(exp[a + c], exp[minus_b + b])):
            return ()
        inverse = period - log[determinant]
        total = exp[log[add(exp[a + d], exp[minus_b + c])] + inverse]
        product = exp[log[add(exp[b + d], exp[minus_c + c])] + inverse]
        pair = self._pair.get((total, product), ())
        fits = len(sums) == 4 or not any(self._eliminate(sums, pair, self._negatives)[1])
        return pair if fits else ()

    def locate_by_key_equation(self, sums: list[int]) -> list[int]:
        try:
            locator = KeyEquation(self._ring, [self._elements[s] for s in sums], ()).solve()
        except DecodingError:
            return []
        logs = np.array([self._log_of[c] for c in locator.coefficients])
        terms = self._arithmetic.labels[logs[:, None] + self._inverse_powers[: len(logs)]]
        roots: list[int] = (self._arithmetic.total(terms) == 0).nonzero()[0].tolist()
        # Of an odd number of sums, the key equation has not read the last.
        fits = not any(self._eliminate(sums, roots, self._negatives)[1])
        return roots if fits and len(roots) == locator.degree else []
