"""From the syndromes of a stream to the values of its erased entries."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, log2

import numpy as np

from orecodes.codecs.stream.erasures.band import Band
from orecodes.codecs.stream.packing import Packing
from orecodes.fields.arrays import LabelArithmetic, Labels, Mask

# Spare equations confirm what lies behind them once noise would pass this many bits of them.
_EVIDENCE_BITS = 32
# Going this many spans of the checks without a spare equation is more than a passing crowd.
_UNCHECKED_SPANS = 2


@dataclass(frozen=True)
class Filled:
    """What the equations say about the erased entries of a stream.

    If nothing is `violated`, the stream with `values` filled in is a codeword, and every
    codeword that agrees with what was received has those values wherever `unknown` is false.
    That is all that an erasure decoder can say, and it needs no spare equation. Entries that
    are `unknown` hold one solution among many.

    A violation shows an unmarked error at that step or before it. The equations of that step
    and the `memory` after it are dropped, which is all that such an error can touch, and
    elimination starts afresh. Entries that needed them become `unknown`. Values from just
    before it may be wrong though not `unknown`, so then rely only on `confirmed` steps.

    Attributes:
        values: Steps by lanes: what to put at the erased entries, and zero elsewhere.
        unknown: Steps by lanes: the erased entries that the equations leave free.
        spare: For each step of the syndromes, the equations that were not needed, and held.
        violated: For each step of the syndromes, whether such an equation failed.
        confirmed: For each step of the stream, whether its entries, received and filled, are
            vouched for against unmarked errors. Violations and unknown entries cut the stream
            into runs. So do long stretches with no spare equation, if anything is violated or
            the code is tiny. A run must hold 32 bits of spare equations, and so must the part of
            it between the step and each cut, not counting `memory` steps for an error to show.
            The same goes for every equation that the step's values were substituted back from.
    """

    values: Labels
    unknown: Mask
    spare: Labels
    violated: Mask
    confirmed: Mask


class ErasureSolver:
    """Finds every erased entry that the code determines, in time linear in the stream's length.

    `check_taps[d, lane, check]` are the taps of the filter that gives the syndromes. For a
    terminated stream, also give `termination_checks(code)`, and pass the stream to `solve`.

    >>> from orecodes import GF, ConvolutionalCode, Mobius, RationalFunctionField, SkewBCHCode
    >>> from orecodes.codecs.stream.erasures import termination_checks
    >>> from orecodes.fields.arrays import label_arithmetic
    >>> from orecodes.fields.arrays.sequences import Filter, taps_of
    >>> sigma = Mobius.of_order(RationalFunctionField(GF(5)), 6)
    >>> code, arithmetic = ConvolutionalCode(SkewBCHCode(sigma, 3)), label_arithmetic(GF(5))
    >>> taps = taps_of(code.check_matrix).transpose(0, 2, 1)
    >>> solver = ErasureSolver(arithmetic, taps, termination_checks(code))
    >>> sent = Filter(arithmetic, taps_of(code.generator_matrix))(np.arange(80).reshape(20, 4) % 5)
    >>> erased = np.arange(sent.size).reshape(sent.shape) % 4 == 0
    >>> stream = np.where(erased, 0, sent)
    >>> filled = solver.solve(Filter(arithmetic, taps)(stream), erased, stream)
    >>> bool((stream + filled.values == sent).all()), bool(filled.unknown.any())
    (True, False)
    """

    def __init__(
        self, arithmetic: LabelArithmetic, check_taps: Labels, termination: Labels | None = None
    ) -> None:
        self._arithmetic, self._taps = arithmetic, check_taps
        span, self._lanes, self._height = check_taps.shape
        self.memory: int = span - 1
        self._termination: Labels = np.zeros((0, self._lanes, 0), np.int64)
        if termination is not None:
            self._termination = termination
        self._evidence = ceil(_EVIDENCE_BITS / log2(arithmetic.field.order))
        # A check of low degree has ended before the syndromes do, and there it says 0 = 0.
        running = np.logical_or.accumulate(check_taps[::-1].any(axis=1))[::-1]
        self._void = self._height - running[1:].sum(axis=1)

    @cached_property
    def _packing(self) -> Packing:
        depth, _, checks = self._termination.shape
        longest = (depth + self.memory + 2) * self._height + checks
        return Packing(self._arithmetic, 2 * longest + 2)

    @cached_property
    def _columns(self) -> list[int]:
        return [self._packing.pack(self._taps[:, lane]) for lane in range(self._lanes)]

    def solve(self, syndromes: Labels, erased: Mask, stream: Labels | None = None) -> Filled:
        """Solve for the entries marked in `erased`, a mask of steps by lanes.

        `syndromes` is the whole product, `memory` rows longer than the mask, for the stream with
        those entries zeroed. If that stream is given too, the termination checks are applied to
        its end, and count as equations of the last step of the syndromes.
        """
        steps, height, last = len(erased), self._height, len(syndromes) - 1
        ending = self._termination[max(len(self._termination) - steps, 0) :]
        constants, void = syndromes, 0
        if stream is not None and ending.size:
            tail = stream[steps - len(ending) :].reshape(1, -1)
            sums = self._arithmetic.matmul(tail, ending.reshape(tail.size, -1))[0]
            void = -len(sums) % height
            constants = np.concatenate([syndromes, np.pad(sums, (0, void)).reshape(-1, height)])
        else:
            ending = ending[:0]

        times, lanes = np.divmod(np.flatnonzero(erased), self._lanes)
        busy = self._busy_steps(times, steps - len(ending), len(constants))
        band, slack, failures = self._eliminate(constants, busy, times, lanes, steps, ending)
        real = np.ones(len(band), np.bool_)
        real[slack] = False
        values = np.zeros(erased.shape, self._arithmetic.dtype)
        unknown = np.zeros(erased.shape, np.bool_)
        values[times, lanes], unknown[times, lanes] = band.solution()[real], band.free()[real]

        violated = np.zeros(len(constants), np.bool_)
        violated[np.flatnonzero(constants) // height] = True
        violated[busy] = False
        violated[failures] = True
        pivots = band.pivots
        spare = height - np.bincount(busy[pivots[pivots >= 0] // height], minlength=len(constants))
        spare[steps : last + 1] -= self._void
        spare[-1:] -= void
        spare[violated | (spare < 0)] = 0
        ended_wrongly = violated[last + 1 :].any()
        if len(constants) > len(syndromes):
            violated[last] |= ended_wrongly
            spare[last] = 0 if violated[last] else spare[last:].sum()
        spare, violated = spare[: last + 1], violated[: last + 1]

        # An error seldom stays hidden once spare equations return, unless the code is tiny.
        wary = violated.any() or self.memory * height < self._evidence
        cuts = violated | (self._unchecked(spare) & wary)
        # The termination checks reach further back than the parity checks do.
        cuts[steps - len(ending) :] |= ended_wrongly
        cuts[times[unknown[times, lanes]]] = True
        confirmed = self._between_evidence(spare, cuts)
        if confirmed.any() and not confirmed.all():
            doubted = np.repeat(~confirmed[np.minimum(busy, last)], height)
            confirmed[times[band.resting_on(doubted)[real]]] = False
        return Filled(values, unknown, spare, violated, confirmed[:steps])

    def _busy_steps(self, times: Labels, ending: int, length: int) -> Labels:
        """The steps whose equations hold an unknown. The termination checks begin at `ending`."""
        if not len(times):
            return times
        firsts = np.flatnonzero(np.diff(times, prepend=-self.memory - 2) > self.memory + 1)
        starts, stops = (
            times[firsts],
            times[np.append(firsts[1:], len(times)) - 1] + self.memory + 1,
        )
        if (late := np.flatnonzero(stops > ending + self.memory)).size:
            starts, stops = starts[: late[0] + 1], np.append(stops[: late[0]], length)
        sizes = stops - starts
        busy: Labels = np.arange(sizes.sum()) + np.repeat(stops - sizes.cumsum(), sizes)
        return busy

    def _eliminate(
        self,
        constants: Labels,
        busy: Labels,
        times: Labels,
        lanes: Labels,
        steps: int,
        ending: Labels,
    ) -> tuple[Band, list[int], list[int]]:
        """The band of the busy steps, its columns that are no entries, and the violated steps."""
        packing, height, first_late = self._packing, self._height, steps - len(ending)
        columns = [self._columns[lane] for lane in lanes.tolist()]
        for index in range(int(times.searchsorted(first_late)), len(times)):
            time = int(times[index])
            weights = packing.pack(ending[time - first_late, lanes[index]])
            columns[index] |= weights << (steps + self.memory - time) * height * packing.bits

        band, raw, size = Band(packing, height), packing.bytes_of(constants[busy]), packing.size
        slack: list[int] = []
        failures: list[int] = []
        done, size = 0, size * height
        for index, due in enumerate(times.searchsorted(busy, "right").tolist()):
            for column in columns[done:due]:
                band.add(column)
            done, part = due, int.from_bytes(raw[index * size : (index + 1) * size], "little")
            if band.advance(part):
                continue
            # An unknown of its own in each equation that the error can touch drops that equation.
            failures.append(step := int(busy[index]))
            stop = step + self.memory + 1 if step < first_late else len(constants)
            for row in range((int(busy.searchsorted(stop)) - index) * height):
                slack.append(len(band))
                band.add(1 << row * packing.bits)
            band.advance(part)
        return band, slack, failures

    def _unchecked(self, spare: Labels) -> Mask:
        """The long stretches with no spare equation, which can absorb an error whole."""
        edges = np.flatnonzero(np.diff(spare == 0, prepend=False, append=False)).reshape(-1, 2)
        unchecked = np.zeros(len(spare), np.bool_)
        for start, stop in edges[edges[:, 1] - edges[:, 0] >= _UNCHECKED_SPANS * (self.memory + 1)]:
            unchecked[start:stop] = True
        return unchecked

    def _between_evidence(self, spare: Labels, cuts: Mask) -> Mask:
        """The steps that enough spare equations part from the cuts on either side."""
        held, length = np.concatenate([[0], spare.cumsum()]), len(cuts)
        edges = np.concatenate([[-1], np.flatnonzero(cuts), [length]])
        runs = np.flatnonzero(held[edges[1:]] - held[edges[:-1] + 1] >= self._evidence)
        sound = np.zeros(length, np.bool_)
        for before, after in zip(edges[runs].tolist(), edges[runs + 1].tolist()):
            start, stop = 0, length
            if before >= 0:
                clear = min(before + self.memory + 1, length)
                start = int(held.searchsorted(held[clear] + self._evidence))
            if after < length:
                stop = int(held.searchsorted(held[after] - self._evidence, "right")) - self.memory
            sound[start : max(min(stop, after), 0)] = True
        return sound
