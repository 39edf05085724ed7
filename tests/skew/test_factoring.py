import itertools
import math
import random
from functools import cache

import pytest

from cyclotomic import Squaring
from orecodes import GF, Capabilities, Frobenius, SkewPolynomialRing
from orecodes.skew.finite.counting import fewest_right_divisors
from support import BACKENDS, every_backend, mobius, nonzero, random_word, vectors

VECTORS = vectors("algebra")


def ring(order, power=1, modulus=None):
    return SkewPolynomialRing(Frobenius(GF(order, modulus), power))


def ring_of(group):
    return ring(group["order"], group["frobenius"], group["modulus"])


def name(group):
    return f"{group['order']}-{group['frobenius']}"


def monic(R, degree, rng):
    return R([*random_word(R.field, degree, rng), 1])


@cache
def all_monic(R, degree):
    elements = [R.field.from_int(label) for label in range(R.field.order)]
    return [R([*lower, 1]) for lower in itertools.product(elements, repeat=degree)]


@cache
def divisors_by_trial(f, degree):
    return {g for g in all_monic(f.ring, degree) if not f.right_divmod(g)[1]}


def irreducible_by_trial(f):
    return not any(divisors_by_trial(f, degree) for degree in range(1, f.degree))


@cache
def factorizations_by_trial(f):
    divisors = (g for degree in range(1, f.degree + 1) for g in divisors_by_trial(f, degree))
    last = filter(irreducible_by_trial, divisors)
    return sum(factorizations_by_trial(f.right_divmod(g)[0]) for g in last) if f.degree else 1


def checked_factors(f):
    unit, factors = f.factor()
    assert math.prod(factors, start=f.ring(unit)) == f
    assert all(g.leading_coefficient == f.ring.field.one and g.is_irreducible() for g in factors)
    return factors


def checked_divisors(f, degree, most=None):
    listed = list(itertools.islice(f.right_divisors(degree), most))
    assert len(set(listed)) == len(listed)
    for g in listed:
        assert g.degree == degree and g[degree] == 1 and not f.right_divmod(g)[1]
    return listed


@pytest.mark.parametrize("group", VECTORS["factoring"], ids=name)
def test_factoring_vectors(group):
    R = ring_of(group)
    for case in group["cases"]:
        f, z = R(map(R.field, case["f"])), R.gen**R.sigma.order
        norm = sum(R.field(c) * z**i for i, c in enumerate(case["reduced_norm"]))
        assert f.reduced_norm() == norm
        assert f.is_irreducible() == case["is_irreducible"]
        assert sorted(g.degree for g in checked_factors(f)) == case["factor_degrees"]
        assert f.count_factorizations() == case["factorizations"]


@pytest.mark.parametrize("group", VECTORS["right_divisors"], ids=name)
def test_divisor_vectors(group):
    R = ring_of(group)
    for case in group["cases"]:
        f = R.gen ** case["n"] - R.field(case["c"])
        for degree, count in enumerate(case["counts"]):
            assert f.count_right_divisors(degree) == len(checked_divisors(f, degree)) == count


@pytest.mark.parametrize(
    ("order", "power", "degree"),
    [(2, 0, 7), (3, 0, 5), (4, 0, 4), (4, 1, 5), (8, 1, 3), (8, 2, 3), (9, 1, 3), (16, 2, 3)],
)
def test_against_brute_force(order, power, degree, rng):
    R = ring(order, power)
    x, central = R.gen, R.gen**R.sigma.order - 1
    for _ in range(8):
        f, line = R.one, monic(R, 1, rng)
        while f.degree < degree:
            g = rng.choice([x, line, line, central, monic(R, 1, rng), monic(R, 2, rng)])
            f = f * g if f.degree + g.degree <= degree else f
        scaled = nonzero(R.field, rng) * f
        for d in range(degree + 1):
            assert set(checked_divisors(scaled, d)) == divisors_by_trial(f, d)
            assert scaled.count_right_divisors(d) == len(divisors_by_trial(f, d))
        assert all(map(irreducible_by_trial, checked_factors(scaled)))
        assert scaled.is_irreducible() == irreducible_by_trial(f)
        assert scaled.count_factorizations() == factorizations_by_trial(f)


@pytest.mark.parametrize(
    ("order", "power", "text"),
    [
        (4, 1, "x^12 - 1"),
        (4, 1, "(x^2 + 1)^2 * (x + a)^3 * x * (x + 1)"),
        (4, 1, "(x^4 + x^2 + 1) * (x^2 + a)^2"),
        (8, 1, "(x^3 + 1) * (x + 1)^2 * (x + a)"),
        (9, 1, "(x^2 - 1)^2 * (x + 1) * (x + a^2)"),
        (16, 2, "(x^2 + 1)^2 * (x + 1)"),
        (81, 2, "x^2 * (x^2 - 1) * (x - 1)"),
    ],
)
def test_repeated_factors_list_as_many_divisors_as_are_counted(order, power, text):
    f = ring(order, power)(text)
    for degree in range(f.degree + 1):
        assert len(checked_divisors(f, degree)) == f.count_right_divisors(degree)


