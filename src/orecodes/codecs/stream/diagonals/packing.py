"""Vectors over F_q as single Python integers, which add in one operation or a few.

Each base-p digit of a symbol gets its own bits. In odd characteristic one of them is spare, to
show where a sum has reached p.
"""

import operator
from collections.abc import Callable

import numpy as np

from orecodes.fields.arrays import LabelArithmetic, Labels

Adder = Callable[[int, int], int]


class Packing:
    """`exp[log[x] + log[y]]` is the product of two packed symbols, zero included."""

    def __init__(self, arithmetic: LabelArithmetic) -> None:
        field = arithmetic.field
        self._prime, self._digits = prime, digits = field.characteristic, field.degree
        self._digit_bits = width = 1 if prime == 2 else prime.bit_length() + 1
        places = np.arange(digits)
        spread = np.arange(field.order)[:, None] // prime**places % prime << width * places
        dtype = np.min_scalar_type(2 ** (width * digits) - 1).newbyteorder("<")
        self._symbols: Labels = spread.sum(axis=1).astype(dtype)
        self.symbol_bits = 8 * dtype.itemsize
        self.exp: list[int] = self._symbols[arithmetic.labels].tolist()
        self.log: dict[int, int] = dict(zip(self._symbols.tolist(), arithmetic.logs.tolist()))
        self.minus_one = int(arithmetic.logs[prime - 1])

    def to_bytes(self, labels: Labels) -> bytes:
        return self._symbols.take(labels).tobytes()

    def pack(self, labels: Labels) -> int:
        return int.from_bytes(self.to_bytes(labels), "little")

    def adder(self, symbols: int) -> Adder:
        """Addition of vectors of at most this many symbols."""
        if self._prime == 2:
            return operator.xor
        prime, spare = self._prime, self._digit_bits - 1
        symbol: int = sum(1 << self._digit_bits * place for place in range(self._digits))
        ones: int = symbol * ((1 << symbols * self.symbol_bits) // ((1 << self.symbol_bits) - 1))
        excess: int = ones * (2**spare - prime)

        def add(left: int, right: int) -> int:
            total = left + right
            return total - ((total + excess) >> spare & ones) * prime

        return add
