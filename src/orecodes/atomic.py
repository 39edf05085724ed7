"""Writes a file whole or not at all."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose contents replace the file only if the block ends without an error."""
    is_descriptor = re.fullmatch(r"/dev/(std[a-z]+|fd/\d+)", os.fspath(path))
    if is_descriptor or (os.path.exists(path) and not os.path.isfile(path)):
        # A device or a pipe cannot be replaced, and a folder is refused here by name.
        with open(path, "ab") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".orecodes-{secrets.token_hex(8)}.tmp")
    try:
        with _create(draft, path) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        if draft.exists():
            draft.unlink()


def _create(draft: Path, shown: str | os.PathLike[str]) -> BinaryIO:
    try:
        return open(draft, "xb")
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(shown)) from None