@pytest.mark.parametrize(
    ("order", "power"),
    [
        (2**61 - 1, 0),
        (2**127 - 1, 0),
        (2**20, 0),
        (3**8, 2),
        (2**18, 6),
        (2**64, 16),
        (2**70, 10),
        (2**258, 129),
        (7**6, 1),
        ((2**89 - 1) ** 2, 1),
        ((2**31 - 1) ** 4, 2),
    ],
)
def test_large_fields(order, power, rng):
    R = ring(order, power)
    line, r = monic(R, 1, rng), R.sigma.order
    f = nonzero(R.field, rng) * line * (R.gen**r - 1) * R.gen * line.reduced_norm() * line
    assert [g.degree for g in checked_factors(f)] == [1] * (2 * r + 3)
    assert len(checked_divisors(f, 3, 4)) == min(4, f.count_right_divisors(3))
    checked_factors(monic(R, 5, rng))


def test_the_first_of_astronomically_many_divisors_come_at_once():
    f = ring(2**64)("x^64 - 1")
    subspaces = math.prod(2 ** (64 - i) - 1 for i in range(32)) // math.prod(
        2**i - 1 for i in range(1, 33)
    )
    assert f.count_right_divisors(32) == subspaces
    assert len(checked_divisors(f, 32, 3)) == 3
    # Nearly every first factor of this one leads to no divisor with a single chain.
    assert len(checked_divisors(ring((2**61 - 1) ** 2)("(x^2 - 1) * (x - 1)^3"), 4, 5)) == 5


def test_published_counts():
    R = ring(4)
    assert len(checked_divisors(R("x^14 - 1"), 7)) == 249
    assert [R("x^30 - 1").count_right_divisors(d) for d in (14, 15)] == [30_960, 75_225]


def test_results_do_not_depend_on_earlier_calls_or_the_global_generator():
    f = ring(9)("(x^6 - 1) * (x + a)")
    state, first = random.getstate(), (f.factor(), list(f.right_divisors(3)))
    assert random.getstate() == state
    half_read = f.right_divisors(3)
    assert next(half_read) == first[1][0]
    ring(9)("x^8 - 1").factor()
    assert (f.factor(), list(f.right_divisors(3))) == first
    assert list(half_read) == first[1][1:]


def test_constants_zero_and_bad_degrees():
    R = ring(4)
    a = R.field.gen
    assert R(a).factor() == (a, ()) and R(a).count_factorizations() == 1
    assert list(R(a).right_divisors(0)) == [R.one] and R(a).count_right_divisors(0) == 1
    assert list(R.gen.right_divisors(10**30)) == [] and R.gen.count_right_divisors(2) == 0
    assert not R(a).is_irreducible() and not R.zero.is_irreducible()
    assert R(a).reduced_norm() == R(a).bound() == R(a).monic() == 1
    assert R.zero.reduced_norm() == R.zero.bound() == R.zero.monic() == 0
    assert R.zero.leading_coefficient == 0
    for method, arguments in FINITE_ONLY[1:]:
        with pytest.raises(ValueError, match=f"{method} needs a nonzero"):
            getattr(R.zero, method)(*arguments)
    for method in (R.gen.right_divisors, R.gen.count_right_divisors):
        with pytest.raises(ValueError, match="degree must be at least 0"):
            method(-1)
        with pytest.raises(TypeError, match="degree must be an integer"):
            method(1.0)


FINITE_ONLY = [
    ("is_irreducible", ()),
    ("factor", ()),
    ("count_factorizations", ()),
    ("right_divisors", (1,)),
    ("count_right_divisors", (1,)),
]


@pytest.mark.parametrize(("method", "arguments"), FINITE_ONLY)
def test_an_infinite_field_says_that_it_cannot_factor(method, arguments):
    for sigma in (Squaring(), mobius(5, "t + 1")):
        with pytest.raises(TypeError, match=f"{method} needs a finite field.*cannot factor"):
            getattr(SkewPolynomialRing(sigma).gen, method)(*arguments)


def test_work_past_a_limit_is_refused():
    with pytest.raises(ValueError, match="count_factorizations takes divisors of at most"):
        ring(2**8)("(x^8 + 1)^32").count_factorizations()
    for method in ("reduced_norm", "bound"):
        with pytest.raises(ValueError, match=r"reduced norm.* degree at most 65536"):
            getattr(ring(2**8)("x^9000 + a"), method)()


