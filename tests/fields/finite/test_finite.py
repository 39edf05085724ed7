import copy
import pickle

import flint
import numpy as np
import pytest

from orecodes import GF, Frobenius

ORDERS = [2, 3, 4, 7, 9, 256, 65521, 2**16, 65537, 2**17, 2**64, 2**99, 2**255, 2**256, 3**20]
every_field = pytest.mark.parametrize("order", [*ORDERS, 2**89 - 1, (2**89 - 1) ** 2])


@every_field
def test_arithmetic_equals_polynomial_arithmetic(order, rng):
    F = GF(order)
    p, ring = F.characteristic, flint.fmpz_mod_poly_ctx(F.characteristic)
    modulus = ring(list(F._modulus))

    def lift(value):
        label = F.to_int(value)
        return ring([label // p**i % p for i in range(F.degree)])

    for x in [F.from_int(order - 1), *(F.random_element(rng) for _ in range(8))]:
        for y in (x, F.from_int(rng.randrange(1, order))):
            assert lift(x * y) == lift(x) * lift(y) % modulus
            assert lift(x - y) == lift(x) - lift(y)
            assert lift(x**5) == lift(x) ** 5 % modulus
        assert y / y == y**0 == y ** (order - 1) == y**-3 * y**3 == F.one
        assert Frobenius(F, 2)(x) == x ** (p * p)


@every_field
def test_elements_are_values(order, rng):
    F = GF(order)
    for x in (F.zero, F.one, F.gen, F.random_element(rng)):
        for twin in (F(str(x)), F(x), pickle.loads(pickle.dumps(x)), copy.deepcopy(x)):
            assert twin == x and hash(twin) == hash(x) and twin in F
        assert bool(x) == (x != F.zero)
        with pytest.raises(AttributeError):
            x.field = None
    assert F.gen == F("a") != F.zero
    assert F(1) == 1 and hash(F(1)) == hash(1)
    assert pickle.loads(pickle.dumps(Frobenius(F))) == Frobenius(GF(order), F.degree + 1)


def test_labels_are_those_of_galois():
    galois = pytest.importorskip("galois")
    peer, F = galois.GF(27, compile="python-calculate"), GF(27)
    for i in range(27):
        assert F.to_int(F.from_int(i) * F.from_int(11)) == int(peer(i) * peer(11))


def test_the_aes_product():
    F = GF(256, "x^8 + x^4 + x^3 + x + 1")
    assert F.to_int(F.from_int(0x57) * F.from_int(0x83)) == 0xC1
    assert F == GF(256, "a^8 + a^4 + a^3 + a + 1") != GF(256)


def test_integers():
    assert GF(7)(10) == GF(7)(np.int64(3)) == GF(7)(-4)
    assert np.int64(2) * GF(9).gen == GF(9)("2a") == -GF(9).gen
    for bad in (lambda: GF(256)(2), lambda: GF(9)(-3), lambda: GF(4).gen * 2):
        with pytest.raises(ValueError, match=r"from_int.*mod"):
            bad()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: GF(6), ValueError, "prime power"),
        (lambda: GF(36), ValueError, "prime power"),
        (lambda: GF(1), ValueError, "prime power"),
        (lambda: GF(-8), ValueError, "prime power"),
        (lambda: GF(8.0), TypeError, "order"),
        (lambda: GF(True), TypeError, "order"),
        (lambda: GF(8, "a^3 + 1"), ValueError, "irreducible"),
        (lambda: GF(8, "a^2 + a + 1"), ValueError, "degree 3"),
        (lambda: GF(8, "1/a"), ValueError, "polynomial"),
        (lambda: GF(8, 11.0), TypeError, "modulus"),
        (lambda: GF(8).from_int(8), ValueError, "label"),
        (lambda: GF(8).from_int(-1), ValueError, "label"),
        (lambda: GF(8).to_int(GF(4).one), TypeError, "element of"),
        (lambda: GF(8)(1.0), TypeError, "value"),
        (lambda: GF(8).one + GF(4).one, TypeError, "mix"),
        (lambda: GF(8).one * GF(8, "a^3 + a^2 + 1").one, TypeError, "mix"),
        (lambda: GF(2**20).one * GF(8).one, TypeError, "mix"),
        (lambda: GF(8).one / GF(8).zero, ZeroDivisionError, "zero"),
        (lambda: GF(8).gen ** 0.5, TypeError, "exponent"),
        (lambda: Frobenius(8), TypeError, "field"),
        (lambda: Frobenius(GF(8))(GF(4).one), TypeError, "element of"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_ones_of_two_fields_differ():
    assert GF(4).one != GF(8).one
    assert GF(4).one not in GF(8) and 1 not in GF(8)
