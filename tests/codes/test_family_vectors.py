"""Words that SageMath made, for every member of the family and every kind of error."""

import pytest

from orecodes import (
    GF,
    DecodingError,
    Frobenius,
    LinearizedRSCode,
    Mobius,
    RationalFunctionField,
)
from support import vectors


def build(entry):
    field = GF(entry["field_order"], entry["modulus"])
    if entry["mobius"]:
        sigma = Mobius(RationalFunctionField(field), entry["mobius"])
    else:
        sigma = Frobenius(field, entry["frobenius_power"])
    points = [map(sigma.field, block) for block in entry["points"]]
    representatives = map(sigma.field, entry["representatives"])
    return LinearizedRSCode(sigma, entry["dimension"], points, representatives)


@pytest.mark.parametrize("entry", vectors("family")["codes"], ids=lambda entry: entry["name"])
def test_every_case(entry):
    code = build(entry)

    def read(rows):
        return [tuple(map(code.field, row)) for row in rows]

    for case in entry["cases"]:
        messages, codewords, words = (
            read(case[key]) for key in ("message", "codeword", "received")
        )
        assert [code.encode(message) for message in messages] == codewords
        options = {"erasures": case["erasures"], "metric": case["metric"]}
        known = {
            "known_rows": read(case["known_rows"]),
            "known_values": [(block, code.field(value)) for block, value in case["known_values"]],
        }
        if case["expect"] == "refuse":
            with pytest.raises(DecodingError):
                code.decode(words[0], **options, **known)
            continue
        if len(words) > 1:
            results = code.decode_interleaved(words, **options)
        else:
            results = [code.decode(words[0], **options, **known)]
            error = [0 if j in case["erasures"] else e for j, e in enumerate(results[0].error)]
            assert code.weight(error) == case["sum_rank_weight"]
            assert code.weight(error, "hamming") == case["hamming_weight"]
        assert [result.codeword for result in results] == codewords, case["kind"]
        assert [result.message for result in results] == messages
