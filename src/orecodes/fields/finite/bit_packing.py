"""Vectors over GF(2^m) packed into one integer, m bits to an entry, lowest entry first."""

from collections.abc import Iterable, Sequence

from orecodes.fields.finite.field import FiniteField, FiniteFieldElement
from orecodes.fields.integers import from_digits


def pack(values: Iterable[FiniteFieldElement], degree: int) -> int:
    return from_digits((value._to_label() for value in values), 1 << degree)


def bit_images(field: FiniteField, column: Sequence[FiniteFieldElement]) -> list[int]:
    """The packed products of a column with 1, a, a^2, ...: its image for each bit of a label."""
    degree = field.degree
    tops = from_digits([1 << degree - 1] * len(column), 1 << degree)
    wrap = from_digits(field._modulus[:-1], 2)
    images = [pack(column, degree)]
    while len(images) < degree:
        carries = images[-1] & tops
        images.append((images[-1] ^ carries) << 1 ^ (carries >> degree - 1) * wrap)
    return images
