"""Boolean masks over rows."""

import numpy as np

from orecodes.fields.arrays import Mask


def runs(marked: Mask, shortest: int = 1) -> list[tuple[int, int]]:
    """The start and stop of each run of true entries."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    return [(start, stop) for start, stop in edges[np.diff(edges)[:, 0] >= shortest].tolist()]
