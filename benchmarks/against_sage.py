"""One word at a time, the ring, and start-up, against SageMath in a process of its own."""

import json
import random
import subprocess
import sys
from functools import partial
from operator import add
from pathlib import Path

from measure import check, fastest, table, versus
from orecodes import GF, Frobenius, GabidulinCode, SkewPolynomialRing, gcrd, rank_weight
from workloads import block_code, noisy_word, paper_code

HEADS = ("Work", "orecodes", "SageMath", "Ratio", "Target")

OUR_START = """
import json, sys
from orecodes import GF, Mobius, RationalFunctionField, SkewBCHCode
L = RationalFunctionField(GF(8))
code = SkewBCHCode(Mobius(L, "(t + a)/t"), 5, L.gen)
print(json.dumps(list(map(str, code.decode(map(L, json.load(sys.stdin))).codeword))))
"""


def run(sage):
    rng = random.Random(0)
    table(HEADS, decoding_rows(sage, rng))
    table(HEADS, ring_rows(sage, rng))


def ask(command, job):
    reply = subprocess.run(
        command, input=json.dumps(job), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(reply.stdout)


def ask_sage(sage, job, field, expected):
    reply = ask([sage, Path(__file__).with_name("sage_worker.py")], job)
    answers = [tuple(map(field, answer)) for answer in reply["answers"]]
    check(answers == list(map(tuple, expected)), f"SageMath, {job['kind']} over {field}")
    return reply["seconds"]


def decoding_job(kind, code, words):
    base = getattr(code.field, "base", code.field)
    sigma = 1 if base is code.field else str(code.sigma(code.field.gen))
    description = {"q": base.order, "modulus": base.modulus, "sigma": sigma}
    description |= {"alpha": str(code.alpha), "delta": code.distance}
    return {"kind": kind, "code": description, "words": [list(map(str, word)) for word in words]}


def decoding_row(sage, work, code, pairs, target, kind="paper"):
    codewords, words = zip(*pairs)
    results, ours = fastest(lambda: [code.decode(word) for word in words])
    check(tuple(result.codeword for result in results) == codewords, work)
    theirs = ask_sage(sage, decoding_job(kind, code, words), code.field, codewords)
    return versus(work, ours / len(words), theirs / len(words), target)


def gabidulin_row(sage, rng):
    field = GF(2**32)
    sigma, job = Frobenius(field), {"order": field.order, "modulus": field.modulus, "dimension": 16}
    messages = [[field.random_element(rng) for _ in range(16)] for _ in range(10)]

    def noisy(code):
        sent = [code.encode(message) for message in messages]
        return sent, [list(map(add, word, code.random_error(8, rng=rng))) for word in sent]

    def texts(rows):
        return [list(map(str, row)) for row in rows]

    # Sage's words on its default points are ours on ours, and so they decode.
    code = GabidulinCode(sigma, 16)
    sent, words = noisy(code)
    ask_sage(sage, job | {"kind": "encode", "points": [], "words": texts(messages)}, field, sent)
    check([list(code.decode(word).message) for word in words] == messages, "Sage's words")

    while rank_weight(sigma, points := [field.random_element(rng) for _ in range(32)]) < 32:
        pass
    code = GabidulinCode(sigma, 16, points)
    sent, words = noisy(code)
    results, ours = fastest(lambda: [code.decode(word) for word in words])
    check([result.codeword for result in results] == sent, "Gabidulin")
    job |= {"kind": "decode", "points": texts([points])[0], "words": texts(words)}
    work = "Gabidulin [32,16] on random points, rank errors, against the same"
    return versus(work, ours / len(words), ask_sage(sage, job, field, sent) / len(words), 100)


def decoding_rows(sage, rng):
    for degree, count, target in ((8, 200, 15), (16, 100, 15), (32, 30, 8), (64, 10, 8)):
        code = block_code(degree)
        pairs = [noisy_word(code, rng) for _ in range(count)]
        work = f"GF(2^{degree}) [{degree},{degree // 2}]"
        yield decoding_row(sage, f"{work}, one word", code, pairs, target)
        if degree <= 32:
            work += ", against Sage's Gabidulin decoder"
            yield decoding_row(sage, work, code, pairs[:20], None, "gabidulin")
    yield gabidulin_row(sage, rng)
    code = paper_code()
    for degree, count, target in ((2, 20, 200), (100, 3, 3000)):
        pairs = [noisy_word(code, rng, degree) for _ in range(count)]
        yield decoding_row(sage, f"GF(8)(t) [7,3], degree {degree}", code, pairs, target)

    codeword, word = noisy_word(code, rng, 2)
    job = decoding_job("once", code, [word])
    answer, ours = fastest(lambda: ask([sys.executable, "-c", OUR_START], job["words"][0]))
    check(tuple(map(code.field, answer)) == codeword, "start-up")
    _, theirs = fastest(lambda: ask_sage(sage, job, code.field, [codeword]))
    yield versus("start Python, import, build that code, decode a word", ours, theirs, 4)


def ring_rows(sage, rng):
    for degree, target in ((8, 5), (16, 5), (64, 1)):
        field = GF(2**degree)
        ring = SkewPolynomialRing(Frobenius(field))
        f, g, long = (
            ring([field.from_int(rng.randrange(1, field.order)) for _ in range(size)])
            for size in (101, 101, 201)
        )
        for kind, operands, operation in (
            ("product", (f, g), lambda a, b: [a * b]),
            ("division", (long, g), lambda a, b: a.right_divmod(b)),
            ("gcrd", (f, g), lambda a, b: [gcrd(a, b)]),
        ):
            answers, ours = fastest(partial(operation, *operands))
            job = {"kind": kind, "order": field.order, "modulus": field.modulus}
            job["operands"] = [list(map(str, operand)) for operand in operands]
            theirs = ask_sage(sage, job, field, answers)
            yield versus(f"GF(2^{degree}) {kind}", ours, theirs, target)
