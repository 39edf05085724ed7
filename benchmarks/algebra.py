"""Long products, factoring, interpolation and derivations, against SageMath's Ore polynomials."""

import math
import random
import signal
import subprocess
from functools import partial
from pathlib import Path

from against_sage import HEADS, ask
from measure import check, duration, fastest, ratio, table, versus
from orecodes import GF, Derivative, Frobenius, RationalFunctionField, SkewPolynomialRing, gcrd

# CPU seconds that one call of SageMath's may take.
LIMIT = 20
GROWTH_LIMIT = 25


def run(sage):
    table(HEADS, [*product_rows(sage), *factoring_rows(sage), *operator_rows(sage)])
    table(("Work", "Degree 1,000", "Degree 10,000", "Ratio", "At most"), growth_rows())


def skew_ring(order):
    return SkewPolynomialRing(Frobenius(GF(order)))


def ask_sage(sage, kind, ring, operands):
    base = getattr(ring.field, "base", ring.field)
    job = {"kind": kind, "order": base.order, "limit": LIMIT}
    job["modulus"] = base.modulus if base is ring.field else None
    job["operands"] = [list(map(str, operand)) for operand in operands]
    try:
        return ask([sage, Path(__file__).with_name("algebra_worker.py")], job)
    except subprocess.CalledProcessError as error:
        if error.returncode != -signal.SIGPROF:
            raise
        return {"failure": f"stopped at {LIMIT} s"}


def row(sage, work, kind, ring, operands, operation, target, summary=list):
    """Both sides give a list of polynomials, and the summaries of those must agree."""
    answers, ours = fastest(partial(operation, *operands))
    reply = ask_sage(sage, kind, ring, operands)
    if "failure" in reply:
        return work, duration(ours), reply["failure"], "", target or ""
    theirs = [ring(map(ring.field, answer)) for answer in reply["answers"]]
    check(summary(theirs) == summary(answers), work)
    return versus(work, ours, reply["seconds"], target)


def pair(ring, degree):
    rng = random.Random(0)
    return [ring.random_element(degree, rng) for _ in range(2)]


def product(f, g):
    return [f * g]


def product_rows(sage):
    for order, target in ((2**8, 300), (5**3, 300), (2**64, 40)):
        ring = skew_ring(order)
        work = f"{ring.field} product, degree 1,000"
        yield row(sage, work, "product", ring, pair(ring, 1000), product, target)


def growth_rows():
    for ring in map(skew_ring, (2**8, 5**3, 2**64)):
        times = []
        for degree in (1000, 10_000):
            (f, g), c = pair(ring, degree), ring.field.gen
            (h,), seconds = fastest(partial(product, f, g))
            check(h.operator_eval(c) == f.operator_eval(g.operator_eval(c)), "a long product")
            times.append(seconds)
        growth = times[1] / times[0]
        verdict = f"{GROWTH_LIMIT}" + (" (missed)" if growth > GROWTH_LIMIT else "")
        yield f"{ring.field} product", *map(duration, times), ratio(growth), verdict


def factoring_rows(sage):
    def factors(f):
        return f.factor()[1]

    def summary(factors):
        return math.prod(factors), sorted(g.degree for g in factors)

    cases = ((2**8, 100, 30), (5**3, 100, 1.5), (5**3, 300, 1.5), (2**32, 100, None))
    for order, degree, target in cases:
        ring = skew_ring(order)
        work, f = f"{ring.field} factoring, degree {degree}", pair(ring, degree)[0].monic()
        yield row(sage, work, "factor", ring, [f], factors, target, summary)
    ring = skew_ring(4)
    work = "GF(2^2) factoring, x^2 + 1"
    yield row(sage, work, "factor", ring, [ring("x^2 + 1")], factors, None, summary)


def operator_rows(sage):
    ring, rng = skew_ring(2**64), random.Random(0)
    while ring.vanishing_polynomial(points := list(ring.random_element(63, rng))).degree < 64:
        pass
    operands = [points, list(ring.random_element(63, rng))]
    work = "GF(2^64) interpolation, 64 points"
    yield row(sage, work, "interpolate", ring, operands, lambda *a: [ring.interpolate(*a)], 1)

    field = RationalFunctionField(GF(7))
    ring = SkewPolynomialRing(Derivative(field).sigma, Derivative(field))

    def quadratic():
        return field.from_coefficients([rng.randrange(7), rng.randrange(7), rng.randrange(1, 7)])

    operands = [ring([quadratic() / quadratic() for _ in range(11)]) for _ in range(2)]
    for kind, operation, target in (("product", product, 2), ("gcrd", lambda *a: [gcrd(*a)], 5)):
        work = f"GF(7)(t) with d/dt, {kind}, degree 10"
        yield row(sage, work, kind, ring, operands, operation, target)
