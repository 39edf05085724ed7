"""Word files: one word a line, as typed, saved from a spreadsheet, or pasted from Sage."""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import BinaryIO, Generic

from orecodes.errors import NotationError
from orecodes.fields.finite import AmbiguousIntegerError, FiniteField, FiniteFieldElement
from orecodes.files.text import FileError, check_decoded, content_lines
from orecodes.protocols import E
from orecodes.validation import describe

ERASURE = "?"

_MOST_HEADINGS = 5
_COLUMN_NAME = re.compile(r"[^\W\d][\w .:()\[\]\ufffd-]*")
_FORMULA = re.compile(r"\w+\s*[\^*+/].*")
_PROSE = re.compile(r"[^\W\d_]{3}|[^\x00-\x7f]{3}")


def read_label(field: FiniteField, text: str) -> FiniteFieldElement:
    if not re.fullmatch(r"[0-9]{1,1000}(\.0)?", text):
        raise ValueError(f"expected an integer label, got {describe(text)}")
    return field.from_int(int(text.removesuffix(".0")))


class WordReader(Generic[E]):
    """Reads words of a known length, line by line. An erasure is None."""

    def __init__(
        self, read_symbol: Callable[[str], E], length: int, remark: Callable[[str], object]
    ) -> None:
        self._read_symbol, self._length, self._remark = read_symbol, length, remark

    def read(self, stream: BinaryIO, name: str) -> Iterator[tuple[int, list[E | None]]]:
        """Each word with the number of its line."""
        headings: list[FileError] = []
        started = False
        for number, line in content_lines(stream, name):
            cells = self._cells(line.lower())
            if not any(cells):
                continue
            try:
                check_decoded(line)
                word = self._word(cells, line)
            except ValueError as error:
                headings.append(FileError(name, number, error))
                if started or len(headings) > _MOST_HEADINGS or not self._is_heading(cells):
                    raise headings[-1] from None
                continue
            for heading in headings:
                self._remark(f"{name}, line {heading.args[1]}: skipped as a heading")
            if not started and cells == [str(j) for j in range(len(cells))] and len(cells) > 2:
                self._remark(
                    f"{name}, line {number}: read as a word; put # before it if it is a heading"
                )
            headings, started = [], True
            yield number, word
        if headings:
            raise headings[0]
        if not started:
            self._remark(f"{name}: it holds no words")

    def _cells(self, line: str) -> list[str]:
        line = _without_brackets(line)
        separator = "[,;]" if re.search("[,;]", line) else "\t"
        cells = [cell.strip().strip("\"'").strip() for cell in re.split(separator, line)]
        # Empty cells at the ends are stray separators only if the word is whole without them.
        while len(cells) > self._length and not cells[-1]:
            cells.pop()
        first = next((j for j, cell in enumerate(cells) if cell), 0)
        return cells[first:] if separator == "\t" and len(cells) - first == self._length else cells

    def _word(self, cells: list[str], line: str) -> list[E | None]:
        inside = line.rstrip(",; \t")
        if "," in inside and ";" in inside:
            raise ValueError("expected one kind of separator, got both commas and semicolons")
        if "" in cells:
            raise ValueError(
                f"symbol {cells.index('') + 1} is empty; write {ERASURE} for an erasure"
            )
        if len(cells) != self._length:
            raise ValueError(
                f"expected {self._length} symbols separated by commas, got {len(cells)}"
            )
        return [self._symbol(cell, index) for index, cell in enumerate(cells, 1)]

    def _symbol(self, cell: str, index: int) -> E | None:
        try:
            return None if cell == ERASURE else self._read_symbol(cell)
        except (ValueError, ZeroDivisionError) as error:
            cause = str(error)
            if isinstance(error, NotationError) and isinstance(
                error.__cause__, AmbiguousIntegerError
            ):
                cause = (
                    f"an integer in {describe(cell)} is ambiguous in this field; write it as a "
                    "polynomial in a, or, over F_q, pass --labels to read integer labels"
                )
            raise ValueError(f"symbol {index}: {cause}") from None

    def _is_heading(self, cells: list[str]) -> bool:
        """A row of column names, or a title. It must not be a word with a few slips in it."""
        named = [cell for cell in cells if cell]
        if ERASURE in named or self._is_symbol(named[0]):
            return False
        if len(named) == self._length > 1:
            are_names = all(_COLUMN_NAME.fullmatch(c) and not self._is_symbol(c) for c in named)
            return are_names and len(set(named)) == len(named)
        # A title may hold a comma and then a year, but no more symbols than that.
        is_prose = _PROSE.search(named[0]) and not _FORMULA.fullmatch(named[0])
        return bool(is_prose) and sum(map(self._is_symbol, named)) <= (
            len(named) < self._length - 1
        )

    def _is_symbol(self, cell: str) -> bool:
        try:
            self._read_symbol(cell)
        except (ValueError, ZeroDivisionError):
            return False
        return True


def _without_brackets(line: str) -> str:
    """Unwraps a list or a tuple, itself perhaps one line of a list of them."""
    text = line.strip().removesuffix(",")
    if not text.startswith(("[", "]", "(", "vector(")):
        return line
    inner = text.lstrip("[ ").rstrip("] ").removeprefix("vector")
    depths = accumulate((c == "(") - (c == ")") for c in inner[:-1])
    if inner.startswith("(") and inner.endswith(")") and all(depths):
        return inner[1:-1].strip().removeprefix("[").removesuffix("]")
    return inner if text.startswith(("[", "]")) else line
