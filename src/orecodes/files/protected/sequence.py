"""A file as a chain of frames, written and read with a few of them in memory."""

from collections.abc import Callable, Iterator
from itertools import chain, pairwise

from orecodes.files.protected.frames import Frame, FrameCodec
from orecodes.files.protected.layout import Header

Read = Callable[[int], bytes]
"""Gives as many bytes as are asked for, unless the input ends first."""

_FRAMES_BEFORE_GIVING_UP = 3
_FOREIGN = "parts of different files are mixed"
_DISORDERED = "frames are repeated or out of order"
_MISSING = "frames are missing"
_DAMAGED = "it is damaged beyond repair"
_CUT = "it is cut short"
_BAD_END = "its end is cut short or damaged beyond repair"
_APPENDED = "other bytes follow its end"
_UNKNOWN = "it was not made by encode --bytes with this code, or its start is damaged beyond repair"


def protect(codec: FrameCodec, read: Read) -> Iterator[bytes]:
    """The encoded frames. An empty input has one, so that its end is marked like any other."""
    header, data = None, read(codec.capacity)
    while header is None or not header.is_last:
        following = read(codec.capacity) if len(data) == codec.capacity else b""
        header = codec.header(data, header, not following)
        yield codec.encode(header, data)
        data = following


class Recovery:
    """Iterate once for the data. It is whole if `faults` is empty after that.

    The data stops before the first byte that is lost. With `salvage` it goes on, with zeros for
    those. `lost` has their spans, of which the last stops at None if the file's size is unknown.
    """

    def __init__(self, codec: FrameCodec, read: Read, salvage: bool = False) -> None:
        self._codec, self._read, self._salvage = codec, read, salvage
        self._origin: bytes | None = None
        self._expected = 0
        self.faults: list[str] = []
        self.lost: list[tuple[int, int | None]] = []
        self.size: int | None = None
        self.gave_up = False
        self.saved = self.repaired = 0

    def __iter__(self) -> Iterator[bytes]:
        before, fault = None, None
        for (frame, length), (following, more) in pairwise(chain(self._frames(), [(None, 0)])):
            own, after = (f.header if f else None for f in (frame, following))
            explained = fault is not None
            fault, before = self._fault(before, own, after, length), own
            if fault:
                self._note(fault)
            if fault or frame is None:
                continue
            if frame.header.number > self._expected and not explained:
                self._note(_MISSING)
            yield from self._take(frame)
            if frame.header.is_last:
                if frame.surplus > 0 or more:
                    self._note(_APPENDED)
                return
        self._lose(self._expected * self._codec.capacity, None)
        if self._origin is None and {_DAMAGED, _BAD_END}.issuperset(self.faults):
            self.faults = [_UNKNOWN if self.faults else "it is empty"]
        elif fault is None:
            self._note(_CUT)

    def _frames(self) -> Iterator[tuple[Frame | None, int]]:
        """Each with the bytes that were read for it."""
        tried, found, size = 0, False, self._codec.encoded_size
        # Under the wrong code every frame is noise, which is slow to decode.
        while found or self._salvage or tried < _FRAMES_BEFORE_GIVING_UP:
            if received := self._read(size):
                frame = self._codec.decode(received)
                tried, found = tried + 1, found or frame is not None
                yield frame, len(received)
            if len(received) < size:
                return
        self.gave_up = True

    def _fault(
        self, before: Header | None, own: Header | None, after: Header | None, length: int
    ) -> str | None:
        """Why a frame cannot be used, if it cannot."""
        if own is None:
            return _DAMAGED if length == self._codec.encoded_size else _BAD_END
        if self._origin not in (None, own.origin):
            return _FOREIGN
        if own.number < self._expected:
            return _DISORDERED
        if after and after.origin == own.origin and self._expected <= after.number < own.number:
            return _DISORDERED
        return _FOREIGN if self._disagree(before, own) or self._disagree(own, after) else None

    def _disagree(self, first: Header | None, second: Header | None) -> bool:
        """Whether they break the chain, with nothing to say which of them is the stranger."""
        if first is None or second is None or first.is_last or second.number != first.number + 1:
            return False
        alike = self._origin is None or first.origin == second.origin
        return alike and first.digest != second.previous

    def _take(self, frame: Frame) -> Iterator[bytes]:
        header, capacity = frame.header, self._codec.capacity
        start = header.number * capacity
        if skipped := header.number - self._expected:
            self._lose(self._expected * capacity, start)
        if self._salvage:
            yield from (bytes(capacity) for _ in range(skipped))
            yield frame.data
        elif not self.lost:
            yield frame.data[: frame.lost[0][0]] if frame.lost else frame.data

        for first, stop in frame.lost:
            self._lose(start + first, start + stop)
        if frame.surplus < 0 or frame.lost:
            self._note(_CUT if frame.surplus < 0 else _DAMAGED)
        self._origin, self._expected = header.origin, header.number + 1
        self.saved += header.size - sum(stop - first for first, stop in frame.lost)
        self.repaired += frame.repaired
        self.size = start + header.size if header.is_last else None

    def _lose(self, start: int, stop: int | None) -> None:
        if self.lost and self.lost[-1][1] == start:
            start, _ = self.lost.pop()
        if start != stop:
            self.lost.append((start, stop))

    def _note(self, fault: str) -> None:
        if fault not in self.faults:
            self.faults.append(fault)
