"""Chooses among the routes. Each corrects the stream in place, and only where it is sure."""

from math import ceil, log2

import numpy as np

from orecodes.codecs.masks import runs
from orecodes.codecs.stream.bursts.decoder import BurstDecoder
from orecodes.codecs.stream.bursts.failed_spans import (
    doubted_spans,
    dropouts,
    periodic_spans,
    silences,
)
from orecodes.codecs.stream.bursts.splitting import Corrector
from orecodes.codecs.stream.diagonals.route import DiagonalRoute
from orecodes.codecs.stream.diagonals.structure import diagonals_of
from orecodes.codecs.stream.erasures import ErasureSolver, Filled, termination_checks
from orecodes.codecs.stream.evidence import Evidence
from orecodes.codecs.stream.spans import Span, covered
from orecodes.codes.bch import SkewBCHCode
from orecodes.convolutional.code import ConvolutionalCode
from orecodes.fields.arrays import Labels, Mask, label_arithmetic
from orecodes.fields.arrays.sequences import Filter, taps_of
from orecodes.fields.rational import RationalFunction

# Noise must not pass for a quiet gap: this many bits of syndrome have to be zero in a row.
_QUIET_BITS = 24
# One piece costs the burst route as much as the diagonals of these steps, or these erasures.
_STEPS_WORTH_A_PIECE, _ERASURES_WORTH_A_PIECE = 10_000, 200


