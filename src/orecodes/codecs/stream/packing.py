"""Short vectors over F_q as Python integers, whose operations cost a tenth of a NumPy call."""

from collections.abc import Callable, Sequence
from operator import xor
from typing import Any

import numpy as np

from orecodes.fields.arrays import LabelArithmetic, Labels

# A vector in the form that is quickest to scale: its bytes, or an array of its logarithms.
Prepared = Any


class Packing:
    """Vectors of up to `length` symbols, each `bits` wide, the first in the lowest bits.

    A symbol is its label, except that in odd characteristic each digit has a spare bit for
    carries. Scalars are logarithms, or sums of two. `add_multiple(u, prepared(v), e)` is
    u + g^e v, where g is the base of `logs`.
    """

    def __init__(self, arithmetic: LabelArithmetic, length: int) -> None:
        field = arithmetic.field
        prime, places = field.characteristic, np.arange(field.degree)
        digit_bits = 1 if prime == 2 else prime.bit_length() + 1
        self.dtype = np.min_scalar_type(2 ** (digit_bits * field.degree) - 1).newbyteorder("<")
        self.size: int = self.dtype.itemsize
        self.bits, self.mask = 8 * self.size, 256**self.size - 1
        labels = np.arange(field.order, dtype=arithmetic.dtype)
        digits = labels[:, None] // prime**places % prime
        self._symbols: Labels = (digits << digit_bits * places).sum(axis=1).astype(self.dtype)
        self._plain = prime == 2 or field.degree == 1

        nonzero = self._symbols[1:].tolist()
        cancelling = arithmetic.negate(arithmetic.invert(labels[1:]))
        self.logs: dict[int, int] = dict(zip(nonzero, arithmetic.logs[1:].tolist()))
        # The logarithm of -1/c: what scales a vector that starts with c to cancel a leading 1.
        self.cancelling: dict[int, int] = dict(zip(nonzero, arithmetic.logs[cancelling].tolist()))
        self.powers: list[int] = 2 * self._symbols[arithmetic.labels[: field.order - 1]].tolist()

        self.add: Callable[[int, int], int] = xor
        if prime != 2:
            ones = np.full(length, (1 << digit_bits * places).sum(), self.dtype)
            self.add = _digit_adder(prime, int.from_bytes(ones.tobytes(), "little"))
        self.prepared: Callable[[int], Prepared]
        self.add_multiple: Callable[[int, Prepared, int], int]
        if self.size == 1:
            self._scale_by_translation(arithmetic)
        else:
            self._scale_by_gathering(arithmetic)

    def _scale_by_translation(self, arithmetic: LabelArithmetic) -> None:
        order, add, from_bytes = arithmetic.field.order, self.add, int.from_bytes
        products = arithmetic.multiply(arithmetic.labels[: order - 1, None], np.arange(order))
        images = np.zeros((order - 1, 256), np.uint8)
        images[:, self._symbols] = self._symbols[products]
        tables = 2 * [image.tobytes() for image in images]

        def prepared(vector: int) -> bytes:
            return vector.to_bytes(vector.bit_length() + 7 >> 3, "little")

        def xor_multiple(vector: int, other: bytes, log: int) -> int:
            return vector ^ from_bytes(other.translate(tables[log]), "little")

        def add_multiple(vector: int, other: bytes, log: int) -> int:
            return add(vector, from_bytes(other.translate(tables[log]), "little"))

        self.prepared, self.add_multiple = prepared, xor_multiple if add is xor else add_multiple

    def _scale_by_gathering(self, arithmetic: LabelArithmetic) -> None:
        period, add, from_bytes = arithmetic.field.order - 1, self.add, int.from_bytes
        logs, powers = arithmetic.logs.astype(np.intp), self._symbols[arithmetic.labels]
        # Symbols of two bytes are few enough to index a table themselves.
        direct = self.size == 2
        if direct:
            logs = logs.take(self.labels_of(np.arange(int(self._symbols[-1]) + 1)))

        def prepared(vector: int) -> Labels:
            symbols = self._unpacked(vector)
            return logs.take(symbols if direct else self.labels_of(symbols))

        def add_multiple(vector: int, other: Labels, log: int) -> int:
            return add(vector, from_bytes(powers[log % period :].take(other).tobytes(), "little"))

        self.prepared, self.add_multiple = prepared, add_multiple

    def _unpacked(self, vector: int) -> Labels:
        count = -(-vector.bit_length() // self.bits)
        return np.frombuffer(vector.to_bytes(count * self.size, "little"), self.dtype)

    def symbols_in(self, vector: int) -> Sequence[int]:
        """Up to the last that is not zero."""
        if self.size == 1:
            return vector.to_bytes(vector.bit_length() + 7 >> 3, "little")
        return list(self._unpacked(vector).tolist())

    def bytes_of(self, labels: Labels) -> bytes:
        return self._symbols.take(labels).tobytes()

    def pack(self, labels: Labels) -> int:
        return int.from_bytes(self.bytes_of(labels), "little")

    def labels_of(self, symbols: Labels) -> Labels:
        return symbols if self._plain else self._symbols.searchsorted(symbols)


def _digit_adder(prime: int, ones: int) -> Callable[[int, int], int]:
    """Adds all digits at once. The bias carries into the spare bit of those that reach p."""
    top = prime.bit_length()
    bias = ones * ((1 << top) - prime)

    def add(left: int, right: int) -> int:
        total = left + right
        return total - ((total + bias) >> top & ones) * prime

    return add
