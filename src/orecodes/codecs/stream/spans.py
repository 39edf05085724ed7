"""Stretches of time steps."""

from collections.abc import Iterable

import numpy as np

from orecodes.fields.arrays import Mask

Span = tuple[int, int]
"""A start and a stop, as in a slice."""


def covered(spans: Iterable[Span], steps: int) -> Mask:
    marked = np.zeros(steps, np.bool_)
    for start, stop in spans:
        marked[start:stop] = True
    return marked
