import itertools

import numpy as np
import pytest

from orecodes import GF, ConvolutionalCode, RationalFunctionField, SkewBCHCode, ViterbiCodec
from support import mobius


def codes():
    L = RationalFunctionField(GF(2))
    unequal = [["1", "1", "1", "0"], ["0", "t^2", "1 + t", "1"]]
    yield ConvolutionalCode.from_generator(L, [[L(e) for e in row] for row in unequal])
    yield SkewBCHCode(mobius(4, 3), 3)
    yield SkewBCHCode(mobius(3, 3), 2)


@pytest.mark.parametrize("code", list(codes()), ids=repr)
@pytest.mark.parametrize("steps", [0, 1, 3])
def test_it_finds_a_nearest_codeword(code, steps):
    codec, rng = ViterbiCodec(code), np.random.default_rng(steps)
    order, shape = codec.field.order, (steps, codec.dimension)
    messages = itertools.product(range(order), repeat=steps * codec.dimension)
    codewords = np.array([codec.encode(np.array(m, int).reshape(shape)) for m in messages])
    for _ in range(25):
        received = rng.integers(0, order, codewords.shape[1:])
        erased = rng.random(received.shape) < 0.2
        result = codec.decode(received, erased)
        least = ((codewords != received) & ~erased).sum(axis=(1, 2)).min()
        assert ((result.codeword != received) & ~erased).sum() == least
        assert (codec.encode(result.message) == result.codeword).all() and result.ok.all()


def test_a_large_trellis_is_refused_with_the_known_bounds():
    with pytest.raises(ValueError, match=r"256\^55 branches.*at least 5"):
        ViterbiCodec(SkewBCHCode(mobius(256, 15), 5))
