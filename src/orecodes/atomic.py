"""Writes a file whole or not at all."""

import errno
import io
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeVar

from typing_extensions import Buffer, override

T = TypeVar("T")

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d{1,9})")
_MOST_LINKS = 40
_SECONDS_BETWEEN_TRIES = 0.05


@contextmanager
def replacing(path: str | os.PathLike[str], patience: float = 2) -> Iterator[BinaryIO]:
    """A stream whose contents replace the file only if the block ends without an error.

    A locked file is waited for, `patience` seconds at most. What cannot be replaced is appended to.
    """
    shown = os.fspath(path)
    if not is_replaceable(shown):
        with io.BufferedWriter(_appending(shown)) as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".orecodes-{secrets.token_hex(8)}.tmp")
    try:
        with io.BufferedWriter(file := _CheckedFile(draft, "x", shown)) as stream:
            yield stream
            stream.flush()
            file.sync()
        with _naming(shown):
            if target.exists():
                shutil.copymode(target, draft)
            patiently(lambda: draft.replace(target), patience)
    finally:
        if draft.exists():
            draft.unlink()


def is_replaceable(path: str | os.PathLike[str]) -> bool:
    """False for a device, a pipe or a folder, and for any path that leads to an open descriptor."""
    return not _descriptor(os.fspath(path)) and (os.path.isfile(path) or not os.path.exists(path))


def is_lock(error: OSError) -> bool:
    """Windows reports a file that another program has open as a lack of permission."""
    return isinstance(error, PermissionError | BlockingIOError) or error.errno == errno.EBUSY


def patiently(action: Callable[[], T], seconds: float) -> T:
    """Tries again while a file is locked, as a virus scanner or a backup locks it for a moment."""
    for _ in range(round(seconds / _SECONDS_BETWEEN_TRIES)):
        try:
            return action()
        except OSError as error:
            if not is_lock(error):
                raise
        time.sleep(_SECONDS_BETWEEN_TRIES)
    return action()


class _CheckedFile(io.FileIO):
    """Keeps its descriptor to itself: given one, NumPy writes past us and can miss a failure."""

    def __init__(self, file: Path | str | int, mode: str, shown: str) -> None:
        self._shown = shown
        with _naming(shown):
            super().__init__(file, mode)

    @override
    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")

    @override
    def write(self, data: Buffer, /) -> int:
        with _naming(self._shown):
            return super().write(data)

    def sync(self) -> None:
        with _naming(self._shown):
            os.fsync(super().fileno())


def _appending(path: str) -> _CheckedFile:
    descriptor = _descriptor(path)
    if descriptor is None or descriptor["process"] not in (None, str(os.getpid())):
        return _CheckedFile(path, "a", path)
    # A duplicate shares its position with the original, so neither writes over the other.
    if sys.stdout:
        sys.stdout.flush()
    with _naming(path):
        return _CheckedFile(os.dup(int(descriptor["number"])), "a", path)


def _descriptor(path: str) -> re.Match[str] | None:
    """Follows links one by one, since the last of them leads on to the descriptor's file."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if (match := _DESCRIPTOR.fullmatch(path)) or not os.path.islink(path):
            return match
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


@contextmanager
def _naming(shown: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise type(error)(error.errno, error.strerror or str(error), shown) from None
