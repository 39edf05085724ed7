"""GF(2^m) beyond the reach of tables, on Python's integers.

An element is held *spread*: one byte for each coefficient. An integer product then multiplies
two polynomials with no carries, and the low bit of each byte is the coefficient. A whole sum of
products can be XORed together before it is reduced once.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import compress, cycle
from operator import xor
from typing import Any

from orecodes.fields.bits import bit_images, pack
from orecodes.fields.finite import FiniteCapabilities, FiniteField, FiniteFieldElement
from orecodes.fields.integers import from_digits
from orecodes.fields.words import (
    MAX_WORD_DEGREE,
    Multiplier,
    Words,
    apply_linear,
    bits_from_words,
    words_from_bits,
)
from orecodes.protocols import Automorphism

# A byte must be able to count the products that fall on one coefficient.
MAX_BINARY_DEGREE = 255
_MAX_PREPARED_BITS = 2**28
_SHORTEST_ARRAY = 5

_TO_BYTES = bytes.maketrans(b"01", b"\0\1")
_TO_TEXT = bytes.maketrans(b"\0\1", b"01")


def _spread(label: int) -> int:
    return int.from_bytes(format(label, "b").encode().translate(_TO_BYTES))


class BinaryElement(FiniteFieldElement):
    __slots__ = ("_value",)
    _field: "BinaryField"

    def __init__(self, field: "BinaryField", value: int) -> None:
        self._field = field
        self._value = value

    def is_zero(self) -> bool:
        return not self._value

    def _add(self, other: "BinaryElement") -> "BinaryElement":
        return BinaryElement(self._field, self._value ^ other._value)

    _subtract = _add

    def _multiply(self, other: "BinaryElement") -> "BinaryElement":
        return self._field._reduce(self._value * other._value)

    def __neg__(self) -> "BinaryElement":
        return self

    def _inverse(self) -> "BinaryElement":
        low, high, cofactor, other = self._to_label(), self._field._modulus_label, 1, 0
        while low != 1:
            shift = low.bit_length() - high.bit_length()
            if shift < 0:
                low, high, cofactor, other, shift = high, low, other, cofactor, -shift
            low ^= high << shift
            cofactor ^= other << shift
        return self._field._from_label(cofactor)

    def _power(self, exponent: int) -> "BinaryElement":
        power = self._field._from_label(1)
        for bit in format(exponent % (self._field.order - 1), "b"):
            power = power._multiply(power)
            if bit == "1":
                power = power._multiply(self)
        return power

    def _frobenius(self, power: int) -> "BinaryElement":
        if power == 1:
            return self._multiply(self)
        images = self._field._frobenius_images[power]
        return BinaryElement(self._field, reduce(xor, compress(images, self._bits()), 0))

    def _bits(self) -> bytes:
        return self._value.to_bytes(self._field._degree, "little")

    def _to_label(self) -> int:
        return int(self._value.to_bytes(self._field._degree).translate(_TO_TEXT), 2)


class BinaryField(FiniteField):
    def __init__(
        self, prime: int, modulus: tuple[int, ...], rebuild: Callable[..., object]
    ) -> None:
        super().__init__(prime, modulus, rebuild)
        self._degree = degree = len(modulus) - 1
        self._modulus_label = from_digits(modulus, 2)
        self._width, self._mask = 8 * degree, _spread(self.order - 1)
        quotient, rest = 0, 1 << 2 * degree
        while (shift := rest.bit_length() - degree - 1) >= 0:
            quotient, rest = quotient | 1 << shift, rest ^ self._modulus_label << shift
        # Barrett's constants, the modulus and a^2m over it, without their leading terms.
        self._tail = _spread(self._modulus_label) & self._mask
        self._reciprocal = _spread(quotient) & self._mask
        self._kernels: dict[int, _BinaryCapabilities] = {}

    def _from_label(self, label: int) -> BinaryElement:
        return BinaryElement(self, _spread(label))

    def _reduce(self, product: int) -> BinaryElement:
        high = product >> self._width & self._mask
        quotient = (high ^ high * self._reciprocal >> self._width) & self._mask
        return BinaryElement(self, (product ^ quotient * self._tail) & self._mask)

    def _unpack(self, packed: int, count: int) -> list[int]:
        degree, read = self._degree, int.from_bytes
        bits = format(packed, f"0{count * degree}b").encode().translate(_TO_BYTES)
        stops = range(count * degree, 0, -degree)
        return [read(bits[stop - degree : stop]) for stop in stops]

    @cached_property
    def _frobenius_images(self) -> list[list[int]]:
        """Entry [i][j] is (a^j)^(2^i), spread."""
        images = [[1 << 8 * j for j in range(self._degree)]]
        while len(images) < self._degree:
            images.append([self._reduce(value * value)._value for value in images[-1]])
        return images

    def _capabilities(self, sigma: Automorphism[Any], power: int) -> "_BinaryCapabilities":
        if power not in self._kernels:
            self._kernels[power] = _BinaryCapabilities(sigma, self, power)
        return self._kernels[power]


Row = Sequence[BinaryElement]


class _BinaryCapabilities(FiniteCapabilities[BinaryElement]):
    """Both sigma and a matrix are linear in the bits of a label: XOR the images of those bits."""

    def __init__(self, sigma: Automorphism[BinaryElement], field: BinaryField, power: int) -> None:
        super().__init__(sigma, field)
        self._field, self._power, self._order = field, power, sigma.order

    def dot(self, left: Row, right: Row) -> BinaryElement:
        total = 0
        for a, b in zip(left, right):
            total ^= a._value * b._value
        return self._field._reduce(total)

    def linear_map(self, rows: Sequence[Row]) -> Callable[[Row], list[BinaryElement]]:
        field = self._field
        if not rows or len(rows) * len(rows[0]) * field.degree**2 > _MAX_PREPARED_BITS:
            return super().linear_map(rows)
        images = [image for column in zip(*rows) for image in bit_images(field, column)]

        def apply(vector: Row) -> list[BinaryElement]:
            bits = b"".join([value._bits() for value in vector])
            spread = field._unpack(reduce(xor, compress(images, bits), 0), len(rows))
            return [BinaryElement(field, value) for value in spread]

        return apply

    @cached_property
    def _orbits(self) -> list[int]:
        """For each bit of a label, all its conjugates, packed."""
        field, degree = self._field, self._field.degree
        rows = [field._frobenius_images[self._power * i % degree] for i in range(self._order)]
        return [pack([BinaryElement(field, v) for v in orbit], degree) for orbit in zip(*rows)]

    def conjugates(self, value: BinaryElement, count: int, start: int = 0) -> list[BinaryElement]:
        return [BinaryElement(self._field, v) for v in self._spread_conjugates(value, count, start)]

    def _spread_conjugates(self, value: BinaryElement, count: int, start: int) -> list[int]:
        degree = self._field._degree
        orbit = reduce(xor, compress(self._orbits, value._bits()), 0)
        twice = orbit << self._order * degree | orbit
        wanted = twice >> start % self._order * degree & (1 << count * degree) - 1
        return self._field._unpack(wanted, count)

    def left_divmod(self, f: Row, g: Row) -> tuple[list[BinaryElement], list[BinaryElement]]:
        reduced, top, order = self._field._reduce, len(g) - 1, self._order
        inverse, lower = g[top]._inverse(), [value._value for value in g[:top]]
        rest, quotient = [value._value for value in f], []
        for shift in reversed(range(len(f) - top)):
            scale = reduced(rest.pop())._multiply(inverse)
            twisted = self._spread_conjugates(scale, max(min(top, order), 1), -top)
            quotient.append(BinaryElement(self._field, twisted[0]))
            rest[shift:] = [r ^ a * b for r, a, b in zip(rest[shift:], lower, cycle(twisted))]
        return quotient[::-1], [reduced(value) for value in rest]

    def right_divmod(self, f: Row, g: Row) -> tuple[list[BinaryElement], list[BinaryElement]]:
        field = self._field
        if field._degree > MAX_WORD_DEGREE or len(g) < _SHORTEST_ARRAY:
            return super().right_divmod(f, g)
        top, size = len(g) - 1, len(f) - len(g) + 1
        rest, twisted, inverses = _words(f), [_words(g[:top])], [g[top]._inverse()]
        for _ in range(min(size, self._order) - 1):
            twisted.append(apply_linear(self._sigma_words, twisted[-1]))
            inverses.append(inverses[-1]._frobenius(self._power))
        quotient = []
        for shift in reversed(range(size)):
            phase = shift % self._order
            scale = field._from_label(int(rest[shift + top]))._multiply(inverses[phase])
            rest[shift : shift + top] ^= self._multiplier(scale._bits(), twisted[phase])
            quotient.append(scale)
        bits, read = bits_from_words(rest[:top]).tobytes(), int.from_bytes
        spread = [read(bits[i : i + 64], "little") for i in range(0, len(bits), 64)]
        return quotient[::-1], [BinaryElement(field, value) for value in spread]

    @cached_property
    def _sigma_words(self) -> Words:
        field = self._field
        return _words([BinaryElement(field, v) for v in field._frobenius_images[self._power]])

    @cached_property
    def _multiplier(self) -> Multiplier:
        powers = range(2 * self._field.degree - 1)
        return Multiplier([self._field._reduce(1 << 8 * i)._to_label() for i in powers])


def _words(values: Row) -> Words:
    return words_from_bits(b"".join([value._value.to_bytes(64, "little") for value in values]))
