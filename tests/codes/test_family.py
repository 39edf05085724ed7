"""What is particular to each family: its words beside a peer's, and what it refuses."""

import numpy as np
import pytest

from orecodes import (
    GF,
    BlockCodec,
    DecodingError,
    FixedWeightChannel,
    Frobenius,
    GabidulinCode,
    LinearizedRSCode,
    ReedSolomonCode,
    SkewBCHCode,
)
from orecodes.codes.linear import LinearCode
from support import mobius

F = GF(16)
SIGMA, a = Frobenius(F, 2), F.gen
LRS, RS = LinearizedRSCode.of_length(SIGMA, 6, 2), ReedSolomonCode(F, 9, 5)
BCH = SkewBCHCode(Frobenius(F), 3)


@pytest.mark.parametrize("first_root", [0, 1])
@pytest.mark.parametrize(
    ("order", "modulus", "length", "dimension"),
    [(16, None, 15, 9), (256, None, 20, 14), (256, "x^8+x^4+x^3+x+1", 12, 8), (27, None, 11, 6),
     (13, None, 9, 5)],
)  # fmt: skip
def test_words_are_those_of_galois(order, modulus, length, dimension, first_root):
    galois = pytest.importorskip("galois")
    field, rng = GF(order, modulus), np.random.default_rng(order)
    theirs = galois.GF(order, irreducible_poly=modulus, compile="python-calculate")
    peer = galois.ReedSolomon(order - 1, d=length - dimension + 1, c=first_root, field=theirs)
    codec = BlockCodec(ReedSolomonCode(field, length, dimension, first_root))
    messages, noise = rng.integers(0, order, (3, dimension)), FixedWeightChannel(peer.t)
    received, _ = noise.transmit(np.asarray(peer.encode(messages)), field, rng)
    assert (codec.decode(received).message == messages).all()
    received, _ = noise.transmit(codec.encode(messages), field, rng)
    assert (np.asarray(peer.decode(received)) == messages).all()


def test_the_check_bytes_of_a_qr_code():
    """ISO/IEC 18004's worked example: 01234567, in version 1-M."""
    data = bytes.fromhex("10200c566180ec11ec11ec11ec11ec11")
    word = BlockCodec(ReedSolomonCode(GF(256), 26, 16, first_root=0)).encode([list(data)])
    assert bytes(word[0].tolist()) == data + bytes.fromhex("a524d4c1ed36c7872c55")


def test_a_long_reed_solomon_code(rng):
    code = ReedSolomonCode(GF(2**16), 20_000, 19_994)
    error = code.random_error(3, rng=rng)
    assert code.decode(error).error == error
    labels = [[code.field.to_int(value) for value in error]] * 13
    result = BlockCodec(code).decode(labels)
    assert result.ok.all() and not result.codeword.any()
    for call in (lambda: code.generator_matrix, code.dual):
        with pytest.raises(ValueError, match="at most 4194304 entries"):
            call()


def test_equal_rows_gain_nothing_from_interleaving(rng):
    code = ReedSolomonCode(GF(256), 15, 9)
    error = code.random_error(4, rng=rng)
    with pytest.raises(DecodingError):
        code.decode_interleaved([error, error])