class Routes:
    """Both ways to correct a stream return the spans of steps that may still be wrong."""

    def __init__(self, code: SkewBCHCode[RationalFunction], structure: ConvolutionalCode) -> None:
        arithmetic, redundancy = label_arithmetic(structure.field.base), code.distance - 1
        order, self._redundancy = arithmetic.field.order, redundancy
        taps = taps_of(structure.check_matrix).transpose(0, 2, 1)
        self._arithmetic, self._checks = arithmetic, Filter(arithmetic, taps)
        self._erasures = ErasureSolver(arithmetic, taps, termination_checks(structure))
        quiet = ceil(_QUIET_BITS / (redundancy * log2(order)))
        self._reach = max(max(code.radius, 1) * self._checks.memory, quiet)
        self.guard = self._reach + self._checks.memory
        bursts = BurstDecoder(code, structure)
        self._bursts = Corrector(arithmetic, self._checks, bursts, self._reach)
        self._evidence = Evidence(order, code.length, redundancy, structure.degree)
        diagonals = diagonals_of(code, structure)
        self._diagonals = None if diagonals is None else DiagonalRoute(diagonals, self._evidence)

    def correct_bursts(self, stream: Labels, mask: Mask | None) -> list[Span]:
        """By the burst route alone."""
        doubts = self._bursts.correct(stream, mask, self._checks(stream))
        return doubted_spans(doubts, stream, self._reach)

    def correct(self, stream: Labels, mask: Mask | None) -> list[Span]:
        """The other routes get what the burst route leaves, so its guarantee holds."""
        syndromes, steps = self._checks(stream), len(stream)
        pieces = self._bursts.runs(syndromes, mask)
        if not pieces or (mask is not None and self._fill_few(stream, mask, syndromes, pieces)):
            return []
        self._walk_pieces(stream, mask, syndromes, pieces)
        if not (doubts := self._bursts.correct(stream, mask, syndromes)):
            return []
        doubted = covered(doubted_spans(doubts, stream, self._reach), steps)
        if mask is None:
            confirmed = self._peel(stream, None, doubted, np.zeros(steps, np.bool_))
        else:
            hidden = covered(periodic_spans(doubts), steps)
            found = self._fill_and_peel(stream, mask & doubted[:, None], doubted, hidden)
            if found is None:
                return []
            confirmed = found
        return self._with_dropouts(stream, doubted, doubted & ~confirmed)

    def _fill_and_peel(
        self, stream: Labels, mask: Mask, doubted: Mask, hidden: Mask
    ) -> Mask | None:
        """The confirmed steps, or None if filling the erasures has settled everything.

        The `hidden` steps may hold an error that leaves no syndromes.
        """
        confirmed = np.zeros(len(stream), np.bool_)
        # Elimination is slow among errors, and peeling is weak among many erasures.
        few = 4 * np.count_nonzero(mask) <= self._redundancy * np.count_nonzero(doubted)
        if peel_first := few and not self._evidence.is_weak:
            confirmed = self._peel(stream, mask, doubted, confirmed)
            mask[confirmed] = False
        if not mask.any():
            return confirmed
        filled = self._erasures.solve(self._checks(stream), mask, stream)
        if self._fill_all(stream, filled):
            return None
        fresh = filled.confirmed & doubted & ~hidden & ~confirmed
        self._arithmetic.add_to(stream, filled.values * fresh[:, None])
        mask[fresh] = False
        if filled.violated.any() and (fresh.any() or not peel_first):
            return self._peel(stream, mask, doubted, confirmed | fresh)
        return confirmed | fresh

    def _peel(self, stream: Labels, mask: Mask | None, doubted: Mask, confirmed: Mask) -> Mask:
        if self._diagonals is None:
            return confirmed
        # A walk can find a repeating error in a quiet gap, but a weak code can also invent one.
        fixed = ~doubted if self._evidence.is_weak else np.zeros_like(doubted)
        return covered(self._diagonals.correct(stream, mask, confirmed, fixed), len(stream))

    def _fill_all(self, stream: Labels, filled: Filled) -> bool:
        """Fill the erasures if exactly one codeword fits.

        If many fit, an error can hide beside the unknown entries without violating anything.
        """
        if filled.violated.any() or filled.unknown.any():
            return False
        self._arithmetic.add_to(stream, filled.values)
        return True

    def _fill_few(self, stream: Labels, mask: Mask, syndromes: Labels, pieces: list[Span]) -> bool:
        """Whether sparse erasures were all the damage. The burst route could then only agree."""
        if not 0 < np.count_nonzero(mask) <= len(pieces) * _ERASURES_WORTH_A_PIECE:
            return False
        return self._fill_all(stream, self._erasures.solve(syndromes, mask, stream))

    def _walk_pieces(
        self, stream: Labels, mask: Mask | None, syndromes: Labels, pieces: list[Span]
    ) -> None:
        """Spare the burst route the pieces for which it could only agree, or fail.

        docs/streams.md says why a walk can tell.
        """
        if self._diagonals is None or self._evidence.is_weak or self.guard < self._diagonals.span:
            return
        pieces = [(a, b) for a, b in pieces if mask is None or not mask[a:b].any()]
        if len(pieces) * _STEPS_WORTH_A_PIECE >= len(stream):
            for start, stop in self._diagonals.correct_pieces(stream, pieces, self._checks.memory):
                syndromes[start:stop] = 0

    def _with_dropouts(self, stream: Labels, doubted: Mask, failed: Mask) -> list[Span]:
        """The failures, and the zeros that meet other data in one of them."""
        suspect, steps = failed, len(stream)
        if self._evidence.is_weak:
            # The edge of a dropout may have passed for a few errors.
            quiet = silences(stream, self._reach)
            edges = [(a - 1, a) for a, _ in quiet if a] + [(b, b + 1) for _, b in quiet]
            suspect = failed | (doubted & covered(edges, steps))
        if not suspect.any() or not stream[~failed].any():
            return runs(failed)
        found = dropouts(runs(suspect), stream, self._checks.memory + 1)
        # What the burst route accepted is taken back only if both its edges are suspect.
        enclosed = [
            (start, stop)
            for start, stop in dropouts(runs(failed), stream, self._reach)
            if (start == 0 or suspect[start - 1 : start + 1].any())
            and (stop == steps or suspect[stop - 1 : stop + 1].any())
        ]
        return runs(failed | covered(enclosed, steps) | (doubted & covered(found, steps)))
