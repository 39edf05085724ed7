"""Chooses among the routes. Each corrects the stream in place, and only where it is sure."""

from math import ceil, log2

import numpy as np

from orecodes.codecs.masks import runs
from orecodes.codecs.stream.bursts.decoder import BurstDecoder
from orecodes.codecs.stream.bursts.failed_spans import dropouts, silences
from orecodes.codecs.stream.bursts.splitting import Corrector
from orecodes.codecs.stream.diagonals.route import DiagonalRoute
from orecodes.codecs.stream.diagonals.structure import diagonals_of
from orecodes.codecs.stream.evidence import Evidence
from orecodes.codecs.stream.spans import Span, covered
from orecodes.codes.bch import SkewBCHCode
from orecodes.convolutional.code import ConvolutionalCode
from orecodes.fields.arrays import Labels, Mask, label_arithmetic
from orecodes.fields.arrays.sequences import Filter, taps_of
from orecodes.fields.rational import RationalFunction

# Noise must not pass for a quiet gap: this many bits of syndrome have to be zero in a row.
_QUIET_BITS = 24
# The burst route takes as long over one piece as the diagonals of this many steps take to make.
_STEPS_WORTH_A_PIECE = 10_000


class Routes:
    """Both ways to correct a stream return the spans of steps that may still be wrong."""

    def __init__(self, code: SkewBCHCode[RationalFunction], structure: ConvolutionalCode) -> None:
        arithmetic, redundancy = label_arithmetic(structure.field.base), code.distance - 1
        order = arithmetic.field.order
        self._checks = Filter(arithmetic, taps_of(structure.check_matrix).transpose(0, 2, 1))
        quiet = ceil(_QUIET_BITS / (redundancy * log2(order)))
        self._reach = max(max(code.radius, 1) * self._checks.memory, quiet)
        self.guard = self._reach + self._checks.memory
        bursts = BurstDecoder(code, structure)
        self._bursts = Corrector(arithmetic, self._checks, bursts, self._reach)
        self._evidence = Evidence(order, code.length, redundancy, structure.degree)
        diagonals = diagonals_of(code, structure)
        self._diagonals = None if diagonals is None else DiagonalRoute(diagonals, self._evidence)

    def correct_bursts(self, stream: Labels, mask: Mask | None) -> list[Span]:
        return self._bursts.correct(stream, mask, self._checks(stream))

    def correct(self, stream: Labels, mask: Mask | None) -> list[Span]:
        """The burst route keeps what it can do, and with that its guarantee."""
        syndromes = self._checks(stream)
        if mask is None and not syndromes.any():
            return []
        self._correct_light(stream, mask, syndromes)
        doubts = self._bursts.correct(stream, mask, syndromes)
        if not doubts:
            return []
        doubted = covered(doubts, len(stream))
        confirmed = np.zeros(len(stream), np.bool_)
        if self._diagonals is not None:
            erased = None if mask is None else mask & doubted[:, None]
            confirmed = covered(self._diagonals.correct(stream, erased), len(stream))
        return runs(doubted & (~confirmed | self._dropouts(stream, doubted, confirmed)))

    def _correct_light(self, stream: Labels, mask: Mask | None, syndromes: Labels) -> None:
        """Spare the burst route the pieces for which it could only agree, or fail.

        docs/streams.md says why an error within the radius in every step is such a case.
        """
        if self._diagonals is None or self._evidence.is_weak or self.guard < self._diagonals.span:
            return
        pieces = self._bursts.runs(syndromes, mask)
        pieces = [(a, b) for a, b in pieces if mask is None or not mask[a:b].any()]
        if len(pieces) * _STEPS_WORTH_A_PIECE >= len(stream):
            for start, stop in self._diagonals.correct_light(stream, pieces, self._checks.memory):
                syndromes[start:stop] = 0

    def _dropouts(self, stream: Labels, doubted: Mask, confirmed: Mask) -> Mask:
        failed, steps = doubted & ~confirmed, len(stream)
        if self._evidence.is_weak:
            # The edge of a dropout may have passed for a few errors.
            quiet = silences(stream, self._reach)
            edges = [(a - 1, a) for a, _ in quiet if a] + [(b, b + 1) for _, b in quiet]
            failed |= doubted & covered(edges, steps)
        return (
            covered(dropouts(runs(failed), stream, self._reach), steps) if failed.any() else failed
        )
