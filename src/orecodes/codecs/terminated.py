"""What the convolutional codecs share: the zero-terminated encoder, and endless input in frames."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np
from numpy.typing import ArrayLike

from orecodes.codecs.codec import CodecResult
from orecodes.codecs.labels import check_received, check_rows, cleared, result_dtype
from orecodes.convolutional.code import ConvolutionalCode
from orecodes.fields.arrays import Labels, Mask, label_arithmetic
from orecodes.fields.arrays.sequences import Filter, taps_of
from orecodes.fields.finite import FiniteField
from orecodes.validation import check_integer, describe


class TerminatedCodec(ABC):
    def __init__(self, code: ConvolutionalCode, encoder: Filter | None = None) -> None:
        self._structure, self._arithmetic = code, label_arithmetic(code.field.base)
        self._encoder = encoder or Filter(self._arithmetic, taps_of(code.generator_matrix))

    @abstractmethod
    def _decode(self, stream: Labels, mask: Mask | None) -> CodecResult:
        """Decode a checked copy of the stream, whose erased entries are zero."""

    @property
    def field(self) -> FiniteField:
        """The field of the labels: F_q, for a code over F_q(t)."""
        return self._arithmetic.field

    @property
    def length(self) -> int:
        """n, the columns of an encoded array."""
        return self._structure.length

    @property
    def dimension(self) -> int:
        """k, the columns of a message."""
        return self._structure.dimension

    @property
    def memory(self) -> int:
        """The rows that encoding adds, to end in the zero state."""
        return self._encoder.memory

    def encode(self, message: ArrayLike) -> Labels:
        """From (T, k) labels to (T + memory, n) labels, ending in the zero state."""
        rows = check_rows("message", message, self.field, self.dimension)
        stream = self._encoder(rows.astype(self._arithmetic.dtype, copy=False))
        return stream.astype(result_dtype(rows, self.field), copy=False)

    def decode(self, received: ArrayLike, erasures: ArrayLike | None = None) -> CodecResult:
        """Decode (T + memory, n) labels. `erasures` is a boolean mask, broadcast against them."""
        rows, mask = check_received("received", received, erasures, self.field, self.length)
        if len(rows) < self.memory:
            raise ValueError(
                f"received must have at least the {self.memory} rows that end a stream, "
                f"got {len(rows)}"
            )
        return self._decode(cleared(rows, mask, self._arithmetic.dtype), mask)

    def encode_frames(self, chunks: Iterable[ArrayLike], frame_length: int) -> Iterator[Labels]:
        """Encode chunks of any sizes as terminated frames of `frame_length` message rows.

        Only the last frame may be shorter. Memory use depends on the frame, not on the input.
        """
        size = check_integer("frame_length", frame_length, 1)
        frames = self._frames(_iterate("chunks", chunks), repeat(None), self.dimension, size)
        return (self.encode(frame) for frame, _ in frames)

    def decode_frames(
        self,
        chunks: Iterable[ArrayLike],
        frame_length: int,
        erasures: Iterable[ArrayLike | None] | None = None,
    ) -> Iterator[CodecResult]:
        """Decode what `encode_frames` made, however it has been cut up since.

        `erasures` gives a mask, or None, for each chunk.
        """
        size = check_integer("frame_length", frame_length, 1) + self.memory
        masks = repeat(None) if erasures is None else _iterate("erasures", erasures)
        frames = self._frames(_iterate("chunks", chunks), masks, self.length, size)
        return (self.decode(frame, mask) for frame, mask in frames)

    def _frames(
        self,
        chunks: Iterator[ArrayLike | None],
        masks: Iterator[ArrayLike | None],
        columns: int,
        size: int,
    ) -> Iterator[tuple[Labels, Mask]]:
        parts: list[tuple[Labels, Mask]] = []
        held = 0
        for index, chunk in enumerate(chunks):
            name, erasures = f"chunk {index}", next(masks, _MISSING)
            if erasures is _MISSING:
                raise ValueError(f"erasures must have a mask or None for {name}, got too few")
            rows, mask = check_received(name, chunk, erasures, self.field, columns)  # type: ignore[arg-type]
            if mask is None:
                mask = np.broadcast_to(False, rows.shape)
            while len(rows):
                count = min(size - held, len(rows))
                # Copied, since the producer may reuse its buffer.
                part = cleared(rows[:count], mask[:count], result_dtype(rows, self.field))
                parts.append((part, mask[:count].copy()))
                rows, mask, held = rows[count:], mask[count:], held + count
                if held == size:
                    yield _joined(parts)
                    parts, held = [], 0
        if parts:
            yield _joined(parts)


_MISSING = np.empty(0)


def _iterate(name: str, arrays: Iterable[ArrayLike | None]) -> Iterator[ArrayLike | None]:
    if not isinstance(arrays, Iterable) or (isinstance(arrays, np.ndarray) and arrays.ndim < 3):
        raise TypeError(
            f"{name} must be an iterable of arrays, such as [array], got {describe(arrays)}"
        )
    return iter(arrays)


def _joined(parts: list[tuple[Labels, Mask]]) -> tuple[Labels, Mask]:
    # Every part's type holds every label, so the first one's will do for all.
    rows = np.concatenate([part for part, _ in parts], dtype=parts[0][0].dtype, casting="unsafe")
    return rows, np.concatenate([mask for _, mask in parts])
