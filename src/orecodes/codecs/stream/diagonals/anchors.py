"""Diagonals that decode by themselves with syndromes to spare, where a walk can start again."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from orecodes.codecs.stream.diagonals.timeline import Timeline
from orecodes.decoding.key_equation import KeyEquation
from orecodes.errors import DecodingError
from orecodes.fields.arrays import Labels, Mask
from orecodes.fields.arrays.batch import BatchField
from orecodes.fields.frobenius import Frobenius
from orecodes.skew.ring import SkewPolynomialRing

_DIAGONALS_AT_ONCE = 2**12
# An anchor must have this much to spare, so that noise seldom starts a walk in vain.
_ANCHOR_BITS = 8
# A run of the solver on arrays costs as much as this many on single diagonals.
_WORTH_A_RUN = 16


class Anchor(NamedTuple):
    diagonal: int
    wrong_ages: frozenset[int]
    """For each of its wrong entries, how many steps before the diagonal's newest it lies."""


class Anchors:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._tables = timeline, timeline.tables
        diagonals, evidence = self._tables.diagonals, self._tables.evidence
        self._most_wrong = sum(
            diagonals.checks * evidence.symbol_bits - bits >= _ANCHOR_BITS
            for bits in evidence.error_bits[0, 1 : diagonals.checks // 2 + 1]
        )
        self._batches = BatchField(Frobenius(diagonals.arithmetic.field, 0))
        self._ring = SkewPolynomialRing(self._batches.sigma)
        self._screened, self._candidates = 0, list[int]()

    def first_from(self, diagonal: int) -> Anchor | None:
        """The next anchor. Calls must come in order."""
        timeline, exp = self._timeline, self._tables.sums.exp
        logs = self._tables.diagonals.arithmetic.logs
        diagonal = max(diagonal, self._tables.diagonals.length - 1)
        while diagonal < timeline.steps:
            if diagonal >= self._screened:
                self._screened = min(diagonal + _DIAGONALS_AT_ONCE, timeline.steps)
                rows = self._screen(timeline.syndromes[diagonal : self._screened])
                self._candidates = (diagonal + rows).tolist()
            for index in range(bisect_left(self._candidates, diagonal), len(self._candidates)):
                candidate = self._candidates[index]
                sums = [exp[log] for log in logs[timeline.syndromes[candidate]].tolist()]
                wrong = self._tables.sums.lightest(sums, ())
                if wrong is not None and len(wrong) <= self._most_wrong:
                    return Anchor(candidate, frozenset(dict(wrong)))
            diagonal = self._screened
        return None

    def _screen(self, syndromes: Labels) -> Labels:
        """The rows that may decode, in order."""
        batches, most = self._batches, self._most_wrong
        kept = np.asarray(~syndromes.any(axis=1))
        rows = np.flatnonzero(~kept) if most else np.empty(0, np.intp)
        while len(rows) > _WORTH_A_RUN:
            live = batches.start(len(rows))
            sums = batches.elements(syndromes[rows, : 2 * most])
            try:
                locator = KeyEquation(self._ring, sums, ()).solve()
            except DecodingError:
                pass
            else:
                kept[rows] = live & self._splits(
                    batches.rows(locator.coefficients), syndromes[rows]
                )
            rows = rows[~live]
        kept[rows] = True
        return np.flatnonzero(kept)

    def _splits(self, locators: Labels, syndromes: Labels) -> Mask:
        """Whether each locator has all its roots on the diagonal, and fits the last syndrome."""
        diagonals = self._tables.diagonals
        arithmetic, terms = diagonals.arithmetic, locators.shape[1]
        inverse_powers = diagonals.labels(-diagonals.powers(terms, diagonals.length))
        values = arithmetic.matmul(locators, inverse_powers)
        last = arithmetic.total(arithmetic.multiply(locators.T, syndromes.T[::-1][:terms]))
        return np.asarray((np.count_nonzero(values == 0, axis=1) == terms - 1) & (last == 0))
