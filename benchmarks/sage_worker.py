"""Runs under SageMath's Python: reads one job as JSON, and prints its answers and time."""

import json
import sys
import warnings

from measure import fastest
from sage_peer import GF, Code, OrePolynomialRing, base_field, sage_eval, vector


def gabidulin_decoder(code):
    """The same code as Sage's own class. Its evaluation points come from the dual basis."""
    from sage.coding.gabidulin_code import GabidulinCode

    points = [code.s(d, code.delta - 1) for d in code.L.dual_basis(code.conj)]
    same = GabidulinCode(code.L, code.n, code.n - code.delta + 1, GF(2), evaluation_points=points)
    decoder = same.decoder()
    return lambda word: decoder.decode_to_code(vector(code.L, word))


def decoding(job):
    code = Code(**job["code"])
    words = [[code.parse(symbol) for symbol in word] for word in job["words"]]
    decode = gabidulin_decoder(code) if job["kind"] == "gabidulin" else lambda w: code.decode(w)[0]
    return lambda: [decode(word) for word in words]


def ring_operation(job):
    field = base_field(job["order"], job["modulus"])
    ring = OrePolynomialRing(field, field.frobenius_endomorphism(), "x")
    f, g = (ring([field(sage_eval(c, {"a": field.gen()})) for c in p]) for p in job["operands"])
    return {
        "product": lambda: [f * g],
        "division": lambda: f.right_quo_rem(g),
        "gcrd": lambda: [f.right_gcd(g)],
    }[job["kind"]]


if __name__ == "__main__":
    warnings.simplefilter("ignore", FutureWarning)
    job = json.load(sys.stdin)
    work = decoding(job) if "code" in job else ring_operation(job)
    answers, seconds = (work(), None) if job["kind"] == "once" else fastest(work)
    json.dump(
        {"answers": [[str(c) for c in list(a)] for a in answers], "seconds": seconds}, sys.stdout
    )
