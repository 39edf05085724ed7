"""`orecodes info`."""

import json
from typing import Any, cast

from orecodes.cli import options
from orecodes.cli.data.words import line_of
from orecodes.codes.bch import SkewBCHCode
from orecodes.codes.linearized import GabidulinCode, LinearizedRSCode
from orecodes.codes.protocol import Code
from orecodes.codes.reed_solomon import ReedSolomonCode
from orecodes.convolutional.code import ConvolutionalCode, free_distance_bounds
from orecodes.fields.finite import FiniteField
from orecodes.fields.rational import RationalFunctionField
from orecodes.files.code_file import FAMILY_NAMES, load_code

_DISTANCE_TERMS = 5


def info(code_file: options.CodeFile, as_json: options.Json = False) -> None:
    """Describe a code and, over F_q(t), its structure."""
    code: Code[Any] = load_code(code_file)
    field = code.field
    base = field.base if isinstance(field, RationalFunctionField) else cast(FiniteField, field)
    facts: dict[str, object] = {
        "kind": "block" if base is field else "convolutional",
        "family": FAMILY_NAMES[type(code)],
        "field": str(field),
        "modulus": base.modulus,
        "sigma": str(code.sigma),
        "length": code.length,
        "dimension": code.dimension,
        "distance": code.distance,
        "radius": code.radius,
        "metric": code.metric,
        **_construction(code),
    }
    if base is not field:
        try:
            facts |= _structure(ConvolutionalCode(code))
        except ValueError as limit:
            facts["note"] = f"no convolutional structure: {limit}"
    if as_json:
        print(json.dumps(facts, indent=1))
        return
    for name, value in facts.items():
        for row, text in enumerate(_lines(value)):
            print(f"{'' if row else name.replace('_', ' '):<22}{text}")


def _construction(code: Code[Any]) -> dict[str, object]:
    match code:
        case SkewBCHCode():
            return {
                "alpha": str(code.alpha),
                "offset": code.offset,
                "generator": str(code.generator),
            }
        case ReedSolomonCode():
            return {"alpha": str(code.alpha), "first_root": code.first_root}
        case GabidulinCode():
            return {"points": tuple(map(str, code.points))}
        case LinearizedRSCode():
            return {
                "blocks": code.blocks,
                "representatives": tuple(map(str, code.representatives)),
                "points": [list(map(str, block)) for block in code.points],
            }
    return {}


def _structure(code: ConvolutionalCode) -> dict[str, object]:
    checks = code.check_matrix
    facts: dict[str, object] = {
        "forney_indices": code.forney_indices,
        "dual_forney_indices": tuple(max(entry.degree for entry in row) for row in checks),
        "degree": code.degree,
        "memory": code.memory,
        "singleton_bound": code.singleton_bound,
        "free_distance_bounds": free_distance_bounds(code),
    }
    try:
        facts["free_distance"] = code.free_distance()
        facts["column_distances"] = code.column_distances(_DISTANCE_TERMS)
        facts["row_distances"] = code.row_distances(_DISTANCE_TERMS)
    except ValueError as limit:
        facts |= dict.fromkeys(("free_distance", "column_distances", "row_distances"))
        facts["note"] = str(limit)
    for name in ("generator_matrix", "check_matrix", "right_inverse"):
        facts[name] = [[str(entry) for entry in row] for row in getattr(code, name)]
    return facts


def _lines(value: object) -> list[str]:
    if isinstance(value, list):
        return [f"[{line_of(row)}]" for row in value]
    if isinstance(value, tuple):
        return [line_of(value)]
    return ["not computed" if value is None else str(value)]
