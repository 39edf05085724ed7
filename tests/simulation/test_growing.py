"""Results files that gain points, trials and codecs, and files of the first stream decoder."""

import csv
import json
import shutil
from dataclasses import astuple
from pathlib import Path

import pytest

from orecodes import (
    GF,
    BlockCodec,
    ErrorCounts,
    ReedSolomonCode,
    StreamCodec,
    SymmetricChannel,
    load_code,
    simulate,
)
from orecodes.codecs.stream.codec import decoder_version, with_decoder_version
from support import EXAMPLES, GOLDEN

CODEC = BlockCodec(ReedSolomonCode(GF(16), 15, 11))
STREAM = StreamCodec(load_code(EXAMPLES / "stream.toml"))

# Whole runs of the release that began the golden files, with seed 5.
OLD_RATES = [0.0002, 0.0005, 0.001, 0.002]
OLD_COUNTS = {
    25: [
        (25, 1, 0, 27500, 1001, 1002001),
        (25, 0, 0, 27500, 0, 0),
        (25, 2, 0, 27500, 1386, 966548),
        (25, 10, 0, 27500, 8635, 7951757),
    ],
    37: [
        (37, 1, 0, 40700, 1001, 1002001),
        (37, 0, 0, 40700, 0, 0),
        (37, 2, 0, 40700, 1386, 966548),
        (37, 15, 0, 40700, 13244, 12356278),
        (37, 29, 0, 40700, 25531, 23711281),
    ],
}


@pytest.fixture(params=["csv", "json"])
def path(request, tmp_path):
    return tmp_path / f"r.{request.param}"


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr("orecodes.simulation.trials.Experiment.batch_size", 100)


def run(path, rates, trials, codec=CODEC, **options):
    return simulate(codec, map(SymmetricChannel, rates), trials=trials, results=path, **options)


def column(path, key):
    text = path.read_text()
    records = json.loads(text) if path.suffix == ".json" else csv.DictReader(text.splitlines())
    return [str(record[key]) for record in records]


def stop(*_):
    raise InterruptedError


@pytest.mark.parametrize("steps", [(30, 70), (30, 100, 250), (150, 160, 420), (200, 201)])
def test_more_trials_give_the_counts_of_a_fresh_run(path, small_batches, steps):
    for trials in steps:
        assert run(path, [0.1, 0.2], trials) == run(None, [0.1, 0.2], trials)
    assert column(path, "trials") == column(path, "max_trials") == [str(steps[-1])] * 2


def test_only_the_short_batch_is_run_again(path, small_batches):
    seen = []
    run(path, [0.1], 250)
    run(path, [0.1], 420, progress=lambda _, counts: seen.append(counts.trials))
    assert seen == [300, 400, 420]


def test_more_errors_give_the_counts_of_a_fresh_run(path, small_batches):
    for trials, errors in [(60, 5), (1000, 5), (1000, 60), (1000, None)]:
        fresh = run(None, [0.1, 0.2], trials, max_errors=errors)
        assert run(path, [0.1, 0.2], trials, max_errors=errors) == fresh


def test_a_short_batch_that_cannot_be_repeated_is_kept(path, small_batches):
    class Changed(SymmetricChannel):
        def __repr__(self):
            return repr(SymmetricChannel(0.0))

    run(path, [0.0], 30)
    (counts,) = simulate(CODEC, [Changed(1.0)], trials=250, results=path)
    assert (counts.trials, counts.word_errors) == (250, 220)


def test_an_interrupted_extension_loses_nothing(path, small_batches):
    run(path, [0.1, 0.2], 150)
    with pytest.raises(InterruptedError):
        run(path, [0.1, 0.2], 450, progress=stop)
    assert column(path, "trials") == ["200", "150"]
    assert run(path, [0.1, 0.2], 450) == run(None, [0.1, 0.2], 450)


def test_a_point_is_added_anywhere(path, small_batches):
    first, last = run(path, [0.1, 0.3], 150)
    rates, ran = [0.05, 0.1, 0.2, 0.3, 0.4], set()
    counts = run(path, rates, 150, progress=lambda point, _: ran.add(point))
    assert ran == {0, 2, 4} and counts[1::2] == (first, last)
    assert counts[::2] == run(None, rates, 150)[::2]
    assert column(path, "channel") == [repr(SymmetricChannel(p)) for p in rates]
    # A point that has moved goes on with the seeds that it began with.
    assert run(path, rates, 320)[1::2] == run(None, [0.1, 0.3], 320)


