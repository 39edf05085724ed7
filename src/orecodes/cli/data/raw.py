"""`encode --bytes` and `decode --bytes`: any file or pipe, and an account of what was lost."""

import errno
import json
import os
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from orecodes.atomic import is_replaceable
from orecodes.cli.data.arrays import blaming, codec_for
from orecodes.cli.data.destination import is_standard, open_output
from orecodes.cli.terminal import progress_bar, remark
from orecodes.codes.protocol import Code
from orecodes.decoding.rank import Metric
from orecodes.fields.finite import FiniteField
from orecodes.files.protected import FrameCodec, Recovery, protect
from orecodes.files.protected.sequence import Read

_MOST_SPANS_NAMED = 20


class _NotWholeError(Exception):
    """Leaves the output's block, so that no file is written."""


def check_bytes_options(out: Path | None, as_json: bool, others: Mapping[str, object]) -> None:
    for flag, given in others.items():
        if given:
            raise ValueError(f"{flag} is for words and arrays, and cannot be used with --bytes")
    if as_json and is_standard(out):
        raise ValueError("--bytes with --json needs -o OUT, since the JSON is standard output")


def encode_bytes(code: Code[Any], file: str, out: Path | None, as_json: bool) -> None:
    codec = _frame_codec(code)
    if is_standard(out) and sys.stdout.isatty():
        raise ValueError("encoded bytes are not for a terminal: give -o OUT, or a pipe")
    size = 0
    with _reading(file, "encoding", out) as read, open_output(out) as stream:
        for frame in protect(codec, read):
            stream.write(frame)
            stream.flush()
            size += len(frame)
    if as_json:
        print(json.dumps({"size": size}))


def decode_bytes(
    code: Code[Any],
    file: str,
    out: Path | None,
    metric: Metric,
    salvage: bool,
    as_json: bool,
) -> bool:
    """Whether the file was whole."""
    codec, name = _frame_codec(code, metric), "standard input" if file == "-" else file
    with _reading(file, "decoding", out) as read:
        recovery = Recovery(codec, read, salvage)
        with suppress(_NotWholeError), open_output(out) as stream, blaming(name):
            for data in recovery:
                stream.write(data)
                stream.flush()
            if recovery.faults and not _is_salvaged(recovery, salvage):
                raise _NotWholeError
    for line in _account(recovery, out, salvage):
        remark(f"{name}: {line}")
    if as_json:
        facts = {key: getattr(recovery, key) for key in ("size", "repaired", "lost", "faults")}
        print(json.dumps({"ok": not recovery.faults, **facts}))
    return not recovery.faults


def _frame_codec(code: Code[Any], metric: Metric | None = None) -> FrameCodec:
    symbols = getattr(code.field, "base", code.field)
    if not isinstance(symbols, FiniteField) or symbols.order != 256:
        raise ValueError(
            f"--bytes needs a code over GF(256) or GF(256)(t), got one over {code.field}"
        )
    return FrameCodec(codec_for(code, metric))


@contextmanager
def _reading(file: str, title: str, out: Path | None) -> Iterator[Read]:
    with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
        status, done = os.fstat(stream.fileno()), 0
        is_file = stat.S_ISREG(status.st_mode)
        if is_file and is_standard(out) and os.path.samestat(status, os.fstat(sys.stdout.fileno())):
            raise ValueError(f"{file}: the output would be added to the input; name another file")
        shown = not (stream.isatty() or (is_standard(out) and sys.stdout.isatty()))
        with progress_bar(title, status.st_size if is_file else None, shown) as advance_to:

            def read(size: int) -> bytes:
                nonlocal done
                advance_to(done)
                data = b""
                # Only an empty read is the end: a short one must not pass for it.
                while len(data) < size and (more := stream.read(size - len(data))) != b"":
                    if more is None:
                        raise BlockingIOError(errno.EAGAIN, "the input must be a blocking one")
                    data += more
                done += len(data)
                return data

            yield read


def _is_salvaged(recovery: Recovery, salvage: bool) -> bool:
    return salvage and recovery.saved > 0


def _account(recovery: Recovery, out: Path | None, salvage: bool) -> Iterator[str]:
    if recovery.repaired:
        yield f"repaired {recovery.repaired:,} damaged byte{'s' * (recovery.repaired > 1)}"
    if not recovery.faults:
        return
    yield from recovery.faults
    if not recovery.saved:
        yield "nothing was recovered" + "; --salvage reads further" * recovery.gave_up
        return
    for start, stop in recovery.lost[:_MOST_SPANS_NAMED]:
        yield f"lost bytes {start} to {'the end' if stop is None else stop - 1} of the original"
    if (more := len(recovery.lost) - _MOST_SPANS_NAMED) > 0:
        yield f"lost {more:,} more range{'s' * (more > 1)}; --json lists them all"
    saved = f"{'the other' if recovery.lost else 'all'} {recovery.saved:,} bytes"
    if salvage:
        yield f"wrote {saved}" + (", with zeros in the gaps" if recovery.lost else "")
    elif not is_standard(out) and is_replaceable(str(out)):
        yield f"{out} was not written; --salvage writes {saved}"
    elif recovery.lost:
        written = recovery.lost[0][0]
        advice = f"; --salvage writes {recovery.saved - written:,} more"
        yield f"the output stops after {written:,} bytes" + advice * (recovery.saved > written)
