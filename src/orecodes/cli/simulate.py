"""`orecodes simulate`."""

import json
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from orecodes.cli import options
from orecodes.cli.data.arrays import codec_for, read_metric
from orecodes.cli.data.destination import check_not_input
from orecodes.cli.terminal import print_table, printable, progress_bar, rate_text, remark
from orecodes.codecs.viterbi import ViterbiCodec
from orecodes.codes.protocol import Code
from orecodes.fields.frobenius import Frobenius
from orecodes.files.code_file import load_code
from orecodes.limits import MAX_WORKERS
from orecodes.simulation import channels, runner
from orecodes.simulation.cluster import cluster_executor
from orecodes.simulation.counts import ErrorCounts, wilson_interval
from orecodes.simulation.executors import usable_cores
from orecodes.simulation.plots import Point, check_plot_path, plot_rates
from orecodes.simulation.rank_channel import RankChannel
from orecodes.simulation.results import summary
from orecodes.validation import check_choice, describe

# For each channel, what its values mean, and their type.
_CHANNELS: dict[str, tuple[str, type[int] | type[float]]] = {
    "symmetric": ("symbol error probability", float),
    "erasure": ("erasure probability", float),
    "weight": ("errors in each row", int),
    "rank": ("rank of the error", int),
    "sum-rank": ("sum-rank of the error", int),
    "lanes": ("failed lanes", int),
    "erased-lanes": ("erased lanes", int),
    "bursts": ("probability that a burst starts", float),
}


def simulate(
    code_file: options.CodeFile,
    channel: Annotated[
        str, typer.Option(metavar="NAME", help=", ".join(_CHANNELS) + ".")
    ] = "symmetric",
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="VALUES", help="The channel's probabilities or counts, as in 0.05,0.1."
        ),
    ] = None,
    burst_length: Annotated[float, typer.Option(help="A burst's mean length, in symbols.")] = 10,
    trials: Annotated[int, typer.Option(help="Stop each value after this many trials.")] = 10_000,
    max_errors: Annotated[int | None, typer.Option(help="Or after this many word errors.")] = None,
    frame_length: Annotated[
        int | None, typer.Option(help="Message rows in a trial: 1, or 100 for a stream.")
    ] = None,
    metric: options.MetricOption = None,
    viterbi: Annotated[bool, typer.Option("--viterbi", help="Decode a stream by Viterbi.")] = False,
    seed: options.Seed = 0,
    workers: Annotated[int | None, typer.Option(help="Processes; by default one a core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on Dask.")] = None,
    out: Annotated[
        Path | None, typer.Option("-o", "--out", help="A .csv or .json file to keep and resume.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="A .png, .svg or .pdf file to draw.")] = None,
    as_json: options.Json = False,
) -> None:
    """Measure word and symbol error rates over a channel."""
    check_choice("--channel", channel, tuple(_CHANNELS))
    chosen = read_metric(metric)
    for path in (out, plot):
        check_not_input(path, [code_file])
    if plot:
        check_plot_path(plot)
    code = load_code(code_file)
    meaning, kind = _CHANNELS[channel]
    values = _values(at, kind, code)
    points = [_channel(channel, value, burst_length, code) for value in values]
    if viterbi and isinstance(code.sigma, Frobenius):
        raise ValueError(
            f"--viterbi needs a code over F_q(t), and {code_file} is over {code.field}"
        )
    is_hamming = (chosen or code.metric) == "hamming" and max(code.blocks) > 1
    if channel in ("rank", "sum-rank") and is_hamming:
        remark(f"decoding in the Hamming metric; add --metric {channel} to correct such errors")
    codec = ViterbiCodec(code) if viterbi else codec_for(code, chosen)

    cluster = cluster_executor(scheduler) if scheduler else nullcontext((None, usable_cores()))
    with cluster as (executor, cores), progress_bar("trials", len(points)) as advance_to:
        counts = runner.simulate(
            codec,
            points,
            trials=trials,
            max_errors=max_errors,
            seed=seed,
            frame_length=frame_length,
            workers=min(cores, MAX_WORKERS) if workers is None else workers,
            executor=executor,
            results=out,
            progress=lambda point, c: advance_to(point + _fraction_done(c, trials, max_errors)),
        )

    if as_json:
        records = [{"channel": channel, "at": v, **summary(c)} for v, c in zip(values, counts)]
        print(json.dumps(records, indent=1))
    else:
        heads = (
            meaning,
            "trials",
            "detected",
            "miscorrected",
            "word error rate",
            "symbol error rate",
        )
        print_table(heads, map(_table_row, values, counts))
    if plot:
        title = f"{code_file.name}: [{code.length}, {code.dimension}] over {code.field}"
        plot_rates(plot, _curves(values, counts), printable(title), meaning)


def _values(at: list[str] | None, kind: Callable[[str], float], code: Code[Any]) -> list[float]:
    if not at:
        return list(range(1, code.distance + 1)) if kind is int else _default_rates(code)
    try:
        return [kind(value) for values in at for value in values.split(",")]
    except ValueError:
        expected = "integers" if kind is int else "numbers"
        raise ValueError(f"--at must be {expected} between commas, got {describe(at)}") from None


def _default_rates(code: Code[Any]) -> list[float]:
    """A stream's trial is a whole frame, which far fewer errors defeat."""
    is_block = isinstance(code.sigma, Frobenius)
    return [0.01, 0.02, 0.05, 0.1] if is_block else [0.0002, 0.0005, 0.001, 0.002]


def _channel(name: str, value: float, burst_length: float, code: Code[Any]) -> channels.Channel:
    match name:
        case "symmetric":
            return channels.SymmetricChannel(value)
        case "erasure":
            return channels.ErasureChannel(value)
        case "weight":
            return channels.FixedWeightChannel(int(value))
        case "rank" | "sum-rank":
            if not isinstance(code.sigma, Frobenius):
                raise ValueError(f"--channel {name} needs a code over F_q, got {describe(code)}")
            return RankChannel(code.sigma, int(value), None if name == "rank" else code.blocks)
        case "bursts":
            if not burst_length >= 1:
                raise ValueError(f"--burst-length must be at least 1, got {burst_length}")
            return channels.GilbertElliottChannel(value, 1 / burst_length)
    return channels.FailedLanesChannel(int(value), erased=name == "erased-lanes")


def _fraction_done(counts: ErrorCounts, trials: int, max_errors: int | None) -> float:
    return min(max(counts.trials / trials, counts.word_errors / (max_errors or trials)), 1)


def _table_row(value: float, counts: ErrorCounts) -> tuple[object, ...]:
    words = rate_text(counts.word_error_rate, counts.word_error_interval())
    symbols = rate_text(counts.symbol_error_rate, counts.symbol_error_interval())
    return value, counts.trials, counts.detected, counts.miscorrected, words, symbols


def _curves(values: Sequence[float], counts: Sequence[ErrorCounts]) -> dict[str, list[Point]]:
    curves: dict[str, list[Point]] = {"word errors": [], "symbol errors": [], "miscorrections": []}
    for value, c in zip(values, counts):
        silent = c.miscorrected / c.trials
        curves["word errors"].append(Point(value, c.word_error_rate, c.word_error_interval()))
        curves["symbol errors"].append(Point(value, c.symbol_error_rate, c.symbol_error_interval()))
        curves["miscorrections"].append(Point(value, silent, wilson_interval(silent, c.trials)))
    return curves
