import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from orecodes import GF, Frobenius, SkewBCHCode, load_code

CLEAN = 'field = "GF(2^8)"\nmodulus = "a^8 + a^4 + a^3 + a + 1"\nsigma = "a^8"\ndistance = 5\n'
EXPECTED = SkewBCHCode(Frobenius(GF(256, "a^8 + a^4 + a^3 + a + 1"), 3), 5)


def load(folder, content):
    path = folder / "code.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_code(path)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("# Gómez\n" + CLEAN).encode("cp1252"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "  \n\n\t", " # note\n")),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.upper(),
        "#WARNING!\n" + CLEAN.replace('"a^8"', r'"a -> \frac{a^9}{a}"'),
        *(
            CLEAN.replace("GF(2^8)", f)
            for f in ("GF(2**8)", "GF( 256 )", "F_256", "F_{2^8}", "gf(2⁸)")
        ),
        CLEAN.replace("a^8 + a^4 + a^3 + a", "x**8 + x^4 + x^3 + x"),
        CLEAN.replace("= 5", '= " 5 "'),
        CLEAN.replace('"a^8"', "“a^(2^3)”"),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    assert load(tmp_path, content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "ofset = 1", "line 5: unknown key 'ofset'; the nearest known one is 'offset'"),
        (CLEAN + "Distance = 3", "line 5: the key 'distance' is given twice"),
        ("[code]\n" + CLEAN, "line 1: unknown key"),
        (CLEAN.replace("distance = 5", ""), "'distance' is missing"),
        (CLEAN.replace("= 5", "= 9"), "line 4: distance must be from 2 to 8, got 9"),
        (CLEAN.replace("= 5", "= 4.5"), "line 4: distance must be some text or an integer"),
        (CLEAN.replace('"a^8"', '"a^3"'), "line 3: sigma: expected the image of a"),
        (CLEAN.replace('"a^8"', '"a"'), "line 3: sigma's order"),
        (CLEAN.replace('"a^8"', "a^8"), "line 3: each line must be"),
        (CLEAN.replace("2^8", "6"), "line 1: field: order must be a prime power"),
        (CLEAN.replace("2^8", "2)(128"), "line 1: field: expected"),
        (CLEAN.replace("2^8", "25 6"), "line 1: field"),
        (CLEAN.replace("GF(2^8)", "QQ"), "line 1: field: expected"),
        (CLEAN.replace("+ 1", "+ a^2"), "line 2: modulus must be irreducible"),
        (CLEAN + 'alpha = "1"', "line 5: alpha must be a normal element"),
        (CLEAN + 'alpha = "1/0"', "line 5: alpha: division by zero"),
        (CLEAN + 'alpha = ""', "line 5: alpha must be"),
        ((CLEAN + 'alpha = "a²"').encode("cp1252"), "line 5: .*UTF-8"),
        (CLEAN + "alpha = " + "[" * 5000, "each line must be"),
    ],
)
def test_faults_name_the_file_the_line_and_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=r"code\.toml.*" + message):
        load(tmp_path, content)


@given(
    st.lists(
        st.tuples(st.integers(0, len(CLEAN)), st.integers(0, 3), st.binary(max_size=2)), max_size=3
    )
)
def test_fuzzed_files_are_read_or_refused(tmp_path_factory, edits):
    content, code = bytearray(CLEAN.encode()), EXPECTED
    for start, length, new in edits:
        content[start : start + length] = new
    with contextlib.suppress(ValueError):
        code = load(tmp_path_factory.getbasetemp(), bytes(content))
    assert code.generator.degree == code.distance - 1
