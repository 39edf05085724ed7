from math import prod

import flint
import pytest

from orecodes import GF, Mobius, RationalFunctionField
from orecodes.fields.integers import small_prime_factors


@pytest.mark.parametrize(
    "primes", [(649657, 983431), (3, 32771, 649657, 983431, 1048573), (1048559, 1048571, 1048573)]
)
def test_small_factors_are_prime(primes):
    assert all(flint.fmpz(prime).is_prime() for prime in primes)
    assert small_prime_factors(prod(primes) ** 2 * (2**89 - 1)) == primes
    assert small_prime_factors(prod(primes[-2:])) == primes[-2:]


def test_an_order_whose_prime_flint_leaves_in_a_product():
    L = RationalFunctionField(GF(2**630))
    sigma = Mobius.of_order(L, 649657)
    root = sigma(L.gen).numerator[1]
    assert sigma.order == 649657 and root**649657 == 1 != root
