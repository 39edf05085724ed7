from collections import deque

import numpy as np
import pytest

from orecodes import (
    GF,
    BlockCodec,
    Frobenius,
    SkewBCHCode,
    StreamCodec,
    SymmetricChannel,
    ViterbiCodec,
)
from support import mobius

STREAM_CODE = SkewBCHCode(mobius(5, 4), 3)
CODECS = [
    BlockCodec(SkewBCHCode(Frobenius(GF(16)), 3)),
    StreamCodec(STREAM_CODE),
    ViterbiCodec(STREAM_CODE),
]


class Variable:
    """As a netCDF variable, which reads as a masked array."""

    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


def masked(columns, dtype=int):
    array = np.ma.zeros((9, columns), dtype)
    array[-1, -1] = np.ma.masked
    return array


def scalars(array):
    return [[array[i, j : j + 1].reshape(()) for j in range(array.shape[1])] for i in range(9)]


@pytest.mark.parametrize(
    "wrap",
    [
        *(np.ma.array, list, tuple, deque, Variable, scalars),
        lambda array: [*array.data[:-1].tolist(), array[-1]],
        lambda array: [tuple(row) for row in array],
    ],
)
def test_a_mask_is_never_dropped(wrap):
    rng = np.random.default_rng(0)
    for codec in CODECS:
        word, message, mask = wrap(masked(4)), wrap(masked(2)), wrap(masked(4, bool))
        calls = [
            ("received", codec.decode, word),
            ("message", codec.encode, message),
            ("erasures", codec.decode, np.zeros((9, 4), int), mask),
            ("sent", SymmetricChannel(0.1).transmit, word, codec.field, rng),
        ]
        if codec.memory:
            calls += [
                ("chunk 0", next, codec.encode_frames([message], 5)),
                ("chunk 0", next, codec.decode_frames([word], 5)),
                ("erasures", next, codec.decode_frames([np.zeros((9, 4), int)], 5, [mask])),
            ]
        for name, call, *arguments in calls:
            with pytest.raises(TypeError, match=f"{name} must be a plain array, got a masked one"):
                call(*arguments)


def test_a_mask_deep_in_a_channel_s_input():
    with pytest.raises(TypeError, match="masked"):
        SymmetricChannel(0.1).transmit([([list(masked(4))],)], GF(2), np.random.default_rng(0))


def test_rows_with_nothing_masked_lose_nothing():
    sent = CODECS[0].encode([[3, 4]])
    result = CODECS[0].decode(list(np.ma.array(sent)), np.ma.array([True, False, False, False]))
    assert result.message.tolist() == [[3, 4]]
