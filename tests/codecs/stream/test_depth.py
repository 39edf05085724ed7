import pickle

import numpy as np
import pytest

from orecodes import ConvolutionalCode, SkewBCHCode, StreamCodec, load_code
from support import GOLDEN, mobius

CODE = SkewBCHCode(mobius(256, 15), 5)


@pytest.mark.parametrize("rows", [0, 2, 7])
@pytest.mark.parametrize("sizes", [(5, 4, 3), (9, 10, 4)], ids=str)
def test_the_encoder_has_a_power_of_t_for_t(sizes, rows):
    code = SkewBCHCode(mobius(*sizes[:2]), sizes[2])
    L, codec = code.field, StreamCodec(code, depth=3)
    message = np.random.default_rng(0).integers(0, L.base.order, (rows, code.dimension))

    def functions(array):
        return [L.from_coefficients(map(L.base.from_int, lane)) for lane in array.T]

    def spread(entry):
        return sum(
            L.from_coefficients([c]) * L.gen ** (3 * d) for d, c in enumerate(entry.numerator)
        )

    columns = zip(*ConvolutionalCode(code).generator_matrix)
    product = [sum(a * spread(b) for a, b in zip(functions(message), c)) for c in columns]
    sent = codec.encode(message)
    assert functions(sent) == product and len(sent) == rows + codec.memory
    result = codec.decode(sent)
    assert result.ok.all() and np.array_equal(result.message, message)


def test_a_stored_array():
    codec = StreamCodec(load_code(GOLDEN / "stream.toml"), depth=3)
    message = np.arange(8 * codec.dimension).reshape(8, -1) % codec.field.order
    stored = np.load(GOLDEN / "stream-depth-3.npy")
    assert (codec.encode(message) == stored).all()
    assert (codec.decode(stored).message == message).all()


def test_long_bursts_in_frames():
    codec, rng = StreamCodec(CODE, depth=8), np.random.default_rng(0)
    assert (codec.depth, codec.memory, codec.guard) == (8, 32, 264)
    message = rng.integers(0, 256, (1003, 11))
    received = np.concatenate(list(codec.encode_frames([message], 501)))
    received[100:116] = rng.integers(0, 256, (16, 15))
    mask = np.zeros((len(received), 1), bool)
    mask[700:732] = True
    results = list(codec.decode_frames([received], 501, [mask]))
    assert (np.concatenate([result.message for result in results]) == message).all()
    assert (results[0].codeword == codec.encode(message[:501])).all()


def test_only_the_stream_that_failed_is_marked():
    codec, rng = StreamCodec(CODE, depth=2), np.random.default_rng(0)
    received = codec.encode(rng.integers(0, 256, (200, 11)))
    received[101:141:2] = rng.integers(0, 256, (20, 15))
    ok = codec.decode(received).ok
    assert ok[::2].all() and not ok[101:141:2].any()


def test_text_and_pickles():
    codec = pickle.loads(pickle.dumps(StreamCodec(CODE, np.int64(4))))
    assert repr(codec) == f"StreamCodec({CODE!r}, depth=4)"
    assert repr(StreamCodec(CODE)) == f"StreamCodec({CODE!r})"


@pytest.mark.parametrize(
    ("depth", "error"),
    [(0, ValueError), (2**16 + 1, ValueError), (2.0, TypeError), (True, TypeError)],
)
def test_refusals(depth, error):
    with pytest.raises(error, match="depth must be"):
        StreamCodec(CODE, depth)
