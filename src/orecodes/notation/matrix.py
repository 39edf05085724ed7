"""The matrices that codes return: tuples of rows that print aligned and render as LaTeX."""

from collections.abc import Sequence
from typing import Any, SupportsIndex, TypeVar, overload

from orecodes.notation.formats import read_spec, text_of
from orecodes.notation.printing import latex, latex_text

T_co = TypeVar("T_co", covariant=True)

# The characters past which only the corners are shown: when asked to print, and unasked.
_MOST_PRINTED, _MOST_ECHOED = 100_000, 10_000
_CORNER = 3
_LONGEST_IN_CORNER = 40
_GAP = "..."
# LaTeX's matrix environments stop at this many columns.
_MOST_PMATRIX_COLUMNS = 10


class PrintedMatrix(tuple[tuple[T_co, ...], ...]):
    """A tuple of rows, each a tuple. A very large one shows only its corners.

    A format applies to each entry.

    >>> from orecodes import GF, ReedSolomonCode
    >>> checks = ReedSolomonCode(GF(8), 4, 2).check_matrix
    >>> checks
    [  a + 1,     a^2,   a, 1]
    [a^2 + 1, a^2 + a, a^2, 1]
    >>> print(f"{checks:power}")
    [a^3, a^2,   a, 1]
    [a^6, a^4, a^2, 1]
    """

    __slots__ = ()

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> tuple[T_co, ...]: ...
    @overload
    def __getitem__(self, index: slice, /) -> "PrintedMatrix[T_co]": ...
    def __getitem__(self, index: Any, /) -> Any:
        found = super().__getitem__(index)
        return PrintedMatrix(found) if isinstance(index, slice) else found

    def __format__(self, spec: str, /) -> str:
        return self._text(spec, _MOST_PRINTED)

    def __str__(self) -> str:
        return self._text("", _MOST_PRINTED)

    def __repr__(self) -> str:
        return self._text("", _MOST_ECHOED)

    def _text(self, spec: str, most: int) -> str:
        padding, powers = read_spec(spec)
        whole = cells_within(self, powers, most)
        cells = self._corners(powers) if whole is None else whole
        lines = aligned([[format(cell, padding) for cell in row] for row in cells]) or ["[]"]
        return "\n".join(lines if whole is not None else [*lines, self._caption])

    def _repr_latex_(self) -> str:
        whole = cells_within(self, False, _MOST_ECHOED)
        cells = self._corners(False) if whole is None else whole
        body = r" \\ ".join(
            " & ".join(r"\cdots" if _GAP in cell else latex(cell) for cell in row) for row in cells
        )
        if (columns := max(map(len, cells), default=0)) <= _MOST_PMATRIX_COLUMNS:
            matrix = rf"\begin{{pmatrix}}{body}\end{{pmatrix}}"
        else:
            matrix = rf"\left(\begin{{array}}{{{'c' * columns}}}{body}\end{{array}}\right)"
        return f"${matrix}$" if whole is not None else rf"${matrix}\ {latex_text(self._caption)}$"

    def _corners(self, powers: bool) -> list[list[str]]:
        return [
            [
                _GAP if i is None or j is None else _clipped(text_of(self[i][j], powers))
                for j in _ends(len(self[0]))
            ]
            for i in _ends(len(self))
        ]

    @property
    def _caption(self) -> str:
        return f"({len(self)} by {len(self[0])}, abridged: index it for the rest)"


def cells_within(
    rows: Sequence[Sequence[object]], powers: bool, most: int
) -> list[list[str]] | None:
    """The text of each entry, or None as soon as the aligned whole is too many characters."""
    cells: list[list[str]] = []
    widths = [1] * max(map(len, rows), default=0)
    size = len(rows) * len(widths) * len("0, ")
    for row in rows:
        cells.append([])
        for j, entry in enumerate(row):
            text = text_of(entry, powers)
            size += len(rows) * max(len(text) - widths[j], 0)
            if size > most:
                return None
            widths[j] = max(widths[j], len(text))
            cells[-1].append(text)
    return cells


def aligned(cells: Sequence[Sequence[str]]) -> list[str]:
    """A line for each row, with the commas one above another."""
    widths = [max(map(len, column)) for column in zip(*cells)]
    return [f"[{', '.join(map(str.rjust, row, widths))}]" for row in cells]


def _ends(count: int) -> list[int | None]:
    """The first and last few indices, with None for those between."""
    if count <= 2 * _CORNER + 1:
        return [*range(count)]
    return [*range(_CORNER), None, *range(count - _CORNER, count)]


def _clipped(text: str) -> str:
    if len(text) <= _LONGEST_IN_CORNER:
        return text
    return f"{text[: _LONGEST_IN_CORNER - len(_GAP)].rpartition(' ')[0]} {_GAP}".lstrip()
