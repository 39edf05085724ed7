import itertools
import random

import pytest

from orecodes import ConvolutionalCode, SkewBCHCode
from orecodes.codecs.stream.diagonals.structure import diagonals_of
from orecodes.codecs.stream.diagonals.sums import PowerSums
from support import mobius


def power_sums(order, length):
    code = SkewBCHCode(mobius(order, length), 3)
    return PowerSums(diagonals_of(code, ConvolutionalCode(code)))


@pytest.mark.parametrize(("order", "length"), [(16, 15), (9, 8), (13, 12), (256, 17)])
def test_the_closed_forms_agree_with_the_key_equation(order, length):
    sums, rng = power_sums(order, length), random.Random(0)
    for count, weight, _ in itertools.product(range(1, 8), range(1, 5), range(25)):
        terms = [(j, rng.randrange(order - 1)) for j in rng.sample(range(length), weight)]
        values = [sums.term(terms, m) for m in range(count)]
        assert sorted(sums.locate(values)) == sums.locate_by_key_equation(values)


@pytest.mark.parametrize(("order", "length"), [(16, 15), (9, 8), (13, 12), (3**5, 11)])
def test_errors_and_erasures_within_the_budget_are_found(order, length):
    sums, rng = power_sums(order, length), random.Random(0)
    for count, _ in itertools.product(range(1, length + 1), range(20)):
        wrong = rng.randint(0, count // 2)
        lanes = rng.sample(range(length), count - wrong)
        terms = [(j, rng.randrange(order - 1)) for j in lanes]
        values = [sums.term(terms, m) for m in range(count)]
        assert sorted(sums.lightest(values, lanes[wrong:])) == sorted(terms)
