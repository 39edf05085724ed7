import random

import pytest

from orecodes import GF, Frobenius, SkewPolynomialRing
from support import every_backend, mobius, nonzero, vectors


@pytest.mark.parametrize("case", vectors("algebra")["operators"], ids=lambda c: str(c["order"]))
def test_vectors(case):
    if "mobius" in case:
        R = SkewPolynomialRing(mobius(case["order"], case["mobius"]))
    else:
        R = SkewPolynomialRing(Frobenius(GF(case["order"], case["modulus"]), case["frobenius"]))
    v = {name: list(map(R.field, texts)) for name, texts in case.items() if type(texts) is list}
    assert [R(v["f"]).operator_eval(c) for c in v["points"]] == v["f_at_points"]
    assert R.vanishing_polynomial(v["points"]) == R(v["vanishing"])
    assert R.interpolate(v["points"], v["values"]) == R(v["interpolant"])


@every_backend
def test_operator_evaluation(sigma, rng):
    R = SkewPolynomialRing(sigma)
    f, c, d = R.random_element(sigma.order + 1, rng), nonzero(R.field, rng), R.field.one
    assert f.operator_eval(c) == sum((a * sigma(c, i) for i, a in enumerate(f)), R.field.zero)
    assert R.zero.operator_eval(c).is_zero() and f.operator_eval(0).is_zero()
    assert R.vanishing_polynomial([c, 0, d, c + d]) == R.vanishing_polynomial([d, c])
    assert R.vanishing_polynomial([c]) == R.gen - sigma(c) / c


def test_dependent_points_need_values_that_agree():
    R = SkewPolynomialRing(Frobenius(GF(8)))
    a = R.field.gen
    assert R.vanishing_polynomial({R.field.one, R.field.zero}) == R("x + 1")
    assert R.vanishing_polynomial([]) == 1 and R.interpolate([], []) == 0
    assert R.vanishing_polynomial(map(R.field.from_int, range(8))) == R("x^3 + 1")
    assert R.interpolate([1, a, a + 1, 0], [1, a**2, a**2 + 1, 0]) == R.gen
    with pytest.raises(ValueError, match=r"values\[2\] must be <a\^2 \+ 1 in"):
        R.interpolate([1, a, a + 1], [1, a**2, 0])
    with pytest.raises(ValueError, match="values must have 2 symbols, got 1"):
        R.interpolate([1, a], [1])
    with pytest.raises(TypeError, match=r"points\[0\] must be an element"):
        R.vanishing_polynomial([GF(4).gen])


@pytest.mark.parametrize(
    "sigma", [Frobenius(GF(4)), Frobenius(GF(27)), Frobenius(GF(7)), mobius(3, "2*t")], ids=str
)
def test_powers_modulo_a_polynomial(sigma, rng):
    R = SkewPolynomialRing(sigma)
    f, g = R.random_element(1, rng), R.random_element(2, rng)
    for exponent in (0, 1, 2, 5, 25 if sigma.order < 3 else 70):
        for modulus in (g, R.gen**sigma.order - 1, R.one):
            assert pow(f, exponent, modulus) == (f**exponent).right_divmod(modulus)[1]


def test_huge_and_bad_powers():
    R = SkewPolynomialRing(Frobenius(GF(4)))
    g = R("x^2 + a*x + a^2")
    assert not R("x^4 - 1").right_divmod(g)[1]
    assert pow(R.gen, 4 * 10**100 + 3, g) == R("x^3").right_divmod(g)[1]
    with pytest.raises(ZeroDivisionError, match="modulus"):
        pow(g, 2, R.zero)
    for exponent in (-1, 2**5000):
        with pytest.raises(ValueError, match="exponent must"):
            pow(R.gen, exponent, g)
    with pytest.raises(TypeError, match="modulus must be a polynomial of"):
        pow(g, 2, SkewPolynomialRing(Frobenius(GF(8))).gen)


def test_a_huge_power_of_rational_functions_is_found_or_refused_at_once():
    R = SkewPolynomialRing(mobius(2, 2))
    central, huge = R("x^2 + t^2 + t"), 2**64
    assert pow(R.gen, 2**13, central) == R("(t^2 + t)^4096")
    assert pow(R("(t + 1)/t*x"), huge + 1, R("x^2 + 1")) == R("(t + 1)/t*x")
    for f, g in [("t", "x + 1"), ("x", central), ("x + 1/t", "x^2 + t*x + 1")]:
        with pytest.raises(ValueError, match="exponent must keep the power's degree in t at most"):
            pow(R(f), huge, R(g))


def test_random_polynomials(rng):
    R = SkewPolynomialRing(Frobenius(GF(4)))
    drawn = {R.random_element(1, rng) for _ in range(200)}
    assert len(drawn) == 12 and {f.degree for f in drawn} == {1}
    assert R.random_element(9, random.Random(1)) == R.random_element(9, random.Random(1))
    for degree in (-1, 2**16 + 1):
        with pytest.raises(ValueError, match="degree must be from 0"):
            R.random_element(degree, rng)
    with pytest.raises(TypeError, match="rng must be"):
        R.random_element(1, 0)
