import itertools
import pickle

import pytest

from orecodes import GF, Mobius, RationalFunctionField

every_field = pytest.mark.parametrize(
    ("order", "backend"), [(7, "nmod"), (7, "fq"), (8, "auto"), (9, "auto"), (2**89 - 1, "auto")]
)


@every_field
def test_elements_are_values_in_lowest_terms(order, backend, rng):
    L = RationalFunctionField(GF(order), backend)
    t = L.gen
    assert str((t**2 - 1) / (t * (t + 1)) + 1 / t) == "1"
    assert (t - t).denominator == (L.zero * (1 / t)).denominator == (L.base.one,)
    for _ in range(20):
        f = L.random_element(rng) * L.random_element(rng) + L.random_element(rng)
        assert f.denominator[-1] == L.base.one
        rebuilt = L.from_coefficients(f.numerator, denominator=f.denominator)
        for twin in (rebuilt, L(str(f)), pickle.loads(pickle.dumps(f))):
            assert twin == f and hash(twin) == hash(f)


def test_the_two_backends_agree_but_do_not_mix(rng):
    fast, general = (RationalFunctionField(GF(7), backend) for backend in ("auto", "fq"))
    f, g = fast.random_element(rng), fast("(t + 3)/t^2")
    assert str(f * g + f / g) == str(general(f) * general(g) + general(f) / general(g))
    with pytest.raises(TypeError, match="mix"):
        f + general(g)


@pytest.mark.parametrize("order", [2, 3, 4, 5])
def test_every_mobius_map(order):
    L = RationalFunctionField(GF(order))
    t, constants = L.gen, [L(L.base.from_int(label)) for label in range(order)]
    images = {
        (a * t + b) / (c * t + d)
        for a, b, c, d in itertools.product(constants, repeat=4)
        if a * d != b * c
    }
    assert len(images) == order**3 - order

    def probe(s):
        return (s**3 + s + 1) / (s**2 + 1)

    for image in images:
        sigma, orbit = Mobius(L, image), [t]
        (b, a, *_), (d, c, *_) = (
            (*map(L, p), L.zero) for p in (image.numerator, image.denominator)
        )
        while (following := (a * orbit[-1] + b) / (c * orbit[-1] + d)) != t:
            orbit.append(following)
        assert sigma.order == len(orbit)
        for power in range(-len(orbit), len(orbit) + 1):
            assert sigma(probe(t), power) == probe(orbit[power % len(orbit)])
        assert pickle.loads(pickle.dumps(sigma)) == sigma


@pytest.mark.parametrize("size", [2, 3, 4, 8, 9, 13, 25, 256])
def test_a_map_of_each_possible_order(size):
    L = RationalFunctionField(GF(size))
    possible = [
        n for n in range(1, size + 2)
        if n == L.base.characteristic or (size - 1) % n == 0 or (size + 1) % n == 0
    ]  # fmt: skip
    assert [Mobius.of_order(L, n).order for n in possible] == possible
    with pytest.raises(ValueError, match=", ".join(map(str, possible))):
        Mobius.of_order(L, size + 2)


@pytest.mark.parametrize(("size", "order"), [(2**64, 641), (2**64, 274177), (65537, 65537)])
def test_large_orders(size, order):
    assert Mobius.of_order(RationalFunctionField(GF(size)), order).order == order


L8 = RationalFunctionField(GF(8))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Mobius(L8, "(a*t + a)/(t + 1)"), ValueError, "singular"),
        (lambda: Mobius(L8, "0"), ValueError, "singular"),
        (lambda: Mobius(L8, "t^2"), ValueError, "degree 2"),
        (lambda: Mobius(GF(8), "t"), TypeError, "field"),
        (lambda: Mobius(L8, GF(8).gen), TypeError, "image"),
        (lambda: Mobius.of_order(L8, 0), ValueError, "order"),
        (lambda: RationalFunctionField(GF(8), "nmod"), ValueError, "prime"),
        (lambda: RationalFunctionField(GF(7), "fast"), ValueError, "backend"),
        (lambda: RationalFunctionField(7), TypeError, "base"),
        (lambda: L8.from_coefficients([1], [0]), ZeroDivisionError, "denominator"),
        (lambda: L8.from_coefficients([GF(4).one]), TypeError, "element of"),
        (lambda: L8.from_coefficients([2]), ValueError, "ambiguous"),
        (lambda: L8.gen * GF(8).gen, TypeError, "mix"),
        (lambda: L8(GF(4).one), TypeError, "value"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
