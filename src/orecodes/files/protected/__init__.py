"""Any file under the protection of a code on bytes. docs/command-line.md defines the format."""

from orecodes.files.protected.frames import FrameCodec
from orecodes.files.protected.sequence import Recovery, protect

__all__ = ["FrameCodec", "Recovery", "protect"]
