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
from orecodes.fields.finite import FiniteField, printed_name
from orecodes.fields.frobenius import Frobenius
from orecodes.fields.mobius import Mobius
from orecodes.fields.rational import RationalFunctionField
from orecodes.files.text import FileError, check_decoded, content_lines
from orecodes.limits import MAX_CODE_FILE_LENGTH, MAX_INTEGER_BITS
from orecodes.notation.algebra import Integers
from orecodes.notation.names import check_generator_name
from orecodes.notation.parser import TOO_LARGE, Product, parse
from orecodes.protocols import Automorphism
from orecodes.validation import check_integer, describe

_REQUIRED = ("field", "sigma", "distance")
_KEYS = (*_REQUIRED, "modulus", "name", "alpha", "offset")
_FIELD = re.compile(r"(?:gf|f|𝔽|\\mathbb\{f\})_?(?P<order>[\d({].*?)(?P<rational>\([td]\))?")
_LATEX = re.compile(r"\\+(?=[dt]?frac|cdot|times|left|right|mathbb|alpha)")
_ARROW = re.compile(r"->|\|-->|↦|→")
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
    with entries.reading("name") as text:
        name = check_generator_name(text.strip() or "a")
    with entries.reading("modulus") as text:
        base = GF(order, text or None, name)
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
    *source, text = _ARROW.split(text, maxsplit=1)
    if source and source[0].strip() not in ("a", "t") and field(source[0]) != field.gen:
        raise ValueError(f"expected {field.gen} before the arrow, got {describe(source[0])}")
    if isinstance(field, RationalFunctionField):
        return Mobius(field, text)
    image, conjugate = field(text), field.gen
    for power in range(field.degree):
        if conjugate == image:
            return Frobenius(field, power)
        conjugate **= field.characteristic
    name = printed_name(field)
    raise ValueError(
        f"expected the image of {name} under an automorphism, "
        f"{name}^({field.characteristic}^k), got {describe(text)}"
    )


def _as_toml(line: str) -> str:
    key, equals, value = line.partition("=")
    is_name = key.strip(" \t\"'").lower() == "name"
    line = key.lower() + equals + (value if is_name else value.lower())
    # In double quotes, TOML would read the start of \frac as a form feed.
    return _LATEX.sub(r"\\\\", line) if '"' in line else line


def _as_text(key: str, value: object) -> str:
    if type(value) is int and value.bit_length() > MAX_INTEGER_BITS:
        raise ValueError(TOO_LARGE)
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError(f"{key} must be some text or an integer, got {describe(value)}")
    return str(value)


class _Entries:
    """A code file's values as text, in lower case but for the name, and the line of each."""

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
            with self.reading(key):
                if key == "modulus" and isinstance(value, list):
                    value = f"[{', '.join(_as_text('modulus: each entry', c) for c in value)}]"
                self._values[key] = _as_text(key, value)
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
                lines.append(_as_toml(line))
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
