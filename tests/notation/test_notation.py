import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from orecodes import GF, SkewPolynomialRing
from support import mobius

sigma = mobius(9, "a*t")
L, R = sigma.field, SkewPolynomialRing(sigma)
t, a, x = L.gen, L("a"), R.gen


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a^2*t", a * a * t),
        ("a**2 t", a * a * t),
        ("a^2t", a * a * t),
        ("at^2", a * t * t),
        ("2t(t+1)", 2 * t * (t + 1)),
        ("(z2 + 1)*t", (a + 1) * t),
        ("t^{10}", t**10),
        ("t^-1", 1 / t),
        ("t^{-2}", 1 / (t * t)),
        ("t² − t⁻¹", t * t - 1 / t),
        ("-t^2", -(t * t)),
        ("t^2^3", t**8),
        ("a^(2^3 - 1)", a**7),
        ("1/t/t", 1 / (t * t)),
        ("1/t*a", a / t),
        ("t - -t", 2 * t),
        ("a · t × -1", -a * t),
        ("\u00a0t\t+ 1\n", t + 1),
        (r"\frac{a}{t} \cdot t", a),
        ("t + t + t", L.zero),
        ("(t + 1)^0", L.one),
        ("1 + D^2", 1 + t * t),
        ("αD² + aD + α^2t", a * t * t + a * t + a * a * t),
        (r"\alpha^{3} D + \frac{\alpha}{d}", a**3 * t + a / t),
        ("z_{2}^2 + z_2 t + 𝛼", a * a + a * t + a),
    ],
)
def test_notation(text, value):
    assert L(text) == value


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("", 1),
        ("t +", 4),
        ("t + * 1", 5),
        ("(t + 1", 7),
        ("(t + 1}", 7),
        ("t + 1)", 6),
        ("t + b", 5),
        ("t + z_{3}", 5),
        ("data", 1),
        (r"\alphabet", 1),
        ("t 2", 3),
        ("a2", 1),
        ("t $", 3),
        ("1.5", 2),
        ("1/a t", 5),
        ("t^t", 3),
        ("t^(1/2)", 6),
        ("t + 3", 5),
        ("__import__('os')", 12),
    ],
)
def test_an_error_points_at_the_column(text, column):
    with pytest.raises(ValueError, match=f"column {column} of"):
        L(text)


@pytest.mark.parametrize("text", ["1/0", "t/(t - t)", "0^-1", "(t + 2*t)^-1"])
def test_division_by_zero(text):
    with pytest.raises(ZeroDivisionError, match="column"):
        L(text)


def test_ring_text_keeps_the_order_of_factors():
    assert R("x t") == R("a t x") == x * t != t * x
    assert R("(t + 1)/t*x^2 + ax") == (t + 1) / t * x**2 + a * x
    assert R("x x^6464 t x^6464") == R([0] * 12929 + [a * t])
    assert R("(1+0*x*-" * 99 + "x" + ")^1" * 99) == 1
    with pytest.raises(ValueError, match="only coefficients"):
        R("x/t")
    with pytest.raises(ValueError, match="column 12 of"):
        R("x^2 + (t + b)*x")


def test_ring_text_in_other_spellings():
    assert R("X^2 + αX + DX + x") == x * x + (a + t + 1) * x
    assert R("XD") == x * t != R("DX")


@pytest.mark.parametrize("text", ["D^9999999", "(d*D*t)^400000", "X^99999", "(X*x)^40000"])
def test_limits_hold_in_every_spelling(text):
    with pytest.raises(ValueError, match=r"the degree in [tx] must be at most"):
        R(text)


def test_latex():
    assert L("(a*t^2 + 1)/t")._repr_latex_() == r"$\frac{a t^{2} + 1}{t}$"
    assert R("(t + 1)*x^10")._repr_latex_() == r"$\left(t + 1\right) x^{10}$"
    assert GF(8)("a^2 + 1")._repr_latex_() == "$a^{2} + 1$"


PIECES = [*"atxDXdα_z0129+-*/^(){} ²⁻−.,?b\\", "**", "\\frac", "^-", "99999999999"]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=8))
def test_fuzzed_text_is_read_or_refused(text):
    for parent in (GF(7), GF(9), L, R):
        value = None
        with contextlib.suppress(ValueError, ZeroDivisionError):
            value = parent(text)
        assert value is None or parent(str(value)) == value
