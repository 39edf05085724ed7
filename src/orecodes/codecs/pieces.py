"""Cuts a syndrome stream into pieces, and joins those that a periodic error links."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orecodes.codecs.burst import BurstDecoder
from orecodes.fields.arrays import LabelArithmetic, Labels, Mask
from orecodes.fields.sequences import Filter


class Doubt(NamedTuple):
    """Time steps that an uncorrected error may have touched."""

    start: int
    stop: int
    periodic: bool = False


class Corrector:
    """An error within the budget lies within `reach` steps of its syndromes.

    Syndromes that many zero steps apart can be decoded separately. docs/streams.md proves both.
    """

    def __init__(
        self, arithmetic: LabelArithmetic, checks: Filter, bursts: BurstDecoder, reach: int
    ) -> None:
        self._arithmetic, self._checks, self._bursts = arithmetic, checks, bursts
        self._reach = reach

    def correct(self, stream: Labels, mask: Mask | None) -> list[Doubt]:
        """Correct the stream in place, and say where that was not possible."""
        syndromes, memory, reach = self._checks(stream), self._checks.memory, self._reach
        erased = np.broadcast_to(False, stream.shape) if mask is None else mask
        pieces = list(self._pieces(syndromes, mask))
        horizons = [start - reach for start, _ in pieces[1:]] + [0]
        doubts = []
        # A periodic error has no syndromes until it stops, so its answer is held back until a
        # later piece ends it. `carry` is what cutting it short adds to that piece.
        held: list[tuple[int, Labels]] = []
        carry, chain = syndromes[:0], Doubt(0, 0)
        for (start, stop), horizon in zip(pieces, horizons):
            origin, latest = max(start - reach, 0), min(stop + reach, len(stream))
            window, flags = syndromes[origin:stop], erased[origin:stop]
            bounds = latest - origin, max(horizon - origin, 0)
            found = None
            if held:
                joined = np.concatenate([carry, window[memory:]])
                if (found := self._bursts.find_error(joined, flags, *bounds)) is None:
                    doubts.append(chain)
                    held = []
            found = found or self._bursts.find_error(window, flags, *bounds)
            # The syndromes outlast the error by the memory of the checks.
            chain = Doubt(held[0][0] if held else origin, stop - memory + reach, found is not None)
            if found is None:
                doubts.append(chain)
                continue
            error, ends = found
            held.append((origin, error))
            if ends:
                for first, part in held:
                    target = stream[first : first + len(part)]
                    target[:] = self._arithmetic.subtract(target, part)
                held = []
            else:
                carry = self._arithmetic.negate(self._checks(error[-memory:])[-memory:])
        return _widened([*doubts, chain] if held else doubts)

    def _pieces(self, syndromes: Labels, mask: Mask | None) -> Iterator[tuple[int, int]]:
        """The spans with nonzero syndromes, or with erasures that could have made them so."""
        if mask is None and not syndromes.any():
            return
        active = np.zeros(len(syndromes), np.bool_)
        for column in syndromes.T:
            active |= column != 0
        if mask is not None and mask.any():
            flagged = np.asarray(mask.any(axis=1))
            for delay in range(self._checks.memory + 1):
                active[delay : delay + len(flagged)] |= flagged
        steps = np.flatnonzero(active)
        if len(steps):
            cuts = np.flatnonzero(np.diff(steps) > self._reach)
            starts, lasts = steps[[0, *(cuts + 1)]], steps[[*cuts, -1]]
            yield from zip(starts.tolist(), (lasts + 1).tolist())


def _widened(doubts: list[Doubt]) -> list[Doubt]:
    """A periodic error that never ended may run, unseen, into the failure on either side."""
    periodic = [index for index, doubt in enumerate(doubts) if doubt.periodic]
    if not periodic:
        return doubts
    first, last = max(periodic[0] - 1, 0), min(periodic[-1] + 1, len(doubts) - 1)
    return [*doubts, Doubt(doubts[first].start, doubts[last].stop)]
