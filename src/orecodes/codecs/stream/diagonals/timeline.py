"""One stream as a walk reads it, in one direction of time."""

import numpy as np

from orecodes.codecs.stream.diagonals.sums import Terms
from orecodes.codecs.stream.diagonals.tables import LOADED_AT_ONCE, Tables
from orecodes.fields.arrays import Labels, Mask


class Timeline:
    def __init__(self, tables: Tables, stream: Labels, mask: Mask | None) -> None:
        self.tables, self.steps, self._mask = tables, len(stream), mask
        self.syndromes = tables.diagonals.syndromes(stream)
        self._packed = tables.newton_bytes(self.syndromes)
        self.marked = bytes(len(stream)) if mask is None else np.asarray(mask.any(axis=1)).tobytes()
        """A byte for each step, which is nonzero if the step has erasures."""

    def erased(self, step: int) -> list[int]:
        if self._mask is None or not self.marked[step]:
            return []
        lanes: list[int] = self._mask[step].nonzero()[0].tolist()
        return lanes

    def load(self, diagonal: int, count: int = LOADED_AT_ONCE) -> int:
        """The window of these diagonals, as received."""
        size = self.tables.diagonal_bits // 8
        return int.from_bytes(self._packed[diagonal * size : (diagonal + count) * size], "little")

    def removal_of(self, past: list[Terms]) -> int:
        """What to add to a window, to remove the errors of the steps just before it."""
        tables, window = self.tables, 0
        for error in past[1 - tables.diagonals.span :]:
            if error:
                window = tables.add(window, tables.removal(error))
            window >>= tables.diagonal_bits
        return window