def test_codes_with_other_encoders_differ():
    assert (
        len({LRS, LRS.systematic(), LRS.systematic(), LRS.puncture([]), RS, RS.systematic()}) == 4
    )
    assert ReedSolomonCode(F, 9, 5, first_root=0) != RS and BCH.systematic() != BCH


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: GabidulinCode(Frobenius(F), 1, [1, a, a + 1]), ValueError, "points.*dependent"),
        (lambda: GabidulinCode(Frobenius(F), 1, [1, 0]), ValueError, "points.*dependent"),
        (lambda: GabidulinCode(SIGMA, 1, [1, a, a**2]), ValueError, "points must hold from 1 to 2"),
        (lambda: GabidulinCode(SIGMA, 1, [1, 2]), ValueError, r"points\[1\].*from_int"),
        (lambda: GabidulinCode(SIGMA, 2), ValueError, "dimension must be from 1 to 1"),
        (lambda: GabidulinCode(Frobenius(F, 0), 1), ValueError, "sigma's order"),
        (lambda: GabidulinCode(F, 1), TypeError, "sigma must be an automorphism"),
        (lambda: LinearizedRSCode(SIGMA, 1, [[1], [1, a**5]]), ValueError, r"\[1\].*dependent"),
        (lambda: LinearizedRSCode(SIGMA, 1, [[1, a], []]), ValueError, r"points\[1\]"),
        (lambda: LinearizedRSCode(SIGMA, 1, [F.one, a]), TypeError, "a sequence for each block"),
        (lambda: LinearizedRSCode(SIGMA, 1, [[1], [1]], [a, a**4]), ValueError, "conjugate"),
        (lambda: LinearizedRSCode(SIGMA, 1, [[1], [1]], [a, 0]), ValueError, "not be zero"),
        (lambda: LinearizedRSCode(SIGMA, 1, [[1], [1]], [a]), ValueError, "each of the 2 blocks"),
        (lambda: LinearizedRSCode(SIGMA, 1, [[1]] * 4), ValueError, "at most 3 blocks"),
        (lambda: LinearizedRSCode.of_length(SIGMA, 7, 2), ValueError, "length must be at most 6,"),
        (lambda: LinearizedRSCode.of_length(SIGMA, 10**9, 2), ValueError, "at most 6,"),
        (lambda: LinearizedRSCode.of_length(mobius(7, 6), 2049, 2), ValueError, "2 to 2048"),
        (lambda: LinearizedRSCode.of_length(mobius(65537, 4096), 9, 2), ValueError, "order"),
        (lambda: ReedSolomonCode(F, 16, 2), ValueError, "length must be at most 15,"),
        (lambda: ReedSolomonCode(GF(2), 2, 1), ValueError, "length must be at most 1,"),
        (lambda: ReedSolomonCode(GF(2**20), 2**16, 2), ValueError, "2 to 65535"),
        (lambda: ReedSolomonCode(GF(2**16), 60_000, 2), ValueError, "check matrix"),
        (lambda: ReedSolomonCode(F, 9, 9), ValueError, "dimension"),
        (lambda: ReedSolomonCode(SIGMA, 9, 5), TypeError, "field must be a field"),
        (lambda: RS.decode([0] * 9, metric="rank"), ValueError, "metric.*9 blocks, got 'rank'"),
        (lambda: LRS.weight([0] * 6, "rank"), ValueError, "metric.*3 blocks, got 'rank'"),
        (lambda: BlockCodec(LRS, "rank"), ValueError, "metric.*3 blocks"),
        (lambda: LRS.random_error(7), ValueError, "weight must be from 0 to 6"),
        (lambda: LRS.random_error(1, rng=np.random.default_rng()), TypeError, "rng"),
        (lambda: LRS.shorten([0, 1]), ValueError, "positions must be fewer than.*2"),
        (lambda: LRS.puncture(range(4)), ValueError, "positions must be fewer than.*4"),
        (lambda: LRS.decode_interleaved([]), ValueError, "number of words"),
        (lambda: LRS.decode_interleaved([[0] * 6, [0] * 5]), ValueError, r"words\[1\]"),
        (lambda: LRS.decode([0] * 6, known_rows=[[a] + [0] * 5]), ValueError, "fixed by sigma"),
        (lambda: LRS.decode([0] * 6, known_rows=[[1] * 6]), ValueError, "outside one block"),
        (lambda: LRS.decode([0] * 6, known_values=[(3, a)]), ValueError, "block of known_values"),
        (lambda: LRS.decode([0] * 6, known_values=[a]), TypeError, "a pair"),
        (lambda: LRS.decode([0] * 6, range(4), known_values=[(2, a)]), DecodingError, "4.*values"),
        (lambda: BCH.decode([0] * 4, known_values=[(0, a)]), ValueError, "metric must be 'rank'"),
        (lambda: BCH.decode([0] * 4, None, "rank", "sugiyama", [[1] * 4]), ValueError, "method"),
    ],
)  # fmt: skip
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize(
    ("wanted", "other"),
    [("check_matrix", "generator_matrix"), ("generator_matrix", "check_matrix")],
)
def test_neither_matrix_takes_the_lock_of_the_other(wanted, other, monkeypatch):
    """Python 3.11 locks a cached property for all instances, so two threads would deadlock."""
    monkeypatch.delattr(LinearCode, f"_{other}")
    bch = SkewBCHCode(Frobenius(F), 3)
    for code in (bch, bch.dual(), bch.systematic().dual(), ReedSolomonCode(F, 4, 2).dual()):
        assert len(getattr(code, wanted)) == 2


def test_a_polynomial_is_its_coefficients_lowest_first():
    assert RS.encode(RS.ring("x + a")) == RS.encode([a, 1, 0, 0, 0])
