"""Long polynomials in NumPy, against the same products in F_q(t)."""

import numpy as np
import pytest

from orecodes import GF, RationalFunctionField
from orecodes.fields.arrays import label_arithmetic
from orecodes.fields.arrays.sequences import Filter, divide_series, remainder


@pytest.mark.parametrize("order", [2, 7, 9, 256, 257, 2**12, 3**10])
@pytest.mark.parametrize("length", [3, 4, 17, 150])
def test_products_and_quotients(order, length):
    L, rng = RationalFunctionField(GF(order)), np.random.default_rng(order + length)
    arithmetic, t = label_arithmetic(L.base), L.gen

    def function(labels):
        return L.from_coefficients([L.base.from_int(label) for label in labels])

    signal = rng.integers(0, order, (length, 2)).astype(arithmetic.dtype)
    taps = rng.integers(0, order, (3, 2, 3))
    product = Filter(arithmetic, taps)(signal)
    for j in range(3):
        terms = (function(signal[:, i]) * function(taps[:, i, j]) for i in range(2))
        assert function(product[:, j]) == sum(terms)

    divisor = np.array([1, *rng.integers(0, order, 2), 1])
    quotient, rest = divide_series(arithmetic, signal, divisor)
    reduced = remainder(arithmetic, signal, divisor)
    for i in range(2):
        whole, tail = function(signal[:, i]), t ** len(quotient) * function(rest[:, i])
        assert whole == function(divisor) * function(quotient[:, i]) + tail
        assert len(((whole - function(reduced[:, i])) / function(divisor)).denominator) == 1
