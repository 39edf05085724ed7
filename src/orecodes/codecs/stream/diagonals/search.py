"""Walks forwards from the start and from each anchor, then backwards into what is left."""

from collections.abc import Callable, Iterable

import numpy as np

from orecodes.codecs.stream.diagonals.anchors import Anchors
from orecodes.codecs.stream.diagonals.echoes import Echo, echoes_at_ends, steps_before
from orecodes.codecs.stream.diagonals.tables import Tables
from orecodes.codecs.stream.diagonals.timeline import Timeline
from orecodes.codecs.stream.diagonals.walk import Walk
from orecodes.codecs.stream.spans import Span
from orecodes.fields.arrays import Labels, Mask


class Search:
    """The errors of one stream. They mean nothing outside the spans that `run` returns."""

    def __init__(self, tables: Tables, stream: Labels, mask: Mask | None) -> None:
        self._tables, self._stream, self._mask = tables, stream, mask
        self._steps, self._diagonals = len(stream), tables.diagonals
        self.errors = np.zeros_like(stream)
        self.echoes: list[Echo] = []
        """The repeating errors for which a span was given up."""

    def run(self, backward_tables: Callable[[], Tables]) -> list[Span]:
        """The spans of steps whose errors are confirmed, in order."""
        spans = self._forwards()
        return spans if spans == [(0, self._steps)] else self._backwards(backward_tables(), spans)

    def _forwards(self) -> list[Span]:
        timeline = Timeline(self._tables, self._stream, self._mask)
        walk, anchors = Walk(timeline, 0, []), Anchors(timeline)
        ended = walk.run(self._steps)
        spans = self._keep(walk, 0, ended)
        while not ended and (anchor := anchors.first_from(walk.furthest + 1)):
            walk = Walk(timeline, anchor.diagonal - self._diagonals.length + 1, [])
            ended = walk.leave(anchor) and walk.run(self._steps)
            if ended or walk.stop > anchor.diagonal + self._diagonals.span:
                spans += self._keep(walk, anchor.diagonal + 1, ended)
        return spans

    def _keep(self, walk: Walk, start: int, ended: bool) -> list[Span]:
        self.errors[start : walk.stop] = self._tables.to_labels(walk.errors[start - walk.origin :])
        return self._confirmed(start, walk.stop, start == 0, ended)

    def _backwards(self, tables: Tables, spans: list[Span]) -> list[Span]:
        """Walk from each span into the one before it, and join them if they agree.

        Steps are counted from the end here.
        """
        steps, overlap, errors = self._steps, self._diagonals.span - 1, self.errors[::-1]
        mask = None if self._mask is None else self._mask[::-1]
        timeline = Timeline(tables, self._stream[::-1], mask)
        usable = [(a, b) for a, b in spans if b - a >= overlap or a == 0 or b == steps]
        ahead, found = self._mirrored(usable), list[Span]()
        start, stop = ahead.pop() if ahead and ahead[-1][0] == 0 else (0, 0)
        while True:
            entry, beyond = ahead[-1] if ahead else (steps, steps)
            if not (joined := stop == steps):
                origin, until = max(stop - overlap, start), min(entry + overlap, beyond)
                walk = Walk(timeline, origin, tables.from_labels(errors[origin:stop]))
                arrived = walk.run(until)
                new = tables.to_labels(walk.errors[stop - origin : until - origin])
                joined = arrived and np.array_equal(new[entry - stop :], errors[entry:until])
                new = new[: entry - stop]
                errors[stop : stop + len(new)] = new
                stop += len(new)
            if joined and ahead:
                stop = ahead.pop()[1]
                continue
            found += self._confirmed(steps - stop, steps - start, joined, start == 0)[::-1]
            if not ahead:
                return found[::-1]
            start, stop = ahead.pop()

    def _mirrored(self, spans: Iterable[Span]) -> list[Span]:
        return [(self._steps - stop, self._steps - start) for start, stop in spans]

    def _confirmed(self, start: int, stop: int, from_start: bool, to_end: bool) -> list[Span]:
        mask = None if self._mask is None else self._mask[start:stop]
        weighed = self._tables.evidence.confirmed(self.errors[start:stop], mask, from_start, to_end)
        spans = []
        for begin, end in weighed:
            span = start + begin, start + end
            if echoes := echoes_at_ends(self._diagonals, self.errors, span):
                self.echoes += echoes
                spans += self._before_echo(span, echoes[0])
            elif span[0] == 0 or span[1] == self._steps or end - begin >= self._shortest:
                spans.append(span)
        return spans

    def _before_echo(self, span: Span, echo: Echo) -> list[Span]:
        """What is left of a span that reaches an end of the stream, as far as the echo began."""
        if span[0] == 0:
            count = steps_before(self._diagonals, self.errors[: span[1]], echo)
            return self._confirmed(0, count, True, False)
        if span[1] == self._steps:
            count = steps_before(self._diagonals, self.errors[span[0] :][::-1], echo)
            return self._confirmed(self._steps - count, self._steps, False, True)
        return []

    @property
    def _shortest(self) -> int:
        """A span that reaches neither end must be long enough to show an echo."""
        return 2 * self._diagonals.length
