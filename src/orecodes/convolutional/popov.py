"""Polynomial matrices in Popov form, the canonical basis of a module over F_q[t].

A row's pivot is its rightmost entry of greatest degree. In Popov form each pivot is monic and
has a higher degree than the rest of its column.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from orecodes.fields.rational.polynomials import Polynomial, Polynomials

Matrix = list[list[Polynomial]]


class Kernel(NamedTuple):
    basis: Matrix
    """The polynomial rows orthogonal to the matrix: minimal basic, by degree and then pivot."""
    right_inverse: Matrix
    """Of least degree, if the matrix is basic."""


def kernel(ring: Polynomials, matrix: Sequence[Sequence[Polynomial]], width: int) -> Kernel:
    """Reduce [matrix^T | I], taking pivots on the left wherever that part is nonzero."""
    widths = max(len(matrix), 1), width
    columns = (ring.interleave([row[j] for row in matrix]) for j in range(width))
    reduced = _popov(((left, ring.one.left_shift(j)) for j, left in enumerate(columns)), widths)
    parts: tuple[Matrix, Matrix] = [], []
    for (side, _), row in sorted(reduced.items()):
        parts[side].append(ring.deinterleave(row[1], width))
    inverse, basis = parts
    return Kernel(sorted(basis, key=row_degree), [list(column) for column in zip(*inverse)])


def row_degree(row: Sequence[Polynomial]) -> int:
    return max(entry.degree() for entry in row)


# Each side of a row is one polynomial, with the entries' coefficients interleaved. Its leading
# term is then the pivot's, and a row operation is one call to FLINT.
_Row = tuple[Polynomial, Polynomial]
_Place = tuple[int, int]  # side and column


def _popov(rows: Iterable[_Row], widths: tuple[int, int]) -> dict[_Place, _Row]:
    """Mulders and Storjohann's reduction of independent rows, keyed by pivot."""
    by_pivot: dict[_Place, _Row] = {}
    pending = deque(rows)
    # Rows take turns, a step each. Finishing one at a time makes the right sides swell.
    while pending:
        row = pending.popleft()
        side = int(row[0].is_zero())
        pivot = side, row[side].degree() % widths[side]
        holder = by_pivot.get(pivot)
        if holder is None or _degrees(row) < _degrees(holder):
            by_pivot[pivot] = _monic(row, side)
            if holder is None:
                continue
            row = holder
        pending.append(_without_term(row, side, row[side].degree(), by_pivot[pivot], widths))

    leading = {place: row[place[0]].degree() for place, row in by_pivot.items()}
    for pivot, row in by_pivot.items():
        for side in (0, 1):
            lowest = min((term for (s, _), term in leading.items() if s == side), default=inf)
            term = row[side].degree() - (side == pivot[0])
            while term >= lowest:
                place = side, term % widths[side]
                if term >= leading.get(place, inf) and row[side][term] != 0:
                    row = _without_term(row, side, term, by_pivot[place], widths)
                term -= 1
        by_pivot[pivot] = row
    return by_pivot


def _degrees(row: _Row) -> tuple[int, int]:
    return row[0].degree(), row[1].degree()


def _monic(row: _Row, side: int) -> _Row:
    scale = ~row[side].leading_coefficient()
    return row[0] * scale, row[1] * scale


def _without_term(row: _Row, side: int, term: int, by: _Row, widths: tuple[int, int]) -> _Row:
    """Cancel one term with a multiple of the monic row whose pivot is in its column."""
    scale, degree = row[side][term], (term - by[side].degree()) // widths[side]
    left = row[0] - (by[0] * scale).left_shift(degree * widths[0])
    return left, row[1] - (by[1] * scale).left_shift(degree * widths[1])
