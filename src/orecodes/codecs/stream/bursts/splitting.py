"""Cuts a syndrome stream into pieces, and joins those that a periodic error links.

An error within the budget lies within `reach` steps of its syndromes, and syndromes that many
zero steps apart can be decoded separately. docs/streams.md says why.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orecodes.codecs.stream.bursts.decoder import BurstDecoder
from orecodes.codecs.stream.bursts.failed_spans import Doubt
from orecodes.codecs.stream.bursts.values import Burst
from orecodes.fields.arrays import LabelArithmetic, Labels, Mask
from orecodes.fields.arrays.sequences import Filter


class Piece(NamedTuple):
    """A window on the stream that starts `reach` steps before a run of syndromes."""

    origin: int
    syndromes: Labels
    erased: Mask
    latest: int
    """From the origin, the step before which an error must end, if it ends."""
    horizon: int
    """From the origin, the step at which the next piece's window starts."""


class Corrector:
    def __init__(
        self, arithmetic: LabelArithmetic, checks: Filter, bursts: BurstDecoder, reach: int
    ) -> None:
        self._arithmetic, self._checks, self._bursts = arithmetic, checks, bursts
        self._reach = reach

    def correct(self, stream: Labels, mask: Mask | None, syndromes: Labels) -> list[Doubt]:
        """Correct the stream in place, and return the pieces that could not be."""
        pieces, doubts, done = list(self._pieces(stream, mask, syndromes)), [], 0
        while done < len(pieces):
            chain = list(self._chain(pieces, done))
            linked = pieces[done : done + max(len(chain), 1)]
            closed = bool(chain) and chain[-1].ends
            # If nothing closed the chain, its later pieces may have had nothing to do with it.
            bursts = (
                chain if closed else [chain[0] if chain else None, *map(self._solve, linked[1:])]
            )
            for piece, burst in zip(linked, bursts):
                if burst is not None and (closed or burst.ends):
                    target = stream[piece.origin : piece.origin + len(burst.error)]
                    self._arithmetic.add_to(target, self._arithmetic.negate(burst.error))
                else:
                    doubts.append(self._doubt(piece, burst))
            done += len(linked)
        return doubts

    def _chain(self, pieces: list[Piece], first: int) -> Iterator[Burst]:
        """The errors of successive pieces, until one ends or a piece cannot be decoded.

        A periodic error has no syndromes until it stops. It is cut where the next piece
        starts, and the syndromes of that cut are carried into the piece.
        """
        memory, carry = self._checks.memory, pieces[first].syndromes[:0]
        for index in range(first, len(pieces)):
            piece = pieces[index]
            joined = np.concatenate([carry, piece.syndromes[len(carry) :]])
            if (burst := self._solve(piece._replace(syndromes=joined))) is None:
                return
            yield burst
            if burst.ends:
                return
            carry = self._arithmetic.negate(self._checks(burst.error[-memory:])[-memory:])

    def _solve(self, piece: Piece) -> Burst | None:
        return self._bursts.find_error(piece.syndromes, piece.erased, piece.latest, piece.horizon)

    def _doubt(self, piece: Piece, burst: Burst | None) -> Doubt:
        # The syndromes outlast the error by the memory of the checks.
        stop = piece.origin + len(piece.syndromes) - self._checks.memory + self._reach
        lanes = () if burst is None else burst.periodic_lanes
        return Doubt(piece.origin, stop, lanes if len(lanes) <= self._bursts.radius else ())

    def runs(self, syndromes: Labels, mask: Mask | None) -> list[tuple[int, int]]:
        """The start and stop of each piece's syndromes."""
        if mask is None and not syndromes.any():
            return []
        steps = np.flatnonzero(self._active(syndromes, mask))
        cuts = np.flatnonzero(np.diff(steps) > self._reach) + 1
        return [(int(run[0]), int(run[-1]) + 1) for run in np.split(steps, cuts) if len(run)]

    def _pieces(self, stream: Labels, mask: Mask | None, syndromes: Labels) -> Iterator[Piece]:
        runs, reach = self.runs(syndromes, mask), self._reach
        erased = np.broadcast_to(False, stream.shape) if mask is None else mask
        for index, (start, stop) in enumerate(runs, 1):
            origin, latest = max(start - reach, 0), min(stop + reach, len(stream))
            horizon = runs[index][0] - reach if index < len(runs) else latest
            window = slice(origin, stop)
            yield Piece(
                origin, syndromes[window], erased[window], latest - origin, horizon - origin
            )

    def _active(self, syndromes: Labels, mask: Mask | None) -> Mask:
        """The steps with nonzero syndromes, or with erasures that could have made them so."""
        active = np.zeros(len(syndromes), np.bool_)
        for column in syndromes.T:
            active |= column != 0
        if mask is not None:
            flagged = np.asarray(mask.any(axis=1))
            for delay in range(self._checks.memory + 1):
                active[delay : delay + len(flagged)] |= flagged
        return active
