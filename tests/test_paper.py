"""Every value that the paper prints, copied as it writes them."""

import pytest

from orecodes import (
    GF,
    ConvolutionalCode,
    Frobenius,
    Mobius,
    RationalFunctionField,
    SkewBCHCode,
    gcrd,
    lclm,
    lcrm,
)

L = RationalFunctionField(GF(8, "a^3 + a + 1"))
sigma = Mobius(L, "(t+a)/t")
code = SkewBCHCode(sigma, 5, alpha=L.gen)
R, x, t = code.ring, code.ring.gen, L.gen
beta = sigma(t) / t

LOCATOR = R(
    r"x^{2} + \left(\frac{t^{3}}{a^3 t^{3} + a^3t^{2} + a^{2} t + a^{2}}\right) x"
    r" + \frac{a t^{3} + a^4 t}{t^{4} + a t^{3} +t^{2} + a^2 t +a^4}"
)
EVALUATOR = R(
    r"\left(\frac{ t^{2} +  t + a}{ t + 1}\right) x"
    r" + \frac{a^4 t^{4} + a^4 t^{3} + a^4 t^{2} + t + a}"
    r"{a^3 t^{4} + a^4 t^{3} + a^3 t^{2} +a^5 t + 1}"
)
RECEIVED = R(
    r"x^{4} + \left(\frac{a^2 t + 1}{a^5 t^{4} + a^3}\right) x^{3}"
    r" + \frac{t^{6} + a^{2} t^{5} + t^{4} + t^{3} + a^6 t}"
    r"{a^5 t^{6} + a^4 t^{5} + a^5 t^{4} + a^3 t^{2} + a^{2} t + a^3}"
)


def factor(position):
    return 1 - sigma(beta, position) * x


def explain(polynomial):
    return code.explain([polynomial[j] for j in range(7)])


def test_the_code():
    assert sigma.order == 7
    assert beta == L("(t+a)/t^2")
    assert code.generator == lclm(*(x - sigma(beta, i) for i in range(4)))
    assert lclm(*(x - sigma(beta, i) for i in range(7))) == x**7 - 1
    assert (code.distance, code.radius) == (5, 2)


def test_locator_and_evaluator_share_a_right_divisor():
    assert lcrm(factor(0), factor(1)) == LOCATOR
    p0, p1 = (LOCATOR.left_divmod(factor(j))[0] for j in (0, 1))
    assert t * p0 + sigma(t) * p1 == EVALUATOR
    assert gcrd(LOCATOR, EVALUATOR) == R(r"x + \frac{a t^{2} + a^4}{t^{3} + a^3 t^{2} + a t + a^4}")


def test_syndrome_polynomial():
    assert explain(RECEIVED).syndrome_polynomial == R(
        "(a^2 t^7 + t^6 + a^3 t^5 + t^3 + t^2 + a^3t + a)"
        "/(a^2 t^6 + a^3 t^5 + a^5 t^4 + t^2 + a t + a^3) * x^3"
        " + (a^4 t^7 + t^6 + a^2 t^5 + a^5 t^4 + a^2 t^2 + t + a)"
        "/(a^6 t^7 + a t^6 + a t^5 + a^6t^4 + a^4 t^3 + a^6 t^2 + a^6 t + a^4) * x^2"
        " + (a^2 t^5 + a^6 t^4 + a t^3 + a^6 t^2 + a^2)/(a^5 t^5 + a t^4 + a^3 t + a^6) * x"
        " + (a^4 t^6 + a^4 t^5 + a^2 t^4 +a^4 t^3 + t^2 +a^5 t + a)/(a^2 t^5 + a^5 t^4 + t + a^3)"
    )


def test_key_equation():
    trace = explain(RECEIVED)
    assert trace.key_locator == R(
        "x^2 + (a t^3 + a^2 t^2 +a^3 t + a^4)/(t^2 + 1) * x"
        " + (a^6 t^4 + t^3 + t^2 + a t)/(a^2 t^3 + a^2 t^2 + a t + a)"
    )
    assert trace.key_evaluator == R(
        "(t^9 + a^5 t^7 + a^3 t^6 + a^5 t^5 + a^6 t^4 + a^6 t^3 + t^2 + t + a^6)"
        "/(a^4 t^7 + a^5 t^6 + t^5 + a^2 t^3 + a^3 t^2 + a^5 t) * x"
        " + (a^5 t^10 + a t^9 + a^3t^8 + a^6 t^7 + a^3 t^5 + t^3 + t^2 + a^4 t)"
        "/(a^6 t^8 + t^7 +a^3 t^6 + a^6t^5 + a^2 t^4 + a^5 t^3 + a t^2 + a^4 t + a^6)"
    )
    roots = [i for i in range(7) if not trace.key_locator.left_eval(sigma(1 / beta, i))]
    assert (roots, trace.key_positions, trace.key_equation_failed) == ([0, 1], (1, 2), False)
    for row in trace.euclid_rows:
        assert x**4 * row.u + trace.syndrome_polynomial * row.v == row.remainder
    assert [row.remainder.degree for row in trace.euclid_rows] == [4, 3, 2, 1]


