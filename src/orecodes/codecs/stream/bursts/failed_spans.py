"""Which time steps the errors that could not be corrected may have touched.

Two kinds of damage leave no syndromes between their ends, and so reach past their pieces.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from orecodes.codecs.masks import runs
from orecodes.codecs.stream.spans import covered
from orecodes.fields.arrays import Labels


class Doubt(NamedTuple):
    """The steps around a piece that was not decoded."""

    start: int
    stop: int
    periodic_lanes: tuple[int, ...]
    """The lanes on which the piece looks like one end of a periodic error, if it does."""


def doubted_spans(doubts: Sequence[Doubt], stream: Labels, reach: int) -> list[tuple[int, int]]:
    spans = [(doubt.start, doubt.stop) for doubt in doubts]
    return spans and [*spans, *periodic_spans(doubts), *dropouts(spans, stream, reach)]


def periodic_spans(doubts: Sequence[Doubt]) -> list[tuple[int, int]]:
    """A periodic error's other end may lie in the next failure on either side, or past it."""
    periodic = [doubt for doubt in doubts if doubt.periodic_lanes]
    pairs = [(a, b) for a, b in pairwise(doubts) if a.periodic_lanes or b.periodic_lanes]
    pairs += [(a, b) for a, b in pairwise(periodic) if a.periodic_lanes == b.periodic_lanes]
    return [(a.start, b.stop) for a, b in pairs]


def silences(stream: Labels, shortest: int) -> list[tuple[int, int]]:
    """The runs of zeros on all lanes."""
    return runs(np.asarray(~stream.any(axis=1)), shortest)


def dropouts(spans: list[tuple[int, int]], stream: Labels, shortest: int) -> list[tuple[int, int]]:
    """Zero is a codeword, but zeros that meet other data in a failure were probably not sent."""
    failed, silent = covered(spans, len(stream)), covered(silences(stream, shortest), len(stream))
    return [
        (start, stop)
        for start, stop in runs(failed | silent)
        if (start > 0 and failed[start]) or (stop < len(stream) and failed[stop - 1])
    ]
