"""The diagonals of a stream's spectrum, each of which is a Reed-Solomon word.

Step s has the spectrum Y[s][m] = sum_j y[s][j] scale_j root^(jm), and diagonal c has the syndromes
sum_m weight_m root^(im) Y[c - m][m], for i below n - k. docs/mathematics.md gives the proof.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orecodes.codes.bch import SkewBCHCode
from orecodes.convolutional.code import ConvolutionalCode
from orecodes.fields.arrays import LabelArithmetic, Labels, LinearMap, label_arithmetic
from orecodes.fields.arrays.sequences import taps_of
from orecodes.fields.rational import RationalFunction

_SYMBOLS_AT_ONCE = 2**17


@dataclass(frozen=True)
class Diagonals:
    """The structure in one direction of time. Field elements are given by their logarithms."""

    arithmetic: LabelArithmetic
    length: int
    checks: int
    root: int
    weights: tuple[int, ...]
    """n of them, or n + 1, where the last meets a step whose whole spectrum is already known."""
    first_power: int
    """scale_j is root^(j first_power)."""
    growth: int
    """An error with no syndromes repeats every n steps, times this factor."""

    @property
    def span(self) -> int:
        """The steps that a diagonal crosses."""
        return len(self.weights)

    @cached_property
    def period(self) -> int:
        return self.arithmetic.field.order - 1

    @cached_property
    def minus_one(self) -> int:
        return int(self.arithmetic.logs[self.arithmetic.field.characteristic - 1])

    @cached_property
    def scales(self) -> Labels:
        return self.root * self.first_power * np.arange(self.length) % self.period

    @cached_property
    def transform(self) -> Labels:
        """Entry [j, m] is the label that a one on lane j puts on the diagonal m steps later."""
        logs = self.powers(self.length, self.span) + self.scales[:, None] + self.weights
        return self.labels(logs)

    def powers(self, rows: int, columns: int) -> Labels:
        """Entry [i, j] is the logarithm of root^(ij)."""
        return self.root * np.outer(np.arange(rows), np.arange(columns)) % self.period

    def labels(self, logs: Labels) -> Labels:
        """For any logarithms of nonzero elements."""
        return self.arithmetic.labels[logs % self.period]

    def backwards(self) -> "Diagonals":
        """The structure of the same stream with its steps in reverse order."""
        return replace(
            self,
            root=-self.root % self.period,
            weights=self.weights[::-1],
            first_power=1 - self.span - self.first_power,
            growth=-self.growth % self.period,
        )

    def syndromes(self, stream: Labels) -> Labels:
        """A row for each diagonal that meets the stream."""
        reach, dtype = self.span - 1, self.arithmetic.dtype
        result = np.empty((len(stream) + reach, self.checks), dtype)
        rows = max(_SYMBOLS_AT_ONCE // self.span, 4 * self.span)
        for start in range(0, len(result), rows):
            earliest = max(start - reach, 0)
            spectra = self._spectra(stream[earliest : start + rows])
            sheared = np.zeros((self.span, len(spectra) + reach), dtype)
            for age, values in enumerate(spectra.T):
                sheared[age, age : age + len(values)] = values
            result[start : start + rows] = self._power_sums(sheared.T[start - earliest :][:rows])
        return result

    @cached_property
    def _spectra(self) -> LinearMap:
        return self.arithmetic.linear_map(self.transform)

    @cached_property
    def _power_sums(self) -> LinearMap:
        return self.arithmetic.linear_map(self.labels(self.powers(self.span, self.checks)))


def diagonals_of(
    code: SkewBCHCode[RationalFunction], structure: ConvolutionalCode
) -> Diagonals | None:
    """The code's structure, which it has if sigma scales t and alpha has degree 1."""
    field, length = structure.field, code.length
    zeta, alpha = code.sigma(field.gen) / field.gen, code.sigma(code.alpha, code.offset)
    if zeta.degree != 0 or alpha.degree != 1:
        return None
    pole = -alpha.denominator[0]
    if len(alpha.denominator) > 1:
        # Sigma fixes this product of the denominator's conjugates, so the checks keep their kernel.
        alpha *= field.gen**length - field.from_coefficients([pole**length])
    arithmetic = label_arithmetic(field.base)
    root, pole_log, *logs = arithmetic.logs[
        [field.base.to_int(c) for c in (*zeta.numerator, pole, *alpha.numerator)]
    ].tolist()
    first = next(power for power, c in enumerate(alpha.numerator) if c)
    growth = -length * pole_log % (field.base.order - 1)
    found = Diagonals(
        arithmetic, length, code.distance - 1, root, tuple(logs[first:]), first, growth
    )
    # These n - k checks are independent, so they are the code's if its generator meets them.
    rows = taps_of(structure.generator_matrix).transpose(1, 0, 2)
    spaced = np.pad(rows, ((0, 0), (0, found.span), (0, 0))).reshape(-1, length)
    return None if found.syndromes(spaced.astype(arithmetic.dtype)).any() else found
