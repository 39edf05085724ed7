"""`orecodes compare`."""

import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from orecodes.cli import options
from orecodes.cli.terminal import print_table, progress_bar, rate_text, remark
from orecodes.codes.bch import SkewBCHCode
from orecodes.codes.protocol import Code
from orecodes.fields.construction import GF
from orecodes.fields.frobenius import Frobenius
from orecodes.fields.mobius import Mobius
from orecodes.fields.rational import RationalFunctionField
from orecodes.files.code_file import load_code
from orecodes.limits import MAX_COMPARED_WORDS
from orecodes.simulation import comparison
from orecodes.validation import check_integer

_BUILT_IN: list[tuple[str, Callable[[], Code[Any]]]] = [
    ("F_q", lambda: SkewBCHCode(Frobenius(GF(2**8)), 5)),
    ("F_p(t)", lambda: SkewBCHCode(Mobius.of_order(RationalFunctionField(GF(7)), 7), 5)),
    ("F_q(t)", lambda: SkewBCHCode(Mobius.of_order(RationalFunctionField(GF(8)), 7), 5)),
]
_HEADS = (
    "code", "field", "backend", "[n, k]", "build", "encode", "auto", "sugiyama",
    "key equation failures",
)  # fmt: skip


def compare(
    code_files: Annotated[
        list[Path] | None, typer.Argument(metavar="CODE", help="By default, a built-in set.")
    ] = None,
    words: Annotated[int, typer.Option(help="Words for each code, with radius errors each.")] = 100,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Time codes on each backend, and check every answer."""
    check_integer("--words", words, 1, MAX_COMPARED_WORDS)
    builders: list[tuple[str, Callable[[], Code[Any]]]]
    builders = [(str(path), partial(load_code, path)) for path in code_files or []] or _BUILT_IN
    rows = []
    try:
        with progress_bar("codes", len(builders)) as advance_to:
            for done, (name, build) in enumerate(builders, 1):
                rows += comparison.compare(name, build, words, seed)
                advance_to(done)
    except comparison.WrongAnswerError as error:
        remark(str(error))
        raise typer.Exit(1) from None
    if as_json:
        print(json.dumps([asdict(row) for row in rows], indent=1))
    else:
        # Only skew BCH codes fill the last columns.
        heads, *cells = zip(*(c for c in zip(_HEADS, *map(_cells, rows)) if set(c[1:]) != {"-"}))
        print_table(heads, cells, keys=(0, _HEADS.index("backend")))
        remark("every answer was right, and backends of one field agree")


def _cells(row: comparison.Measurement) -> list[str]:
    times = map(_duration, (row.build, row.encode, row.decode_auto, row.decode_sugiyama))
    rate, interval = row.key_equation_failure_rate, row.key_equation_failure_interval
    failures = "-" if rate is None or interval is None else rate_text(rate, interval)
    return [row.name, row.field, row.backend, f"[{row.length}, {row.dimension}]", *times, failures]


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    scale, unit = (
        (1, "s") if seconds >= 0.999 else (1e3, "ms") if seconds >= 0.000999 else (1e6, "us")
    )
    return f"{seconds * scale:.3g} {unit}"
