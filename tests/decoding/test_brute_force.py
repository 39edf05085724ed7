"""The decoder's promise on every word of a space, against a search of all codewords."""

import itertools

import numpy as np
import pytest

from orecodes import GF, BlockCodec, Frobenius, SkewBCHCode
from support import decoded_or_none


def nearest(code, metric, erasures):
    """Every word's labels, and those of its codeword within the radius, or -1s."""
    F, n, p = code.field, code.length, code.field.characteristic
    elements = [F.from_int(label) for label in range(F.order)]
    plus = np.array([[F.to_int(a + b) for b in elements] for a in elements])
    words = np.array(list(itertools.product(range(F.order), repeat=n)))
    kept = np.delete(words, list(erasures), axis=1)
    if metric == "hamming":
        weights = (kept != 0).sum(axis=1)
    else:
        # The fixed field is F_p, and p^(columns - rank) combinations of the symbols vanish.
        combinations = [np.zeros(len(kept), int)]
        for column in kept.T:
            multiples = list(itertools.accumulate([column] * p, lambda a, b: plus[a, b]))
            combinations = [plus[c, multiple] for c in combinations for multiple in multiples]
        vanishing = (np.array(combinations) == 0).sum(axis=0)
        weights = kept.shape[1] - np.rint(np.log(vanishing) / np.log(p))
    errors = words[2 * weights + len(erasures) < code.distance]
    expected = np.full_like(words, -1)
    for message in itertools.product(elements, repeat=code.dimension):
        codeword = [F.to_int(symbol) for symbol in code.encode(message)]
        places = plus[errors, codeword] @ F.order ** np.arange(n)[::-1]
        assert (expected[places] == -1).all()
        expected[places] = codeword
    return words, expected


def check(code, metric, erasures, singly=slice(None)):
    """Every word in an array, and these words one at a time by each method."""
    words, expected = nearest(code, metric, erasures)
    for labels, codeword in zip(words[singly].tolist(), expected[singly].tolist()):
        word = [code.field.from_int(label) for label in labels]
        for method in ("auto", "sugiyama"):
            result = decoded_or_none(code, word, erasures, metric, method)
            got = [code.field.to_int(c) for c in result.codeword] if result else [-1] * code.length
            assert got == codeword
    arrays = BlockCodec(code).decode(words, np.isin(range(code.length), erasures), metric)
    assert (np.where(arrays.ok[:, None], arrays.codeword.astype(int), -1) == expected).all()


@pytest.mark.parametrize("metric", ["hamming", "rank"])
@pytest.mark.parametrize(("order", "distance"), [(4, 2), (9, 2), (8, 2), (8, 3)])
def test_every_word_with_every_set_of_erasures(order, distance, metric):
    code = SkewBCHCode(Frobenius(GF(order)), distance, offset=1)
    for count in range(distance + 1):
        for erasures in itertools.combinations(range(code.length), count):
            check(code, metric, erasures)


@pytest.mark.parametrize(
    ("order", "distance", "erasures"), [(27, 3, ()), (16, 3, ()), (16, 4, ()), (16, 4, (2,))]
)
@pytest.mark.parametrize("metric", ["hamming", "rank"])
def test_every_word_of_a_larger_space(order, distance, erasures, metric):
    code = SkewBCHCode(Frobenius(GF(order)), distance)
    # The decoder sees only a word's syndromes, and the last d - 1 symbols run through them all.
    check(code, metric, erasures, singly=slice(-2 * order ** (distance - 1), None))
