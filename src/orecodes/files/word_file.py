"""Word files: one word a line, as typed, saved from a spreadsheet, or pasted from Sage."""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import BinaryIO, Generic

from orecodes.errors import NotationError
from orecodes.fields.finite import AmbiguousIntegerError, FiniteField, FiniteFieldElement
from orecodes.files.headings import is_heading
from orecodes.files.text import FileError, check_decoded, content_lines
from orecodes.protocols import E
from orecodes.validation import describe

ERASURE = "?"

_MOST_HEADINGS = 5
# These would pass for comments, and their rows would vanish. Other languages have other names.
_SPREADSHEET_ERROR = re.compile(
    r"#(N/A|(DIV/0|NULL|NUM|REF|VALUE)!|NAME\?)\"?\s*([,;\t]|$)"
    r"|#(##+|N/[A-Z]|[¡¿]?[^\W\da-z]{2}[^\s,;a-z]*)[,;\t]\S"
)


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
        started = False
        headings: list[FileError] = []
        empty_row = None
        for number, line, comment in content_lines(stream, name):
            if _SPREADSHEET_ERROR.match(comment):
                raise FileError(name, number, "expected a symbol, got a spreadsheet's error cell")
            cells = self._cells(line.lower())
            if not any(cells):
                if started and re.search("[,;]", line):
                    empty_row = empty_row or number
                continue
            try:
                check_decoded(line)
                word = self._word(cells, line)
            except ValueError as error:
                # If no word follows, this was no heading, and its fault is the one to report.
                headings.append(FileError(name, number, error))
                may_be_heading = not started and len(headings) <= _MOST_HEADINGS
                if may_be_heading and is_heading(
                    [*filter(None, cells)], self._length, self._is_symbol
                ):
                    continue
                raise headings[-1] from None
            for heading in headings:
                self._remark(f"{name}, line {heading.line}: skipped as a heading")
            if empty_row:
                self._remark(f"{name}, line {empty_row}: skipped a row of empty cells")
            if not started and len(cells) > 2 and cells == [str(j) for j in range(len(cells))]:
                self._remark(f"{name}, line {number}: read as a word; if it is a heading, add a #")
            started, headings, empty_row = True, [], None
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
