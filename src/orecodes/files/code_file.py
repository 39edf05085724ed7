"""Code files: a few keys in TOML that describe one skew BCH code."""

import difflib
import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from orecodes.codes.bch import SkewBCHCode
from orecodes.codes.normal import check_length
from orecodes.fields.construction import GF, check_order
from orecodes.fields.finite import FiniteField
from orecodes.fields.frobenius import Frobenius
from orecodes.fields.mobius import Mobius
from orecodes.fields.rational import RationalFunctionField
from orecodes.files.text import FileError, check_decoded, content_lines
from orecodes.limits import MAX_CODE_FILE_LENGTH
from orecodes.notation.algebra import Integers
from orecodes.notation.parser import Product, parse
from orecodes.protocols import Automorphism
from orecodes.validation import check_integer, describe

_REQUIRED = ("field", "sigma", "distance")
_KEYS = (*_REQUIRED, "modulus", "alpha", "offset")
_FIELD = re.compile(r"(?:gf|f|𝔽|\\mathbb\{f\})_?(?P<order>[\d({].*?)(?P<rational>\(t\))?")
_LATEX = re.compile(r"\\+(?=[dt]?frac|cdot|times|left|right|mathbb)")
_KEY = re.compile(r"""\s*\[*["']?([^\s"'=\].]+)""")


def load_code(path: str | os.PathLike[str]) -> SkewBCHCode[Any, Any]:
    """Read a code file. A fault in it is a ValueError that names the file, line and cause.

    The file decides the type of the elements, so a type checker cannot know it.

    >>> load_code("examples/paper.toml")
    <SkewBCHCode [7, 3, 5] over GF(2^3)(t)[x; t -> (t + a)/t]>
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be text or a path, got {describe(path)}")
    entries = _Entries(os.fspath(path))
    with entries.reading("field") as text:
        order, is_rational = _read_field(text)
    with entries.reading("modulus") as text:
        base = GF(order, text or None)
    field = RationalFunctionField(base) if is_rational else base
    with entries.reading("sigma") as text:
        sigma = _read_sigma(field, text)
        check_length(sigma, 2)
    with entries.reading("distance") as text:
        distance = check_integer("distance", Integers(text).read(), 2, sigma.order)
    with entries.reading("offset") as text:
        offset = Integers(text or "0").read()
    with entries.reading("alpha") as text:
        return SkewBCHCode(sigma, distance, field(text) if text else None, offset)


def _read_field(text: str) -> tuple[int, bool]:
    match = _FIELD.fullmatch(re.sub(r"(?<!\d)\s+|\s+(?![\s\d])", "", text))
    if match is None or isinstance(parse(match["order"]), Product):
        raise ValueError(f'expected a field such as "GF(2^12)" or "GF(8)(t)", got {describe(text)}')
    order = Integers(match["order"]).read()
    check_order(order)
    return order, bool(match["rational"])


def _read_sigma(field: FiniteField | RationalFunctionField, text: str) -> Automorphism[Any]:
    text = re.sub(r"^\s*[at]\s*(->|\|-->|↦)", "", text)
    if isinstance(field, RationalFunctionField):
        return Mobius(field, text)
    image, conjugate = field(text), field.gen
    for power in range(field.degree):
        if conjugate == image:
            return Frobenius(field, power)
        conjugate **= field.characteristic
    raise ValueError(
        f"expected the image of a under an automorphism, a^({field.characteristic}^k), "
        f"got {describe(text)}"
    )


class _Entries:
    """A code file's values as lower-case text, and the line of each."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._lines: dict[str, int] = {}
        self._values: dict[str, str] = {}
        for key, value in self._parse().items():
            line = self._lines.get(key)
            if key not in _KEYS:
                nearest = difflib.get_close_matches(key[:50], _KEYS, n=1, cutoff=0)[0]
                cause = f"unknown key {describe(key)}; the nearest known one is {nearest!r}"
                raise FileError(name, line, cause)
            if (
                isinstance(value, bool)
                or not isinstance(value, str | int)
                or not str(value).strip()
            ):
                raise FileError(
                    name, line, f"{key} must be some text or an integer, got {describe(value)}"
                )
            self._values[key] = str(value)
        if missing := [key for key in _REQUIRED if key not in self._values]:
            raise FileError(name, None, f"the key {missing[0]!r} is missing")

    def _parse(self) -> dict[str, object]:
        lines, size = [], 0
        with open(self._name, "rb") as stream:
            for number, line, _ in content_lines(stream, self._name):
                size += len(line) + 1
                try:
                    check_integer("a code file's length", size, 0, MAX_CODE_FILE_LENGTH)
                    check_decoded(line)
                except ValueError as error:
                    raise FileError(self._name, number, error) from None
                # In double quotes, TOML would read the start of \frac as a form feed.
                lines.append((_LATEX.sub(r"\\\\", line) if '"' in line else line).lower())
                if key := _KEY.match(lines[-1]):
                    self._note_line(key[1], number)
        try:
            return tomllib.loads("\n".join(lines) + "\n")
        except (ValueError, RecursionError) as error:
            place = re.search(r"\(at line (\d+)", str(error))
            cause = re.sub(r" \(at .*", "", str(error))[:100]
            hint = 'each line must be key = "text" or key = integer'
            raise FileError(self._name, place and int(place[1]), f"{hint} ({cause})") from None

    def _note_line(self, key: str, number: int) -> None:
        if key in self._lines and key in _KEYS:
            raise FileError(self._name, number, f"the key {key!r} is given twice")
        self._lines.setdefault(key, number)

    @contextmanager
    def reading(self, key: str) -> Iterator[str]:
        """Gives the key's text, empty if it is absent, and blames its line for any fault."""
        try:
            yield self._values.get(key, "")
        except (ValueError, ZeroDivisionError) as error:
            cause = str(error) if str(error).startswith(key) else f"{key}: {error}"
            raise FileError(self._name, self._lines.get(key), cause) from None
