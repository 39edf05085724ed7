"""Runs under SageMath's Python: one job of `algebra`, as JSON in and out.

A call that raises is reported. One that hangs is ended by a timer that Python cannot hold up.
"""

import json
import signal
import sys
import time
import warnings

from measure import BUDGET_SECONDS
from sage_peer import GF, FractionField, OrePolynomialRing, PolynomialRing, base_field, sage_eval


def ring_and_reader(job):
    if job["modulus"] is None:
        field = FractionField(PolynomialRing(GF(job["order"]), "t"))
        ring, names = OrePolynomialRing(field, field.derivation(), "x"), {"t": field.gen()}
    else:
        field = base_field(job["order"], job["modulus"])
        ring = OrePolynomialRing(field, field.frobenius_endomorphism(), "x")
        names = {"a": field.gen()}
    return ring, lambda text: field(sage_eval(text, names))


OPERATIONS = {
    "product": lambda ring, f, g: [ring(f) * ring(g)],
    "gcrd": lambda ring, f, g: [ring(f).right_gcd(ring(g))],
    "factor": lambda ring, f: [g for g, times in ring(f).factor() for _ in range(times)],
    "interpolate": lambda ring, points, values: [
        ring.lagrange_polynomial(list(zip(points, values)))
    ],
}


def fastest_within(work, limit):
    """A single pass is enough if it uses up the budget. The timer's signal ends the process."""
    times = []
    while len(times) < 15 and sum(times) < BUDGET_SECONDS:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, limit)
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        signal.setitimer(signal.ITIMER_PROF, 0)
    return result, min(times)


if __name__ == "__main__":
    warnings.simplefilter("ignore", FutureWarning)
    job = json.load(sys.stdin)
    ring, read = ring_and_reader(job)
    operands = [list(map(read, operand)) for operand in job["operands"]]
    try:
        # Each pass builds its polynomials anew, since Sage keeps a factorisation once it has one.
        operation = OPERATIONS[job["kind"]]
        answers, seconds = fastest_within(lambda: operation(ring, *operands), job["limit"])
        reply = {"answers": [[str(c) for c in a.list()] for a in answers], "seconds": seconds}
    except Exception as error:
        reply = {"failure": f"raises {type(error).__name__}"}
    json.dump(reply, sys.stdout)
