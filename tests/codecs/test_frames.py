import collections
import itertools
import tracemalloc

import numpy as np
import pytest

from orecodes import SkewBCHCode, StreamCodec, ViterbiCodec
from support import mobius

CODE = SkewBCHCode(mobius(5, 4), 3)


def cut(array, rng):
    return np.split(array, np.sort(rng.integers(0, len(array) + 1, 12)))


@pytest.mark.parametrize("kind", [StreamCodec, ViterbiCodec])
@pytest.mark.parametrize("steps", [1, 40, 95])
def test_chunks_of_any_sizes(kind, steps):
    codec, rng = kind(CODE), np.random.default_rng(steps)
    message = rng.integers(0, 5, (steps, 2))
    frames = list(codec.encode_frames(cut(message, rng), 20))
    for start, frame in zip(range(0, steps, 20), frames, strict=True):
        assert (frame == codec.encode(message[start : start + 20])).all()
    received = np.concatenate(frames)
    received[:, [0, 3]] = -1
    lanes = itertools.repeat(np.array([True, False, False, True]))
    results = list(codec.decode_frames(cut(received, rng), 20, erasures=lanes))
    assert (np.concatenate([result.message for result in results]) == message).all()


def test_a_reused_buffer():
    def chunks(buffer):
        for value in range(4):
            buffer[:] = value
            yield buffer

    codec = StreamCodec(CODE)
    (frame,) = codec.encode_frames(chunks(np.zeros((1, 2), int)), 10)
    assert codec.decode(frame).message[:, 0].tolist() == [0, 1, 2, 3]


def test_endless_input_takes_bounded_memory():
    codec = StreamCodec(CODE)

    def peak(frames):
        endless = itertools.repeat(np.ones((700, 2), np.uint8))
        results = codec.decode_frames(codec.encode_frames(endless, 2000), 2000)
        tracemalloc.start()
        collections.deque(itertools.islice(results, frames), maxlen=0)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(100) < 1.2 * peak(10)


def test_refusals():
    codec, rows = StreamCodec(CODE), np.zeros((5, 4), int)
    assert list(codec.encode_frames([], 3)) == []
    for call, error, words in [
        (lambda: codec.encode_frames([], 0), ValueError, "frame_length"),
        (lambda: codec.decode_frames(rows, 3), TypeError, "iterable of arrays"),
        (lambda: list(codec.decode_frames([rows, rows[:, :3]], 3)), ValueError, "chunk 1"),
        (lambda: list(codec.decode_frames([rows, rows], 3, [None])), ValueError, "too few"),
        (lambda: list(codec.decode_frames([rows, rows[:1]], 3)), ValueError, "at least"),
    ]:
        with pytest.raises(error, match=words):
            call()
