"""The powers of a primitive element of a small field, from which its tables are made."""

from itertools import count

import numpy as np
from numpy.typing import NDArray

from orecodes.fields.contexts import prime_polynomial_context
from orecodes.fields.integers import small_prime_factors, to_digits


class Logarithms:
    """Labels and logarithms that need no test for zero.

    With `period` = q - 1, the logarithm of zero is 2 * period, and `labels` is zero from there
    on. So `labels[logs[x] + logs[y]]` is the product of any two labels.
    """

    def __init__(self, prime: int, modulus: tuple[int, ...]) -> None:
        powers = _powers(prime, modulus)
        self.period = period = len(powers)
        self.labels = np.concatenate([powers, powers, np.zeros(2 * period + 1, np.int64)])
        self.logs = np.full(period + 1, 2 * period)
        self.logs[powers] = np.arange(period)
        self.minus_one = int(self.logs[prime - 1])
        self._prime = prime

    def zech(self) -> NDArray[np.int64]:
        """A table with `labels[x + zech[y - x]]` the sum of the elements with logarithms x, y."""
        period, powers = self.period, self.labels[: self.period]
        plus_one = self.logs[powers - powers % self._prime + (powers + 1) % self._prime]
        y_is_zero, x_is_zero = np.zeros(period + 1, np.int64), np.arange(-2 * period, -period)
        return np.concatenate([plus_one, y_is_zero, x_is_zero, plus_one])


def _powers(prime: int, modulus_digits: tuple[int, ...]) -> NDArray[np.int64]:
    ring, degree = prime_polynomial_context(prime), len(modulus_digits) - 1
    modulus, period = ring(list(modulus_digits)), prime**degree - 1
    cofactors = [period // factor for factor in small_prime_factors(period)]
    candidates = (ring([*to_digits(label, prime, degree)]) for label in count(1))
    primitive = next(
        g for g in candidates if not any(g.pow_mod(e, modulus).is_one() for e in cofactors)
    )
    products = [primitive.left_shift(i) % modulus for i in range(degree)]
    step = np.array([[int(product[j]) for j in range(degree)] for product in products])
    digits = np.eye(1, degree, dtype=np.int64)
    while len(digits) < period:
        digits = np.concatenate([digits, digits @ step % prime])
        step = step @ step % prime
    labels: NDArray[np.int64] = digits[:period] @ prime ** np.arange(degree)
    return labels