def stating_only_the_order(sigma, order):
    class Plain:
        field, order, __call__ = sigma.field, sigma.order, staticmethod(sigma)

    class Finite(Capabilities):
        def fixed_field_order(self):
            return order

    plain = Plain()
    plain.capabilities = Finite(plain)
    return SkewPolynomialRing(plain)


@pytest.mark.parametrize(("order", "power", "fixed"), [(4, 1, 2), (81, 2, 9), (64, 2, 4)])
def test_a_backend_need_only_state_the_order_of_its_fixed_field(order, power, fixed, rng):
    R = ring(order, power)
    f = R("x^6 - 1") * monic(R, 6, rng)
    g = stating_only_the_order(R.sigma, fixed)(f.coefficients)
    assert sorted(h.degree for h in checked_factors(g)) == sorted(h.degree for h in f.factor()[1])
    assert {h.coefficients for h in g.right_divisors(2)} == {
        h.coefficients for h in f.right_divisors(2)
    }


@every_backend
def test_norms_and_bounds(sigma, rng):
    R, r = SkewPolynomialRing(sigma), sigma.order
    c = nonzero(R.field, rng)
    f, g, z = R.gen - c, R(c) * monic(R, 1, rng), R.gen**r
    assert g.monic() == R(R.field.one / c) * g and g.leading_coefficient == c
    assert f.reduced_norm() == f.bound() == z - R.norm(c, r)
    assert (f * g).reduced_norm() == f.reduced_norm() * g.reduced_norm()
    assert (z - 1).reduced_norm() == (z - 1) ** r and (z - 1).bound() == z - 1
    assert (R.gen ** (r + 1)).bound() == z * z and (R.gen**2).reduced_norm() == z * z


@pytest.mark.parametrize(("order", "power"), [(2**18, 5), (2**36, 1), (3**18, 1)])
def test_norms_for_a_large_even_order_equal_the_default(order, power, rng):
    R = ring(order, power)
    default, r = Capabilities(R.sigma), R.sigma.order
    for f in (R.random_element(r // 2, rng), R.gen**r - R.field.gen, R.gen ** (r + 1) + R.gen):
        assert list(f.reduced_norm())[::r] == default.reduced_norm(f.coefficients)


@pytest.mark.parametrize("order", [4, 8, 9])
def test_the_bound_is_the_least_central_multiple(order, rng):
    R = ring(order)
    z, digits = R.gen**R.sigma.order, range(R.field.characteristic)
    central = [
        sum(c * z**i for i, c in enumerate((*lower, 1)))
        for degree in range(5)
        for lower in itertools.product(digits, repeat=degree)
    ]
    for _ in range(30):
        f = math.prod(monic(R, 1, rng) for _ in range(rng.randint(1, 4)))
        assert f.bound() == next(m for m in central if not m.right_divmod(f)[1])


class TestWhereSageFails:
    def test_factoring_over_a_fixed_field_of_two_elements(self, rng):
        assert len(checked_factors(ring(4)("x^2 + 1"))) == 2
        for _ in range(40):
            checked_factors(monic(ring(2**8), 8, rng))

    @pytest.mark.parametrize("order", [2**16, 2**32])
    def test_large_binary_fields(self, order, rng):
        f = monic(ring(order), 10, rng)
        factors = checked_factors(f)
        assert f.reduced_norm() == math.prod(g.reduced_norm() for g in factors)
        assert f.is_irreducible() == (len(factors) == 1)

    def test_the_irreducible_divisor_of_x_squared(self):
        x = ring(4).gen
        assert list((x * x).right_divisors(1)) == [x] and (x * x).factor()[1] == (x, x)

    @pytest.mark.parametrize("order", [4, 9, 125, 256])
    def test_the_square_of_a_central_polynomial(self, order):
        R = ring(order)
        assert len(checked_factors((R.gen**R.sigma.order - 1) ** 2)) == 2 * R.sigma.order

    def test_the_norm_of_x_keeps_its_sign(self):
        x = ring(9).gen
        assert (x.reduced_norm(), x.bound(), x.reduced_norm()) == (x * x,) * 3

    def test_a_mobius_twist_has_left_division_and_a_norm(self, rng):
        R = SkewPolynomialRing(BACKENDS["GF(8)(t) paper"]())
        f = monic(R, 2, rng)
        cofactor, remainder = f.reduced_norm().left_divmod(f)
        assert not remainder and cofactor * f == f * cofactor


def test_the_quick_bound_on_a_count_is_below_it_and_exact_for_few_factors():
    f = ring(16)("x*(x^12 - 1)^10")
    for degree in (0, 7, 16, 17, 40, 60, 110, 121, 122):
        bound, count = fewest_right_divisors(f, degree), f.count_right_divisors(degree)
        assert bound == count if min(degree, f.degree - degree) <= 16 else 0 < bound <= count
