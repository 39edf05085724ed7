"""What every walk in one direction of time shares: packed responses, and first guesses.

The checks are taken in Newton's basis, so that check m ignores the m newest steps of a diagonal.
With the past removed, check m of diagonal s + m then gives value m of step s's error spectrum.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from orecodes.codecs.stream.diagonals.structure import Diagonals
from orecodes.codecs.stream.diagonals.sums import PowerSums, Terms
from orecodes.codecs.stream.evidence import Evidence
from orecodes.codecs.stream.packing import Packing
from orecodes.fields.arrays import Labels

LOADED_AT_ONCE = 32
_MOST_CACHED = 2**13
_MOST_CACHED_BITS = 2**26


class Tables:
    """A *window* is the syndromes of successive diagonals in one integer, the earliest lowest.

    An error is given as `Terms` on lanes, with each value times its lane's scale.
    """

    def __init__(self, diagonals: Diagonals, evidence: Evidence) -> None:
        self.diagonals, self.evidence, self.sums = diagonals, evidence, PowerSums(diagonals)
        arithmetic, length, checks = diagonals.arithmetic, diagonals.length, diagonals.checks
        packing = Packing(arithmetic, checks * (diagonals.span + LOADED_AT_ONCE + checks))
        self._packing, self.add, self.diagonal_bits = packing, packing.add, checks * packing.bits

        self._to_newton = arithmetic.linear_map(_newton_basis(diagonals))
        newton = self._to_newton(diagonals.labels(diagonals.powers(diagonals.span, checks)))
        minus_unscaled = diagonals.labels(diagonals.minus_one - diagonals.scales)
        removals = arithmetic.multiply(diagonals.transform, minus_unscaled[:, None])
        self._removals = [
            packing.prepared(packing.pack(arithmetic.multiply(row[:, None], newton)))
            for row in removals
        ]
        window_bits = self.diagonal_bits * diagonals.span
        self._most_cached = min(_MOST_CACHED, _MOST_CACHED_BITS // window_bits)

        size = arithmetic.logs[length % arithmetic.field.characteristic]
        self._inverse_logs = -(diagonals.powers(length, length) + size) % diagonals.period

        self._symbol = packing.mask
        self._places = range(0, self.diagonal_bits, packing.bits)
        gains = arithmetic.logs[newton.diagonal()] + diagonals.weights[:checks]
        self._prefix = [
            (place * (checks + 1), -gain % diagonals.period)
            for place, gain in zip(self._places, gains.tolist())
        ]
        self.prefix_mask = sum(self._symbol << place for place, _ in self._prefix)
        """Picks from a window the *prefix*: the checks that give its first step's values."""
        self.single_errors: dict[int, tuple[Terms, int]] = {}
        """`first_guess` for the commonest prefixes, as they are met."""

    def newton_bytes(self, syndromes: Labels) -> bytes:
        """What windows are cut from, given the syndromes of the diagonals."""
        return self._packing.bytes_of(self._to_newton(syndromes))

    def first_diagonal(self, window: int, removal: int) -> list[int]:
        first = self.add(window, removal & (1 << self.diagonal_bits) - 1)
        return [first >> place & self._symbol for place in self._places]

    def first_guess(self, prefix: int, erased: Sequence[int]) -> tuple[Terms, int] | None:
        """The error of a step whose past is settled, and its removal, from n - k of its values."""
        exp, log = self.sums.exp, self.sums.log
        values = [exp[log[prefix >> place & self._symbol] + gain] for place, gain in self._prefix]
        if (error := self.sums.lightest(values, erased)) is None:
            return None
        guess = error, self.removal(error)
        if len(error) == 1 and not erased and len(self.single_errors) < self._most_cached:
            self.single_errors[prefix] = guess
        return guess

    def removal(self, error: Terms) -> int:
        """What to add to a window that starts at a step, to remove this error from that step."""
        total, add_multiple, removals = 0, self._packing.add_multiple, self._removals
        for lane, value in error:
            total = add_multiple(total, removals[lane], value)
        return total

    def negated(self, error: Terms) -> Terms:
        minus_one, period = self.diagonals.minus_one, self.diagonals.period
        return tuple((lane, (value + minus_one) % period) for lane, value in error)

    def unweighted(self, log: int, age: int) -> int:
        """The packed value of a spectrum, from the logarithm of its entry on a diagonal."""
        return self.sums.exp[log - self.diagonals.weights[age] + self.diagonals.period]

    def inverse_transform(self, spectrum: list[int]) -> Terms:
        """The error with these n values."""
        arithmetic = self.diagonals.arithmetic
        logs = np.array([self.sums.log[value] for value in spectrum])
        values = arithmetic.total(arithmetic.labels[logs[:, None] + self._inverse_logs])
        lanes = values.nonzero()[0]
        return tuple(zip(lanes.tolist(), arithmetic.logs[values[lanes]].tolist()))

    def ends_lightly(self, error: Terms) -> bool:
        """Whether the last values of this error's spectrum point clearly to a lighter one."""
        length = self.diagonals.length
        spectrum = [self.sums.term(error, m) for m in range(length)]
        for count in range(length - 1, 0, -2):
            lighter = self.sums.lightest(spectrum[-count:], ())
            if lighter is None or len(lighter) >= len(error):
                continue
            if self.evidence.of_guess(lighter, (), count) >= self.evidence.margin_bits:
                return True
        return False

    def could_deceive(self, error: Terms) -> bool:
        """Whether its first values fit another error, on lanes that a burst could afford."""
        checks = self.diagonals.checks
        if len(error) <= (radius := checks // 2):
            return False
        values = [self.sums.term(error, m) for m in range(checks)]
        others = (self.sums.lightest(values[: checks - steps], ()) for steps in range(radius + 1))
        return any(
            other is not None and len(other) + steps <= radius for steps, other in enumerate(others)
        )

    def from_labels(self, errors: Labels) -> list[Terms]:
        diagonals = self.diagonals
        logs = (diagonals.arithmetic.logs[errors] + diagonals.scales) % diagonals.period
        return [
            tuple((lane, log) for lane, log in enumerate(row) if labels[lane])
            for row, labels in zip(logs.tolist(), errors.tolist())
        ]

    def to_labels(self, errors: list[Terms]) -> Labels:
        diagonals = self.diagonals
        result = np.zeros((len(errors), diagonals.length), diagonals.arithmetic.dtype)
        steps = np.repeat(np.arange(len(errors)), np.fromiter(map(len, errors), np.intp))
        terms = np.fromiter(chain.from_iterable(chain.from_iterable(errors)), np.intp)
        lanes, values = terms.reshape(-1, 2).T
        result[steps, lanes] = diagonals.labels(values - diagonals.scales[lanes])
        return result


def _newton_basis(diagonals: Diagonals) -> Labels:
    """Column m holds the coefficients of (x - 1)(x - root)...(x - root^(m - 1))."""
    arithmetic, checks = diagonals.arithmetic, diagonals.checks
    basis = np.zeros((checks, checks), arithmetic.dtype)
    basis[0, 0] = 1
    for m, node in enumerate(diagonals.labels(diagonals.root * np.arange(checks - 1))):
        scaled = arithmetic.multiply(basis[:, m], node)
        basis[:, m + 1] = arithmetic.subtract(np.roll(basis[:, m], 1), scaled)
    return basis
