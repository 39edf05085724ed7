"""Where a command's records go: standard output or a file, as lines or as one JSON array."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO

from orecodes.atomic import replacing


def check_not_input(out: Path | None, inputs: Iterable[Path | str | None]) -> None:
    if out is None or not out.is_file():
        return
    for source in filter(None, inputs):
        with suppress(OSError):
            status = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
            if os.path.samestat(status, out.stat()):
                raise ValueError(f"{out}: the output would replace an input; name another file")


class Records:
    def __init__(self, stream: BinaryIO, as_json: bool) -> None:
        self._stream, self._as_json, self._opening = stream, as_json, b"[\n"
        unbuffered = stream is sys.stdout.buffer and bool(sys.stdout.line_buffering)
        self._interactive = unbuffered or stream.isatty()

    def write(self, line: str, record: Mapping[str, object]) -> None:
        if self._as_json:
            self._stream.write(self._opening + json.dumps(record).encode())
            self._opening = b",\n"
        else:
            self._stream.write(line.encode() + b"\n")
        if self._interactive:
            self._stream.flush()

    def finish(self) -> None:
        if self._as_json:
            self._stream.write(b"[]\n" if self._opening == b"[\n" else b"\n]\n")


def open_output(out: Path | None) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdout.buffer) if is_standard(out) else replacing(str(out))


@contextmanager
def open_records(out: Path | None, as_json: bool) -> Iterator[Records]:
    with open_output(out) as stream:
        records = Records(stream, as_json)
        yield records
        records.finish()


def is_standard(out: Path | None) -> bool:
    return out is None or str(out) in ("-", "/dev/stdout")
