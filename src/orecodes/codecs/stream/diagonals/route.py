"""What the diagonals do for a codec: easy pieces before the burst route, the rest after."""

from collections.abc import Sequence
from functools import cached_property

from orecodes.codecs.masks import runs
from orecodes.codecs.stream.diagonals.echoes import without_echoes
from orecodes.codecs.stream.diagonals.search import Search
from orecodes.codecs.stream.diagonals.structure import Diagonals
from orecodes.codecs.stream.diagonals.sums import Terms
from orecodes.codecs.stream.diagonals.tables import Tables
from orecodes.codecs.stream.diagonals.timeline import Timeline
from orecodes.codecs.stream.diagonals.walk import Walk
from orecodes.codecs.stream.evidence import Evidence
from orecodes.codecs.stream.spans import Span, covered
from orecodes.fields.arrays import Labels, Mask


class DiagonalRoute:
    """Both methods correct the stream in place, and return the spans that they dealt with."""

    def __init__(self, diagonals: Diagonals, evidence: Evidence) -> None:
        self._diagonals, self._evidence = diagonals, evidence
        self.span = diagonals.span

    @cached_property
    def _forwards(self) -> Tables:
        return Tables(self._diagonals, self._evidence)

    @cached_property
    def _backwards(self) -> Tables:
        return Tables(self._diagonals.backwards(), self._evidence)

    def correct(self, stream: Labels, mask: Mask | None, assumed: Mask, fixed: Mask) -> list[Span]:
        """The spans include the steps `assumed` to be right, unless an echo makes them suspect.

        A span that would change a `fixed` step is left out.
        """
        search = Search(self._forwards, stream, mask)
        spans = search.run(lambda: self._backwards)
        spans = [(a, b) for a, b in spans if not search.errors[a:b][fixed[a:b]].any()]
        walked = covered(spans, len(stream))
        echoes = [echo for echo in search.echoes if not walked[echo.step]]
        kept = without_echoes(runs(walked | assumed), echoes, len(stream))
        self._remove(search.errors, runs(walked & covered(kept, len(stream))), stream)
        return kept

    def correct_pieces(self, stream: Labels, pieces: Sequence[Span], memory: int) -> list[Span]:
        """Explain what runs of syndromes it can, by errors that no burst could be mistaken for.

        The checks that gave those runs have this `memory`, and no diagonal may meet two runs.
        """
        timeline, solved = Timeline(self._forwards, stream, None), []
        found: list[Terms] = []
        for start, stop in pieces:
            walk, until = Walk(timeline, start, []), min(stop, len(stream))
            # On a longer piece the burst route is soon done, and is the faster on failed lanes.
            arrived = walk.run if stop - start <= self.span**2 else walk.run_lightly
            if (
                arrived(until)
                and not any(walk.errors[max(stop - memory - start, 0) :])
                and not any(map(self._forwards.could_deceive, filter(None, walk.errors)))
            ):
                found += [()] * (start - len(found))
                found += walk.errors[: until - start]
                solved.append((start, stop))
        if not solved:
            return []
        errors = self._forwards.to_labels(found)
        believed = covered(self._evidence.confirmed(errors, None, True, True), len(stream))
        solved = [(start, stop) for start, stop in solved if believed[start:stop].all()]
        self._remove(errors, solved, stream)
        return solved

    def _remove(self, errors: Labels, spans: Sequence[Span], stream: Labels) -> None:
        arithmetic = self._diagonals.arithmetic
        for start, stop in spans:
            arithmetic.add_to(stream[start:stop], arithmetic.negate(errors[start:stop]))
