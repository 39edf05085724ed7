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


def own_gabidulin(job):
    """Sage's own class. With no points given, it takes its default ones."""
    from sage.coding.gabidulin_code import GabidulinCode

    field = base_field(job["order"], job["modulus"])
    points, *words = (
        [field(sage_eval(c, {"a": field.gen()})) for c in row]
        for row in (job["points"], *job["words"])
    )
    length = len(points) or field.degree()
    code = GabidulinCode(field, length, job["dimension"], GF(2), evaluation_points=points or None)
    if job["kind"] == "encode":
        return lambda: [code.encode(vector(field, message)) for message in words]
    decoder = code.decoder()
    return lambda: [decoder.decode_to_code(vector(field, word)) for word in words]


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
    prepare = decoding if "code" in job else own_gabidulin if "points" in job else ring_operation
    work = prepare(job)
    answers, seconds = (work(), None) if job["kind"] == "once" else fastest(work)
    json.dump(
        {"answers": [[str(c) for c in list(a)] for a in answers], "seconds": seconds}, sys.stdout
    )
