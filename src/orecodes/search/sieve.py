"""Bounds on the distances of skew constacyclic codes, from their lightest messages.

Any k consecutive positions are an information set, and the shift keeps weights. So once the
messages of weight up to w are listed, a word that is no shift of a listed one has more than w
nonzero symbols in each of the n windows, and so at least (w + 1) n / k in all.
"""

from collections.abc import Iterator
from functools import reduce
from math import comb, inf

import numpy as np

from orecodes.fields.arrays import Labels, Mask
from orecodes.search import packed
from orecodes.search.generators import Sigma, parity_rows

_LABELS_AT_ONCE = 2**22


class Sieve:
    """Codes of one length and dimension, given by their monic generators, one to a column.

    A code's distance is `upper` if that is at most `lower`. Otherwise it lies between them.
    """

    def __init__(self, sigma: Sigma, length: int, generators: Labels) -> None:
        self._order, self._length, self._redundancy = sigma.field.order, length, len(generators) - 1
        self._dimension = length - self._redundancy
        self._tables = packed.Tables(sigma.field, self._redundancy)
        self._rows = parity_rows(sigma, generators, self._dimension)
        self._listed = 1
        self.upper: Labels = np.count_nonzero(self._rows, axis=1).min(axis=0) + 1

    @property
    def lower(self) -> int:
        return self._lower_after(self._listed)

    def _lower_after(self, weight: int) -> int:
        return -(-(weight + 1) * self._length // self._dimension)

    def unsettled(self, wanted: int) -> Mask:
        """The codes whose distance is not known, and may be as great as is wanted."""
        return self.upper >= max(self.lower + 1, wanted)

    def next_steps(self) -> float:
        """The work of `advance`, for each code."""
        return self._steps(self._listed + 1)

    def remaining_steps(self) -> float:
        """The most work that can be left for one code."""
        upper, weights = self.upper.max(), range(self._listed, self._dimension)
        return sum(self._steps(w + 1) for w in weights if self._lower_after(w) < upper)

    def _steps(self, weight: int) -> float:
        entries = self._table_entries(weight)
        if entries * self._redundancy > packed.MAX_TABLE_LABELS:
            return inf
        messages = _count(self._order, self._dimension, weight) // (self._order - 1)
        return packed.steps(self._order, self._redundancy, messages, 2 * entries)

    def _table_entries(self, weight: int) -> int:
        before, after = _sides(weight)
        return _count(self._order, self._dimension - 1 - before, after)

    def advance(self, wanted: int) -> None:
        """List the messages of the next weight, in the codes that are unsettled."""
        codes, weight = np.flatnonzero(self.unsettled(wanted)), self._listed + 1
        size = max(_LABELS_AT_ONCE // (self._table_entries(weight) * self._redundancy), 1)
        for group in np.split(codes, range(size, len(codes), size)):
            for lightest in _lightest(self._tables, self._rows.take(group, axis=2), weight):
                self.upper[group] = np.minimum(self.upper[group], lightest + np.intp(weight))
                if not self.unsettled(wanted)[group].any():
                    break
        self._listed = weight


def _sides(weight: int) -> tuple[int, int]:
    """How many of a message's nonzero symbols lie before its middle one, and how many after."""
    return (weight - 1) // 2, weight // 2


def _lightest(tables: packed.Tables, rows: Labels, weight: int) -> Iterator[Labels]:
    """Each code's least parity weight, for each place of a message's middle symbol, which is 1."""
    order, dimension, (before, after) = tables.order, len(rows), _sides(weight)
    multiples = tables.multiples(rows)
    heads = _combinations(tables, multiples[: dimension - 1 - after], before)
    tails = tables.bits(_combinations(tables, multiples[:before:-1], after))
    for middle in range(before, dimension - after):
        fitting = heads[:, : _count(order, middle, before)]
        left = tables.bits(tables.sums(fitting, multiples[middle, :, :1]))
        right = tails[:, :, : _count(order, dimension - 1 - middle, after)]
        yield reduce(np.minimum, (block.min(axis=0) for block in packed.distances(left, right)))


def _combinations(tables: packed.Tables, multiples: Labels, weight: int) -> Labels:
    """The sums of multiples of so many rows. Those of earlier rows alone come first."""
    table = np.zeros_like(multiples[0, :, :1])
    for terms in range(weight):
        parts = [
            tables.sums(table[:, : _count(tables.order, last, terms)], multiples[last])
            for last in range(terms, len(multiples) - weight + terms + 1)
        ]
        table = np.concatenate(parts, axis=1)
    return table


def _count(order: int, length: int, weight: int) -> int:
    """The words of that length and weight."""
    return int(comb(length, weight) * (order - 1) ** weight)
