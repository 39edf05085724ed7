"""When a correction may be believed. Zero syndromes alone prove nothing.

Enough errors explain any syndromes. So a correction is weighed in bits: its *gain* is the size
of the syndromes that it explains, less its own size. Noise gains b bits once in 2^b tries.
"""

from collections.abc import Sequence
from math import comb, log2

import numpy as np
from numpy.typing import NDArray

from orecodes.codecs.masks import runs
from orecodes.codecs.stream.spans import Span
from orecodes.fields.arrays import Labels, Mask

Bits = NDArray[np.float64]
_Error = Sequence[tuple[int, int]]  # lanes, each with its value

# The gain that must lie between a step and a failure.
_ENOUGH_BITS = 32
# What each single step must have to spare. A tiny code cannot give it, and gives half its all.
_MARGIN_BITS = 20


class Evidence:
    def __init__(self, order: int, length: int, checks: int, degree: int) -> None:
        self._length, self._checks = length, checks
        self.symbol_bits = log2(order)
        self.state_bits = degree * self.symbol_bits
        """The size of the encoder's state, and of the syndromes of a jump between codewords."""
        self.is_weak = self.state_bits < 2 * _MARGIN_BITS
        """Whether such a jump can easily pass for a few errors."""
        self._most_deficit = self.state_bits - min(_MARGIN_BITS, self.state_bits / 2)
        self.margin_bits = min(_MARGIN_BITS, length * self.symbol_bits / 2)
        """The least evidence that counts, about a single step."""

        self.error_bits = np.zeros((length + 1, length + 1))
        """Entry [e, w] is the size of a step's error, with e erasures and w other symbols."""
        for erased, row in enumerate(self.error_bits):
            for wrong in range(length - erased + 1):
                row[wrong] = log2(comb(length - erased, wrong)) + wrong * log2(order - 1)
            row += erased * self.symbol_bits
        # Writing down the weight takes bits too.
        weight_bits = np.minimum(np.arange(length + 1) + 1, log2(length) + 2)
        self._gains = checks * self.symbol_bits - self.error_bits - weight_bits
        self._size_of: list[list[float]] = self.error_bits.tolist()
        self._gain_of: list[list[float]] = self._gains.tolist()

    def of_guess(self, error: _Error, erased: Sequence[int], values: int) -> float:
        """For an error that fits this many values of a spectrum."""
        return values * self.symbol_bits - self._size_of[len(erased)][_weight(error, erased)]

    def gain(self, error: _Error, erased: Sequence[int]) -> float:
        return self._gain_of[len(erased)][_weight(error, erased)]

    def confirmed(
        self, errors: Labels, mask: Mask | None, from_start: bool, to_end: bool
    ) -> list[Span]:
        """The spans to believe, of errors that leave no syndromes from their first to their last.

        The flags say whether they reach the ends of the stream, where the state is known.
        """
        damaged = errors != 0 if mask is None else (errors != 0) | mask
        weights = _row_counts(damaged)
        erased = 0 if mask is None else _row_counts(mask)
        wrong = weights - erased
        total = np.concatenate([[0], np.cumsum(self._gains[erased, wrong])])
        # An error on more than n - k symbols may be part of a codeword, however few they are.
        bulky = weights > self._checks
        sizes = np.where(bulky, self._length * self.symbol_bits, self.error_bits[erased, wrong])
        # At least one, so that a failure always costs a step, even between two true codewords.
        diagonals_needed = np.where(bulky, self._length - 1, np.maximum(weights + wrong, 1))
        free_bits = self._length * self._checks * self.symbol_bits
        damaged[bulky] = False

        spans = []
        for start, stop in runs(self._affordable(total, damaged) & self._checked(sizes)):
            first, last = from_start and start == 0, to_end and stop == len(errors)
            part, needs = total[start : stop + 1], diagonals_needed[start:stop]
            # With no end to hold it, a correction has chosen its own past, and must pay for that.
            if first or last or _deficits(-part).max() >= free_bits + _ENOUGH_BITS:
                begin = start if first else stop - _followed_by_enough(-part[::-1], needs[::-1])
                end = stop if last else start + _followed_by_enough(part, needs)
                spans += [(begin, end)] if begin < end else []
        return spans

    def _affordable(self, total: Bits, damaged: Mask) -> Mask:
        """False where a run of steps has lost so many bits that any jump of state would fit it."""
        deficits, checks, reach = _deficits(total)[1:], self._checks, 2 * self._length
        affordable = deficits <= self._most_deficit
        # A lane that is wrong all along hides its share of the state.
        lane_bits = self.state_bits / checks
        close = deficits > max(self._most_deficit - lane_bits * max(checks // 2, 1), 0)
        for step in np.flatnonzero(affordable & close).tolist():
            sides = damaged[max(step - reach, 0) : step], damaged[step + 1 : step + 1 + reach]
            lanes = max(np.count_nonzero(side.sum(axis=0) > checks) for side in sides)
            affordable[step] = deficits[step] <= self._most_deficit - lanes * lane_bits
        return affordable

    def _checked(self, sizes: Bits) -> Mask:
        """False for a step whose diagonals had too little to spare for checking it."""
        length, symbol_bits = self._length, self.symbol_bits
        margin = np.zeros(length - 1)
        loads = _moving_sums(np.concatenate([margin, sizes, margin]), length) / length
        spare = np.minimum(self._checks * symbol_bits - loads, symbol_bits)
        # One overloaded diagonal leaves all its steps open.
        spare[spare < -symbol_bits / 2] = -length * symbol_bits
        return _moving_sums(spare, length) >= self.margin_bits


def _weight(error: _Error, erased: Sequence[int]) -> int:
    return sum(lane not in erased for lane, _ in error) if erased else len(error)


def _row_counts(marks: Mask) -> Labels:
    counts: Labels = np.einsum("ij->i", marks.view(np.uint8)).astype(np.intp)
    return counts


def _deficits(total: Bits) -> Bits:
    return np.maximum.accumulate(total) - total


def _moving_sums(values: Bits, width: int) -> Bits:
    sums: Bits = np.concatenate([[0], np.cumsum(values)])
    return sums[width:] - sums[:-width]


def _followed_by_enough(total: Bits, needs: Labels) -> int:
    """How many of the first steps have enough gain after the last diagonal that they need."""
    count = np.searchsorted(np.maximum.accumulate(total), total.max() - _ENOUGH_BITS, "right")
    return int(np.searchsorted(np.maximum.accumulate(np.arange(len(needs)) + needs), count))
