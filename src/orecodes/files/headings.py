"""Tells a title or a row of column names from a word with mistakes in it."""

import re
from collections.abc import Callable

_NAME = re.compile(r"[^\W\d][\w .:()\[\]\ufffd-]*")
_FORMULA = re.compile(r"\w+\s*[\^*+/].*")
_PROSE = re.compile(r"[^\W\d_]{3}|[^\x00-\x7f]{3}")
_MISSING_VALUES = frozenset({"?", "nan", "inf", "none", "null", "true", "false"})


def is_heading(cells: list[str], length: int, is_symbol: Callable[[str], bool]) -> bool:
    """For the nonempty, lower-case cells of a row that is no word of this length."""
    if _MISSING_VALUES.intersection(cells) or is_symbol(cells[0]):
        return False
    symbols = sum(map(is_symbol, cells))
    if len(cells) == length > 1:
        return symbols == 0 and _are_column_names(cells)
    # A title may hold a comma and then a year, if it is too short to be a damaged word.
    allowed = 1 if len(cells) < length - 1 else 0
    return symbols <= allowed and bool(_PROSE.search(cells[0])) and not _FORMULA.fullmatch(cells[0])


def _are_column_names(cells: list[str]) -> bool:
    if len(set(cells)) < len(cells) or not all(map(_NAME.fullmatch, cells)):
        return False
    stems = {cell.rstrip("0123456789") for cell in cells}
    if len(stems) == 1:
        # a3, a5, a7 are powers that have lost their carets; t0, t1, t2 count the columns.
        numbers = [cell.removeprefix(min(stems)) for cell in cells]
        counts = any(numbers == [str(j + first) for j in range(len(cells))] for first in (0, 1))
        return counts or not stems & set("abcdeft")
    return all(len(cell) == 1 or _PROSE.search(cell) for cell in cells)
