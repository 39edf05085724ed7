"""Results files that another program has saved again, or holds open."""

import csv
import io
import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from orecodes import GF, BlockCodec, Frobenius, SkewBCHCode, SymmetricChannel, simulate
from orecodes.simulation import results, runner

CODEC = BlockCodec(SkewBCHCode(Frobenius(GF(256)), 5))
CHANNELS = [SymmetricChannel(p) for p in (0.2, 0.1, 0.3, 0.1)]
SEED = 123456789012


def run(path, **options):
    return simulate(CODEC, CHANNELS, trials=2000, seed=SEED, results=path, **options)


@pytest.fixture(scope="module")
def counts():
    return run(None)


@pytest.fixture(scope="module")
def stopped(tmp_path_factory):
    """The text of each kind of file, from a run that was stopped after three channels."""

    def stop(point, _):
        if point == 2:
            raise InterruptedError

    paths = [tmp_path_factory.mktemp("run") / f"r.{suffix}" for suffix in ("csv", "json")]
    for path in paths:
        with pytest.raises(InterruptedError):
            run(path, progress=stop)
    return {path.suffix: path.read_text() for path in paths}


def table(change=lambda rows: rows, **dialect):
    def save(text):
        buffer = io.StringIO()
        csv.writer(buffer, **dialect).writerows(change(list(csv.reader(io.StringIO(text)))))
        return buffer.getvalue()

    return save


def numbers(pattern, **dialect):
    def cell(text):
        return pattern.format(int(text)) if text.isdigit() else text

    return table(lambda rows: [list(map(cell, row)) for row in rows], **dialect)


def resaved(folder, stopped, suffix, save):
    content, path = save(stopped[suffix]), folder / f"r{suffix}"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize(
    ("suffix", "save"),
    [
        (".csv", table(delimiter=";")),
        (".csv", lambda text: table(delimiter="\t")(text).encode("utf-16")),
        (".csv", lambda text: "\ufeffsep=,\n" + text),
        (".csv", table(quoting=csv.QUOTE_ALL, lineterminator="\r")),
        (".csv", numbers("{}.0")),
        (".csv", numbers(" {},00 ", delimiter=";")),
        (".csv", numbers("{:.15E}")),
        (".csv", lambda text: ",,\n" + text.replace("\n", ",\n,,,\n \n")),
        (".csv", table(lambda rows: [rows[0], *sorted(rows[1:])])),
        (".csv", table(lambda rows: [row[::-1] for row in rows])),
        (".csv", table(lambda rows: [[c.replace("_", " ").title() for c in rows[0]], *rows[1:]])),
        (".json", lambda text: text.encode("utf-16")),
        (".json", lambda text: json.dumps(json.loads(text, parse_int=float)[::-1])),
        (".json", lambda text: json.dumps(json.loads(text, parse_int=str), sort_keys=True)),
    ],
)
def test_a_file_saved_again_resumes(tmp_path, stopped, counts, suffix, save):
    path, points = resaved(tmp_path, stopped, suffix, save), []
    assert run(path, progress=lambda point, _: points.append(point)) == counts and points == [3]


@pytest.mark.parametrize(
    ("suffix", "save", "cause"),
    [
        (".csv", lambda t: t.replace(str(SEED), "1.23E+11"), "line 2: seed is .*lost digits"),
        (".json", lambda t: t.replace(str(SEED), "1.23e11"), "record 1: seed is .*lost digits"),
        (".csv", lambda t: t.replace(",8000,", ",8.0E+03,"), "line 2: symbols is .*lost digits"),
        (".csv", numbers("{:,}"), "line 2: trials is '2,000', .*thousands separator"),
        (".csv", lambda t: t.replace(",8000,", ",#REF!,"), "line 2: symbols is '#REF!'"),
        (".csv", lambda t: t.replace("detected", "found"), "line 2 has no detected"),
        (".csv", lambda t: t.replace("metric", "Trials"), "'trials' twice"),
        (".csv", lambda t: "My run,,\n" + t, "line 1 must name the columns"),
        (".csv", table(lambda rows: [*rows[:-1], rows[-1][:15]]), "line 5 is cut short"),
        (".csv", table(lambda rows: [r[:-1] for r in (rows[0], *rows[:0:-1])]), "were sorted"),
        (".json", lambda t: "// run\n" + t, "line 1 is not JSON"),
    ],
)
def test_or_the_cause_is_named_and_the_file_kept(tmp_path, stopped, suffix, save, cause):
    path = resaved(tmp_path, stopped, suffix, save)
    content = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        run(path)
    assert path.read_bytes() == content


def test_added_columns_stay_with_their_rows(tmp_path, stopped):
    def annotate(rows):
        return [["Note", *rows[0]], *([f"reçu {row[-1]}", *row] for row in rows[:0:-1])]

    path = resaved(tmp_path, stopped, ".csv", lambda text: table(annotate)(text).encode("cp1252"))
    run(path)
    rows = csv.DictReader(path.read_text("cp1252").splitlines())
    assert [(row["Note"], row["trials"]) for row in rows] == [
        (f"reçu {place}", "2000") for place in range(4)
    ]


def lock(monkeypatch, path, is_locked):
    """Windows cannot replace an open file. `is_locked` is told which attempt."""
    attempts, move = iter(range(10**6)), Path.replace

    def unless_locked(draft, target):
        if target == path and is_locked(next(attempts)):
            raise PermissionError(13, "Access is denied")
        move(draft, target)

    monkeypatch.setattr(Path, "replace", unless_locked)
    monkeypatch.setattr(runner, "_SECONDS_BETWEEN_SAVES", -1)


def test_a_lock_for_a_moment_does_not_end_the_run(tmp_path, monkeypatch, counts):
    lock(monkeypatch, tmp_path / "r.csv", lambda attempt: attempt not in (1, 8))
    assert run(tmp_path / "r.csv") == run(tmp_path / "r.csv", progress=pytest.fail) == counts


def test_a_lock_that_stays_loses_no_counts(tmp_path, monkeypatch, counts):
    lock(monkeypatch, tmp_path / "r.csv", lambda attempt: attempt > 0)
    monkeypatch.setattr(results, "_LOCK_SECONDS", 0.1)
    with pytest.raises(PermissionError) as refusal:
        run(tmp_path / "r.csv")
    spare = re.search("the counts are in (.*) instead", refusal.value.strerror)[1]
    assert run(spare, progress=pytest.fail) == counts


CELLS = [
    "",
    "0",
    "1",
    "2",
    "-1",
    "1e400",
    "nan",
    "9" * 30,
    "null",
    "[]",
    "{}",
    '"',
    "\n",
    "\0",
    "é",
]


@given(
    st.sampled_from([".csv", ".json"]),
    st.lists(st.tuples(st.integers(0, 10**4), st.sampled_from(CELLS)), min_size=1, max_size=2),
)
def test_a_fuzzed_file_resumes_or_is_left_alone(tmp_path_factory, stopped, suffix, edits):
    def edit(text):
        cells = re.split(r"(,|: |\n)", text)
        for place, cell in edits:
            cells[2 * place % (len(cells) + 1)] = cell
        return "".join(cells)

    path = resaved(tmp_path_factory.getbasetemp(), stopped, suffix, edit)
    before = path.read_bytes()
    try:
        resumed = run(path)
    except ValueError as error:
        assert str(error).startswith(str(path)) and path.read_bytes() == before
    else:
        assert [counts.trials for counts in resumed] == [2000] * 4 and run(path) == resumed
