import numpy as np
import pytest

from orecodes import (
    GF,
    ErasureChannel,
    FailedLanesChannel,
    FixedWeightChannel,
    Frobenius,
    GilbertElliottChannel,
    RankChannel,
    SymmetricChannel,
    rank_weight,
)


def send(channel, order=5, shape=(300, 40, 6)):
    sent = np.random.default_rng(0).integers(0, order, shape, dtype=np.uint64)
    sent.flags.writeable = False
    received, mask = channel.transmit(sent, GF(order), np.random.default_rng(1))
    again, _ = channel.transmit(sent, GF(order), np.random.default_rng(1))
    assert (received == again).all() and received.max() < order
    return sent, received, mask


@pytest.mark.parametrize("order", [2, 5, 256, 2**64])
def test_symmetric(order):
    sent, received, mask = send(SymmetricChannel(0.2), order)
    assert mask is None and (sent != received).mean() == pytest.approx(0.2, abs=0.006)


def test_wrong_symbols_are_uniform():
    sent, received, _ = send(SymmetricChannel(1))
    shares = np.bincount(received[sent == 2].astype(int)) / (sent == 2).sum()
    assert shares == pytest.approx([0.25, 0.25, 0, 0.25, 0.25], abs=0.015)


def test_erasure():
    sent, received, mask = send(ErasureChannel(0.3))
    assert mask.mean() == pytest.approx(0.3, abs=0.006)
    assert (received == np.where(mask, 0, sent)).all()


def test_fixed_weight():
    sent, received, _ = send(FixedWeightChannel(2))
    assert ((sent != received).sum(axis=-1) == 2).all()
    assert (sent != received).mean(axis=(0, 1)) == pytest.approx(1 / 3, abs=0.02)


@pytest.mark.parametrize("erased", [False, True])
def test_failed_lanes(erased):
    sent, received, mask = send(FailedLanesChannel(2, erased))
    hit = mask if erased else sent != received
    assert (hit.all(axis=1) == hit.any(axis=1)).all() and (hit[:, 0].sum(axis=1) == 2).all()
    assert len(np.unique(hit[:, 0], axis=0)) == 15


@pytest.mark.parametrize(("to_bad", "to_good"), [(0.02, 0.1), (0.7, 0.9)])
def test_gilbert_elliott_is_its_markov_chain(to_bad, to_good):
    sent, received, _ = send(GilbertElliottChannel(to_bad, to_good), shape=(3000, 10, 6))
    bad = (sent != received).reshape(3000, -1)
    assert bad[:, 0].mean() == pytest.approx(to_bad / (to_bad + to_good), abs=0.03)
    assert bad[:, 1:][~bad[:, :-1]].mean() == pytest.approx(to_bad, rel=0.06)
    assert 1 - bad[:, 1:][bad[:, :-1]].mean() == pytest.approx(to_good, rel=0.06)


@pytest.mark.parametrize(("order", "power"), [(16, 1), (3**6, 2), (2**20, 5)])
def test_rank(order, power):
    F = GF(order)
    sigma = Frobenius(F, power)
    for rank in range(sigma.order + 1):
        sent, received, _ = send(RankChannel(sigma, rank), order, (20, sigma.order))
        for before, after in zip(sent.tolist(), received.tolist()):
            error = [F.from_int(b) - F.from_int(a) for a, b in zip(before, after)]
            assert rank_weight(sigma, error) == rank


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: SymmetricChannel(1.5), ValueError, "probability"),
        (lambda: SymmetricChannel(float("nan")), ValueError, "probability"),
        (lambda: ErasureChannel("0.1"), TypeError, "probability"),
        (lambda: FixedWeightChannel(1.0), TypeError, "weight"),
        (lambda: send(FixedWeightChannel(7)), ValueError, "weight must be from 0 to 6"),
        (lambda: RankChannel(Frobenius(GF(8)), 4), ValueError, "rank"),
        (lambda: send(RankChannel(Frobenius(GF(8)), 1)), ValueError, "field"),
        (lambda: SymmetricChannel(0).transmit([[1]], GF(2), 7), TypeError, "rng"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
