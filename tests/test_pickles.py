"""Pickles made by the first release load and work, though the modules they name have moved."""

import pickle

import numpy as np
import pytest

import orecodes
from orecodes import (
    GF,
    ConvolutionalCode,
    DecodingError,
    ErrorCounts,
    Frobenius,
    Mobius,
    RationalFunctionField,
    SkewBCHCode,
    SkewCyclicCode,
    SkewPolynomialRing,
    xgcrd_rows,
)
from support import GOLDEN

F, L = GF(2**8), RationalFunctionField(GF(8))


@pytest.fixture(params=["as stored", "stored again"])
def load(request):
    def load(name):
        stored = pickle.loads((GOLDEN / "pickles" / f"{name}.pickle").read_bytes())
        return stored if request.param == "as stored" else pickle.loads(pickle.dumps(stored))

    return load


def test_fields(load):
    stored = load("fields")
    orders = [7, 2**8, 2**8, 3**5, 2**64, 2**128, 7**9, 65537**2, 2**300]
    expected = [GF(order) for order in orders]
    expected[2] = GF(2**8, "a^8 + a^4 + a^3 + a + 1")
    assert stored["finite"] == expected
    assert stored["elements"] == [field.gen**2 + 1 for field in expected]
    rational = [L, RationalFunctionField(GF(7)), RationalFunctionField(GF(7), "fq")]
    assert stored["rational"] == rational
    assert stored["functions"] == [field("(t + a)/t^2") for field in rational]
    assert stored["frobenius"](F.gen) == F.gen**8
    assert stored["mobius"](L.gen) == L("(t + a)/t")
    assert stored["capabilities"].conjugates(F.gen, 2) == [F.gen, F.gen**2]


def test_ring(load):
    stored, R = load("ring"), SkewPolynomialRing(Frobenius(F))
    assert stored["ring"] == R and stored["polynomial"] * R.gen == R("x^3 + a*x^2 + x")
    assert stored["rows"] == xgcrd_rows(stored["polynomial"], R("x + a"))


def test_codes(load):
    stored, message = load("codes"), tuple(map(F.from_int, b"skew"))
    block, paper = stored["block"], stored["paper"]
    assert block == SkewBCHCode(Frobenius(F), 5, offset=1) and block.offset == 1
    assert paper == SkewBCHCode(Mobius(L, "(t + a)/t"), 5, L.gen)
    assert stored["cyclic"] == SkewCyclicCode.from_indices(Frobenius(F), [0, 2, 3])
    for result in (stored["result"], stored["result_with_message"]):
        assert (result.message, result.error_positions) == (message, (2,))
        assert result == block.decode([c + e for c, e in zip(block.encode(message), result.error)])
    first, second, *rest = paper.encode([L.one, L.zero, L.zero])
    trace = paper.explain([first + 1, second + 1, *rest])
    assert (stored["trace"], stored["repair"]) == (trace, trace.repairs[0])
    assert str(stored["trace"]) == str(trace)
    assert stored["convolutional"].free_distance() == 5
    assert stored["structure"] == ConvolutionalCode(paper)


@pytest.mark.parametrize("name", ["block", "stream", "viterbi", "viterbi_of_other_rows"])
def test_codecs(load, name):
    stored = load("codecs")
    codec, received = stored[name], np.array(stored[f"{name}_encoded"])
    message = np.arange(1, 5 * codec.dimension + 1).reshape(5, -1) % codec.field.order
    assert (codec.encode(message) == received).all()
    received[2, 0] = not received[2, 0]
    assert (codec.decode(received).message == message).all()
    assert stored["block"].metric == "rank"
    assert stored["result"].message.tolist() == [[1, 2, 3, 4]]


def test_simulation(load):
    stored, sent = load("simulation"), np.zeros((50, 8), int)
    for channel in stored["channels"]:
        assert channel == eval(repr(channel), {n: getattr(orecodes, n) for n in orecodes.__all__})
        received, erased = channel.transmit(sent, F, np.random.default_rng(0))
        assert received.any() or erased.any()
    assert stored["counts"] + ErrorCounts(1) == ErrorCounts(11, 1, 2, 40, 5, 13)


def test_classes_functions_and_errors(load):
    stored = load("names")
    assert all(value is getattr(orecodes, name) for name, value in stored["public"].items())
    kinds = [DecodingError, ValueError, ValueError, ValueError]
    for error, kind, words in zip(
        stored["errors"], kinds, ["erasures", "column", "from_int", "LI"]
    ):
        assert isinstance(error, kind) and words in str(error)
