"""Arithmetic on NumPy arrays of labels, for fields of up to 2^16 elements."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orecodes.fields.finite import FiniteField
from orecodes.fields.tables import TableField
from orecodes.limits import MAX_TABLE_FIELD_ORDER

Labels = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
LinearMap = Callable[[Labels], Labels]

_MAX_TABLE_BYTES = 2**26
_PRODUCTS_AT_ONCE = 2**17


def label_dtype(field: FiniteField) -> np.dtype[np.integer[Any]]:
    return np.min_scalar_type(field.order - 1)


@lru_cache(maxsize=16)
def label_arithmetic(field: FiniteField) -> "LabelArithmetic":
    if not isinstance(field, TableField):
        raise ValueError(
            f"the field must have at most {MAX_TABLE_FIELD_ORDER} elements, got {field}"
        )
    return _Binary(field) if field.characteristic == 2 else _Odd(field)


class LabelArithmetic:
    """Elementwise operations broadcast as NumPy's do. Dividing by zero gives junk, not an error."""

    def __init__(self, field: TableField) -> None:
        self.field, self.dtype = field, label_dtype(field)
        tables = field._logarithms
        self.logs, self.labels = tables.logs.astype(np.intp), tables.labels.astype(self.dtype)
        self._inverses = self.labels[-self.logs % tables.period]
        self._frobenius: dict[int, Labels] = {}

    def add(self, left: Labels, right: Labels) -> Labels:
        raise NotImplementedError

    def negate(self, values: Labels) -> Labels:
        raise NotImplementedError

    def total(self, values: Labels) -> Labels:
        """The sum along the first axis."""
        raise NotImplementedError

    def linear_map(self, matrix: Labels) -> LinearMap:
        """Prepare `rows -> matmul(rows, matrix)` for many long calls."""
        raise NotImplementedError

    def subtract(self, left: Labels, right: Labels) -> Labels:
        return self.add(left, self.negate(right))

    def multiply(self, left: Labels, right: Labels) -> Labels:
        return self.labels.take(self.logs.take(left) + self.logs.take(right))

    def invert(self, values: Labels) -> Labels:
        return self._inverses.take(values)

    def frobenius(self, values: Labels, power: int) -> Labels:
        field, power = self.field, power % self.field.degree
        if power not in self._frobenius:
            images = self.labels[self.logs * field.characteristic**power % (field.order - 1)]
            images[0] = 0
            self._frobenius[power] = images
        return self._frobenius[power].take(values)

    def matmul(self, rows: Labels, matrix: Labels) -> Labels:
        product = np.empty((len(rows), matrix.shape[1]), self.dtype)
        step = max(_PRODUCTS_AT_ONCE // max(matrix.size, 1), 1)
        for start in range(0, len(rows), step):
            terms = self.multiply(rows[start : start + step].T[:, :, None], matrix[:, None, :])
            product[start : start + step] = self.total(terms)
        return product

    def _digit_images(self, matrix: Labels) -> Labels:
        """Entry [i, d] is row i times a^d: the image of one digit of one input."""
        powers = self.field.characteristic ** np.arange(self.field.degree)
        return self.multiply(matrix[:, None, :], powers[:, None])


class _Binary(LabelArithmetic):
    def add(self, left: Labels, right: Labels) -> Labels:
        return left ^ right

    def negate(self, values: Labels) -> Labels:
        return values

    def total(self, values: Labels) -> Labels:
        result: Labels = np.bitwise_xor.reduce(values, axis=0)
        return result

    def linear_map(self, matrix: Labels) -> LinearMap:
        """One gather of a whole packed row for each byte of input."""
        degree, (inputs, outputs) = self.field.degree, matrix.shape
        padding = -outputs % (8 // self.dtype.itemsize)
        images = self._digit_images(np.pad(matrix, ((0, 0), (0, padding)))).view(np.uint64)
        bits = 8 if images.nbytes // min(degree, 8) * 256 <= _MAX_TABLE_BYTES else 4
        shifts = range(0, degree, bits)
        tables = [
            (lane, shift, _xor_span(images[lane, shift : shift + bits]))
            for lane in range(inputs)
            for shift in shifts
        ]

        def apply(rows: Labels) -> Labels:
            packed = np.zeros((len(rows), images.shape[2]), np.uint64)
            for lane, shift, table in tables:
                digits = rows[:, lane] if degree <= bits else rows[:, lane] >> shift & 2**bits - 1
                packed ^= table.take(digits, axis=0)
            return packed.view(self.dtype)[:, :outputs]

        return apply


def _xor_span(images: NDArray[np.uint64]) -> NDArray[np.uint64]:
    table = np.zeros_like(images[:1])
    for image in images:
        table = np.concatenate([table, table ^ image])
    return table


class _Odd(LabelArithmetic):
    def __init__(self, field: TableField) -> None:
        super().__init__(field)
        self._zech = field._logarithms.zech()
        self._negatives = self.labels[self.logs + field._logarithms.minus_one]
        self._places = field.characteristic ** np.arange(field.degree)

    @cached_property
    def _digits(self) -> NDArray[np.float64]:
        """As floats, for a fast matrix product. No sum here comes near 2^53, so it is exact."""
        labels = np.arange(self.field.order)[:, None]
        return (labels // self._places % self.field.characteristic).astype(np.float64)

    def _collect(self, digits: NDArray[np.float64]) -> Labels:
        reduced = digits.astype(np.int64) % self.field.characteristic
        result: Labels = (reduced @ self._places).astype(self.dtype)
        return result

    def add(self, left: Labels, right: Labels) -> Labels:
        logs = self.logs.take(left)
        return self.labels.take(logs + self._zech.take(self.logs.take(right) - logs))

    def negate(self, values: Labels) -> Labels:
        return self._negatives.take(values)

    def total(self, values: Labels) -> Labels:
        return self._collect(self._digits.take(values, axis=0).sum(axis=0))

    def linear_map(self, matrix: Labels) -> LinearMap:
        """One matrix product over the prime field."""
        degree, (inputs, outputs) = self.field.degree, matrix.shape
        if matrix.size * degree**2 * 8 > _MAX_TABLE_BYTES:
            return lambda rows: self.matmul(rows, matrix)
        expanded = self._digits[self._digit_images(matrix)].reshape(inputs * degree, -1)

        def apply(rows: Labels) -> Labels:
            digits = self._digits.take(rows, axis=0).reshape(len(rows), inputs * degree)
            return self._collect((digits @ expanded).reshape(len(rows), outputs, degree))

        return apply
