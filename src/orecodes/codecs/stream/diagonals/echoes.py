"""Errors that repeat on a lane, and leave no syndromes between their ends.

A walk that starts again cannot tell whether one is under way, and a wrong guess can start one.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from orecodes.codecs.stream.diagonals.structure import Diagonals
from orecodes.codecs.stream.spans import Span
from orecodes.fields.arrays import Labels, Mask


class Echo(NamedTuple):
    """A repeating error that was still under way at a step where a walk failed."""

    step: int
    lanes: frozenset[int]


def echoes_at_ends(diagonals: Diagonals, errors: Labels, span: Span) -> list[Echo]:
    (start, stop), steps, found = span, 2 * diagonals.length, []
    if start > 0:
        found.append(Echo(start, _repeating_lanes(diagonals, errors[start:stop][:steps])))
    if stop < len(errors):
        found.append(Echo(stop - 1, _repeating_lanes(diagonals, errors[start:stop][-steps:])))
    return [echo for echo in found if echo.lanes]


def _repeating_lanes(diagonals: Diagonals, errors: Labels) -> frozenset[int]:
    """A lane counts if most of it repeats, since other errors may lie on top."""
    arithmetic, earlier = diagonals.arithmetic, errors[: -diagonals.length]
    expected = arithmetic.multiply(earlier, arithmetic.labels[diagonals.growth])
    repeats = np.count_nonzero((earlier != 0) & (expected == errors[diagonals.length :]), axis=0)
    most = (repeats > 1) & (2 * repeats > np.count_nonzero(earlier, axis=0))
    return frozenset(np.flatnonzero(most).tolist())


def steps_before(diagonals: Diagonals, errors: Labels, echo: Echo) -> int:
    """How many of these errors come well before the echo that they end with.

    An error with no syndromes has more than n - k symbols in any n steps.
    """
    steps = 2 * diagonals.length
    counts = np.cumsum(errors[:, sorted(echo.lanes)].any(axis=1))
    calm = np.flatnonzero(counts[steps:] - counts[:-steps] <= diagonals.checks)
    return int(calm[-1]) if len(calm) else 0


def without_echoes(spans: Sequence[Span], echoes: Sequence[Echo], steps: int) -> list[Span]:
    """Leave out the spans through which one of these errors may have run unseen.

    Its other end may lie in the next failure on either side, or at another echo on its lanes.
    A span that reaches an end of the stream knows that none ran through it.
    """
    if not echoes:
        return list(spans)
    starts, stops = np.array(spans, np.intp).reshape(-1, 2).T
    suspect: Mask = np.zeros(len(spans), np.bool_)
    ordered = sorted(echoes, key=lambda echo: echo.step)
    after = np.searchsorted(starts, [echo.step for echo in ordered]).tolist()
    for index in after:
        suspect[max(index - 1, 0) : index + 1] = True
    for (echo, begin), (other, end) in pairwise(zip(ordered, after)):
        suspect[begin:end] |= echo.lanes == other.lanes
    suspect &= (starts > 0) & (stops < steps)
    return [span for span, left_out in zip(spans, suspect) if not left_out]