@pytest.mark.parametrize("method", ["auto", "sugiyama"])
def test_error_values(method):
    result = code.decode([RECEIVED[j] for j in range(7)], method=method)
    assert result.error_positions == (1, 2)
    assert result.error[1] == L(
        "(a^2 t^7 + a t^6 + a t^5 + a^4 t^3 + a^3 t^2 + a^3 t)"
        "/(a^6 t^6 + t^5 + a^2 t^4 +a^4 t^2 +a^5 t + 1)"
    )
    assert result.error[2] == L(
        "(a^2 t^6 + a t^5 + a t^4 + a^6 t^2 + a^5 t + a^5)/(t^5 + t^4 + a^5t + a^5)"
    )
    assert R(result.codeword) == code.generator


def test_each_step_of_the_repair():
    trace = explain(code.generator + 1 + x)
    assert trace.key_equation_failed
    assert trace.key_locator == R("x + t/(t+1)")
    assert trace.key_evaluator == R("(t^2+t+a)/(t+1)")
    assert trace.key_positions == ()
    (repair,) = trace.repairs
    assert repair.trials == ((0, LOCATOR), (1, LOCATOR))
    assert (repair.position, repair.locator, repair.positions) == (1, LOCATOR, (0, 1))
    assert trace.cofactor == R("x + (a^4 t^2 + 1)/(a^3 t^3 + a^6 t^2 + a^4 t + 1)")
    assert (trace.locator, trace.evaluator) == (LOCATOR, EVALUATOR)
    assert trace.evaluator[0] == L(
        "((a^2 + 1) t^4 + (a^2 + 1) t^3 + (a^2 + 1) t^2 + a^2 t + a + 1)"
        "/((a^2 + a + 1) t^4 + (a^2 + 1) t^3 + (a^2 + a + 1) t^2 + t + a^2)"
    )
    assert R(trace.decoded.error) == 1 + x


def test_length_two_over_gf8():
    short = SkewBCHCode(Mobius(L, "1/t"), 2, alpha=t)
    conv = ConvolutionalCode(short)
    assert short.generator == short.ring("x + 1/t^2")
    assert conv.generator_matrix == ((L.one, t**2),)
    assert (conv.degree, conv.free_distance(), conv.singleton_bound) == (2, 2, 6)
    assert (conv.column_distances(3), conv.row_distances(3)) == ((1, 1, 2), (2, 2, 2))


def test_length_two_over_gf3():
    field = RationalFunctionField(GF(3))
    twist, alpha = Mobius(field, "2t"), field("t+1")
    conv = ConvolutionalCode(SkewBCHCode(twist, 2, alpha, offset=1))
    assert twist(alpha) / alpha == field("(2t + 1)/(t + 1)")
    assert conv.generator_matrix == ((field("t + 1"), field("t + 2")),)
    assert (conv.degree, conv.free_distance(), conv.singleton_bound) == (1, 4, 4)
    assert (conv.column_distances(4), conv.row_distances(4)) == ((2, 3, 4, 4), (4, 4, 4, 4))


@pytest.mark.parametrize(("exponent", "fails"), [(3, False), (1367, True)])
def test_the_case_from_the_thesis_jmml97_tfg(exponent, fails):
    F = GF(2**12, "a^12+a^7+a^6+a^5+a^3+a+1")
    a, block = F.gen, SkewBCHCode(Frobenius(F, 10), 5, alpha=F.gen)
    assert block.generator.coefficients == tuple(a**e for e in (759, 1848, 687, 2103, 0))
    word = list(block.encode([a, F.one]))
    assert word == [a**e for e in (760, 1596, 2604, 1333, 3953, 0)]
    word[0] += a**2
    word[3] += a**exponent
    trace = block.explain(word)
    assert trace.key_equation_failed == fails
    assert trace.decoded.message == block.decode(word).message == (a, F.one)
