"""What programs and stored files depend on. A failure here is a break: never regenerate a file."""

import json
import shutil

import numpy as np
import pytest

import public_api
from orecodes import GF, BlockCodec, Frobenius, SkewBCHCode, StreamCodec, load_code
from support import GOLDEN, cli, code_from, mobius

FAMILIES = json.loads((GOLDEN / "families.json").read_text())
DEFAULTS = json.loads((GOLDEN / "defaults.json").read_text())


RELEASED = (GOLDEN / "api.txt").read_text().splitlines()


def test_every_released_name_parameter_and_flag_is_kept():
    assert public_api.breaks(RELEASED, list(public_api.listing())) == []


def test_nothing_is_exported_without_being_recorded():
    assert [line for line in public_api.listing() if line not in RELEASED] == []


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ("f(a, b=1)", "f(a, b=1, c=2, *, d=3)", True),
        ("f(a, /, *, b)", "f(z, b=0)", True),
        ("orecodes info --json", "orecodes info --json --powers", True),
        ("f(a, b=1)", "f(a, c=2, b=1)", False),
        ("f(a, b=1)", "f(a, b=2)", False),
        ("f(a, b=1)", "f(a, b)", False),
        ("f(a, b=1)", "f(a, *, b=1)", False),
        ("f(a)", "f(a, /)", False),
        ("f(a)", "f(a, *, b)", False),
        ("f(*a)", "f(a)", False),
        ("f(a)", "f", False),
        ("f", "g", False),
        ("orecodes info --json", "orecodes encode --json", False),
        ("orecodes info --seed VALUE", "orecodes info --seed", False),
    ],
)
def test_what_counts_as_a_break(old, new, kept):
    assert public_api.breaks([old], [new]) == ([] if kept else [old])


@pytest.mark.parametrize(
    ("order", "conway"),
    [
        (7, "a + 4"),
        (9, "a^2 + 2*a + 2"),
        (256, "a^8 + a^4 + a^3 + a^2 + 1"),
        (3**7, "a^7 + 2*a^2 + 1"),
    ],
)
def test_conway_polynomials(order, conway):
    assert GF(order).modulus == conway


@pytest.mark.parametrize("case", DEFAULTS["finite"], ids=lambda case: str(case["order"]))
def test_default_modulus_and_alpha(case):
    prime, degree = case["order"]
    F = GF(prime**degree)
    assert F.modulus == case["modulus"]
    assert F.to_int(SkewBCHCode(Frobenius(F, case["power"]), 2).alpha) == case["alpha"]


@pytest.mark.parametrize("case", DEFAULTS["rational"], ids=lambda case: str(case["sizes"]))
def test_default_mobius_map_and_alpha(case):
    sigma = mobius(*case["sizes"])
    assert [str(sigma(sigma.field.gen)), str(SkewBCHCode(sigma, 2).alpha)] == case[
        "image_and_alpha"
    ]


@pytest.mark.parametrize(("name", "kind"), [("block", BlockCodec), ("stream", StreamCodec)])
def test_stored_words_and_arrays(name, kind):
    code, messages, encoded = (GOLDEN / f"{name}.{end}" for end in ("toml", "messages", "words"))
    assert cli("encode", code, messages).stdout == encoded.read_text()
    assert cli("decode", code, encoded).stdout == messages.read_text()
    codec, stored = kind(load_code(code)), np.load(GOLDEN / f"{name}.npy")
    message = np.arange(6 * codec.dimension).reshape(6, -1) % codec.field.order
    assert (codec.encode(message) == stored).all() and (
        codec.decode(stored).message == message
    ).all()


@pytest.mark.parametrize("name", ["results.csv", "results.json"])
def test_stored_results_resume(name, tmp_path):
    """The first channel's counts are whole and must be kept; the second's stop half-way."""
    path = shutil.copy(GOLDEN / name, tmp_path)
    arguments = ["--at", "0.1,0.2", "--trials", 200_000, "--seed", 5, "--json"]
    first, second = json.loads(
        cli("simulate", GOLDEN / "block.toml", *arguments, "-o", path).stdout
    )
    assert (first["detected"], first["miscorrected"]) == tuple(DEFAULTS["results"])
    assert [first, second] == json.loads(cli("simulate", GOLDEN / "block.toml", *arguments).stdout)


@pytest.mark.parametrize(
    "case", FAMILIES, ids=lambda case: " ".join(map(str, case["code"].values()))
)
def test_default_points_and_encoders_of_the_families(case, tmp_path):
    code = code_from(case["code"], tmp_path)
    forms = [code, code.systematic(), code.dual(), code.shorten([0]), code.puncture([0])]
    for form, stored in zip(forms, case["codewords"], strict=True):
        message = tuple(code.field.gen**i for i in range(1, form.dimension + 1))
        assert list(map(str, form.encode(message))) == stored
        assert form.decode(map(code.field, stored)).message == message