def test_a_point_that_had_not_begun_takes_its_new_place(path):
    with pytest.raises(InterruptedError):
        run(path, [0.1, 0.3], 50, progress=stop)
    assert run(path, [0.1, 0.2, 0.3], 50) == run(None, [0.1, 0.2, 0.3], 50)
    assert column(path, "trials") == ["50"] * 3


def test_a_repeated_channel_never_repeats_its_trials(path):
    _, old = run(path, [0.1, 0.2], 500)
    new, kept = run(path, [0.2, 0.2], 500)
    assert kept == old != new and len(column(path, "trials")) == 3


def test_asking_for_less_loses_nothing(path):
    counts = run(path, [0.1, 0.2, 0.3], 150)
    saved = path.read_bytes()
    assert run(path, [0.3, 0.1], 40, progress=pytest.fail) == (counts[2], counts[0])
    assert path.read_bytes() == saved
    run(path, [0.2, 0.4], 40)
    assert column(path, "trials") == ["150", "150", "150", "40"]
    assert run(path, [0.1, 0.2, 0.3], 150, progress=pytest.fail) == counts


def test_codecs_share_a_file_even_at_the_same_time(path):
    other = BlockCodec(ReedSolomonCode(GF(16), 15, 9))
    ours = run(path, [0.1, 0.2], 50, progress=lambda *_: run(path, [0.1], 70, other))
    assert ours == run(None, [0.1, 0.2], 50) and column(path, "trials") == ["50", "50", "70"]
    assert run(path, [0.1], 70, other, progress=pytest.fail) == run(None, [0.1], 70, other)


def test_the_first_decoder_finishes_what_it_began(path):
    shutil.copy(GOLDEN / f"stream-results{path.suffix}", path)
    workers = 2 if path.suffix == ".csv" else 1
    for rates, trials in [(OLD_RATES, 25), ([*OLD_RATES, 0.003], 37)]:
        with pytest.warns(UserWarning, match="version 1 of the stream decoder"):
            counts = run(path, rates, trials, STREAM, seed=5, workers=workers)
        assert list(map(astuple, counts)) == OLD_COUNTS[trials]
    assert column(path, "format") == column(path, "decoder_version") == ["1"] * 5


def test_the_first_decoder_finishes_on_dask(tmp_path):
    distributed = pytest.importorskip("distributed")
    path = Path(shutil.copy(GOLDEN / "stream-results.csv", tmp_path))
    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
    with (
        distributed.Client(n_workers=1, threads_per_worker=1, processes=False, **local) as client,
        pytest.warns(UserWarning, match="version 1"),
    ):
        counts = run(path, OLD_RATES, 25, STREAM, seed=5, executor=client.get_executor())
    assert list(map(astuple, counts)) == OLD_COUNTS[25]


def test_a_later_decoder_is_recorded_in_a_format_that_older_readers_refuse(path):
    (counts,) = run(path, [0.002], 3, STREAM)
    assert column(path, "format") == ["2"]
    assert column(path, "decoder_version") == [str(decoder_version(STREAM))]
    assert counts.unit == (counts + ErrorCounts()).unit == "frame"
    with pytest.raises(ValueError, match=r"decoder_version: \d there, 1 here"):
        run(path, [0.002], 5, with_decoder_version(STREAM, 1))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 3}, "for a later orecodes"),
        ({"format": 2}, "has no decoder_version"),
        ({"decoder_version": 2}, "format 1 but decoder 2"),
        ({"format": 2, "decoder_version": 99}, "decoder_version: 99 there"),
        ({"detected": 26}, "more errors than were possible"),
    ],
)
def test_a_record_of_an_unknown_decoder_is_refused(tmp_path, change, cause):
    records = json.loads((GOLDEN / "stream-results.json").read_text())
    (path := tmp_path / "r.json").write_text(json.dumps([record | change for record in records]))
    with pytest.raises(ValueError, match=cause):
        run(path, OLD_RATES, 25, STREAM, seed=5)
