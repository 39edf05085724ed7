"""Each way to abort python-flint that the API could reach, in an interpreter of its own."""

import pytest

from support import python

SETUP = """
import gc
from orecodes import *
fields = [GF(7), GF(2**8), GF(2**64), GF(3**20), GF(2**89 - 1)]
functions = [RationalFunctionField(F) for F in fields] + [RationalFunctionField(GF(7), "fq")]
def refused(call):
    try:
        call()
    except (ValueError, ZeroDivisionError, DecodingError) as error:
        return error
    raise SystemExit("not refused")
"""

CASES = {
    "cycle collected": """
for L in functions:
    cycle = [L.gen, L.base.gen, Mobius(L, "1/t")]; cycle.append(cycle)
del cycle, L, fields, functions
for n in range(3, 45):
    cycle = [RationalFunctionField(GF(3**n)).gen]; cycle.append(cycle)
gc.collect()
""",
    "cycle at exit": "cycle = [L.gen for L in functions] + [GF(3**20).gen]; cycle.append(cycle)",
    "kept traceback": """
code = load_code("examples/paper.toml")
kept = [refused(lambda: code.decode([code.field.gen**j + 1 for j in (1, 5, 2, 9, 4, 7, 3)]))]
kept.append(kept); del code; gc.collect()
""",
    "inverse of zero": """
for F in fields + functions:
    refused(lambda: F.one / F.zero); refused(lambda: F.zero**-1); refused(lambda: F("1/0"))
""",
    "zero made monic": """
for L in functions:
    refused(lambda: L.from_coefficients([1], [])); refused(lambda: Mobius(L, "0"))
    R = SkewPolynomialRing(Mobius(L, "1/t"))
    assert not gcrd(R.zero, R.zero) and not lcrm(R.zero, R.zero)
    refused(lambda: R.one.left_divmod(R.zero))
""",
    "roots of zero": """
assert SkewCyclicCode.from_indices(Mobius(functions[1], "t"), []).length == 1
""",
    "modulo zero": """
code = load_code("examples/paper.toml")
from orecodes.fields.rational import from_polynomial
P = from_polynomial(code.field, next(code.sigma.capabilities.reductions()).modulus)
assert code.decode([1 / P] + [code.field.zero] * 6).error_positions == (0,)
""",
    "huge sizes": """
for L in functions:
    refused(lambda: L.gen ** 2**40); refused(lambda: L("t^(2^40)"))
    refused(lambda: L.gen ** -2**40)
refused(lambda: SkewPolynomialRing(Frobenius(fields[1])).gen ** 2**40)
refused(lambda: GF(2**10**6)); refused(lambda: GF(8, "a^(2^40)"))
from orecodes.fields.rational import function
function.ROOM_FOR_ARITHMETIC //= 16
def square_forever(f=functions[0].gen):
    while True:
        f = f * f
refused(square_forever)
""",
    "zech tables of a large field": "assert RationalFunctionField(GF(2**40))('a*t').degree == 1",
    "bad moduli": """
for order in (0, 6, 2**64 + 1):
    refused(lambda: RationalFunctionField(GF(order)))
for order in (7, 8):
    refused(lambda: GF(order, "0")); refused(lambda: GF(order, "1"))
""",
}


@pytest.mark.parametrize("name", CASES)
def test_the_interpreter_survives(name):
    run = python("-c", SETUP + CASES[name] + "\nprint('alive')")
    assert (run.returncode, run.stdout, run.stderr) == (0, "alive\n", "")
