"""Exact linear algebra over any `Field`. A matrix is a sequence of rows."""

from collections.abc import Iterable, Sequence

from orecodes.protocols import E, Field


def trim(coefficients: list[E]) -> list[E]:
    """Drop trailing zeros, in place."""
    while coefficients and coefficients[-1].is_zero():
        coefficients.pop()
    return coefficients


def nonzero_positions(vector: Sequence[E]) -> list[int]:
    return [position for position, value in enumerate(vector) if not value.is_zero()]


def unit_vectors(field: Field[E], positions: Iterable[int], length: int) -> list[list[E]]:
    return [[field.one if j == p else field.zero for j in range(length)] for p in positions]


def transpose(rows: Sequence[Sequence[E]]) -> list[list[E]]:
    return [list(column) for column in zip(*rows)]


def row_reduce(field: Field[E], rows: Iterable[Sequence[E]]) -> dict[int, list[E]]:
    """The nonzero rows of the reduced echelon form, keyed by their ascending pivot columns."""
    echelon: dict[int, list[E]] = {}
    for row in rows:
        for pivot, pivot_row in echelon.items():
            row = _eliminate(row, pivot, pivot_row)
        if support := nonzero_positions(row):
            pivot = support[0]
            scale = field.one / row[pivot]
            new = [value if value.is_zero() else value * scale for value in row]
            echelon = {p: _eliminate(old, pivot, new) for p, old in echelon.items()}
            echelon[pivot] = new
    return dict(sorted(echelon.items()))


def _eliminate(row: Sequence[E], pivot: int, pivot_row: Sequence[E]) -> list[E]:
    scale = row[pivot]
    if scale.is_zero():
        return list(row)
    return [a if b.is_zero() else a - scale * b for a, b in zip(row, pivot_row)]


def invert(field: Field[E], matrix: Sequence[Sequence[E]]) -> list[list[E]]:
    size = len(matrix)
    identity = unit_vectors(field, range(size), size)
    echelon = row_reduce(field, [[*row, *unit] for row, unit in zip(matrix, identity)])
    if list(echelon) != list(range(size)):
        raise ZeroDivisionError("the matrix is singular")
    return [row[size:] for row in echelon.values()]


def invert_circulant(field: Field[E], row: Sequence[E]) -> list[E] | None:
    """The first row of a circulant matrix's inverse, or None if it is singular.

    That is an inverse modulo X^n - 1, which Euclid finds in n^2 steps rather than n^3.
    """
    size, zero = len(row), field.zero
    dividend, divisor = [-field.one, *[zero] * (size - 1), field.one], trim(list(row))
    earlier: list[E] = []
    cofactor = [field.one]
    while len(divisor) > 1:
        inverse = field.one / divisor[-1]
        while (shift := len(dividend) - len(divisor)) >= 0:
            scale = dividend[-1] * inverse
            earlier += [zero] * (shift + len(cofactor) - len(earlier))
            for target, source in ((dividend, divisor), (earlier, cofactor)):
                for degree, value in enumerate(source, shift):
                    target[degree] = target[degree] - scale * value
            trim(dividend)
        dividend, divisor, earlier, cofactor = divisor, dividend, cofactor, earlier
    if not divisor:
        return None
    inverse = field.one / divisor[0]
    return [value * inverse for value in cofactor] + [zero] * (size - len(cofactor))
