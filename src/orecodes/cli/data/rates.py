"""What `orecodes simulate` reports: tables, JSON and a plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from orecodes.cli.terminal import print_folded, print_table, printable, rate_text
from orecodes.codecs.stream.codec import StreamCodec
from orecodes.codes.protocol import Code
from orecodes.simulation.counts import ErrorCounts
from orecodes.simulation.plots import plot_error_rates
from orecodes.simulation.records import summary
from orecodes.simulation.runner import Sweep


class Outcome(NamedTuple):
    """A code's finished sweep, over these values of the channel's parameter."""

    path: Path
    code: Code[Any]
    values: Sequence[float]
    sweep: Sweep

    def title(self, name: str) -> str:
        """The code's name and size, and whatever is unusual about its decoder."""
        code, codec = self.code, self.sweep.experiment.codec
        parts = [f"{printable(name)}: [{code.length}, {code.dimension}] over {code.field}"]
        if isinstance(codec, StreamCodec) and codec.depth > 1:
            parts.append(f"depth {codec.depth}")
        if self.sweep.is_outdated:
            parts.append(f"decoder version {self.sweep.decoder_version}")
        return ", ".join(parts)


def rate_records(outcomes: Sequence[Outcome], channel: str) -> list[dict[str, object]]:
    """One for each point. Among several codes, each says whose it is."""
    records: list[dict[str, object]] = []
    for path, _, values, sweep in outcomes:
        for value, counts in zip(values, sweep.counts):
            whose = {
                "code": str(path),
                "unit": counts.unit,
                "decoder_version": sweep.decoder_version,
            }
            point: dict[str, object] = {"channel": channel, "at": value, **summary(counts)}
            records.append({**whose, **point} if len(outcomes) > 1 else point)
    return records


def print_rates(outcomes: Sequence[Outcome], meaning: str) -> None:
    """A table for each code, under its title unless that goes without saying."""
    for number, outcome in enumerate(outcomes):
        if number:
            print()
        if len(outcomes) > 1 or outcome.sweep.is_outdated:
            print_folded(outcome.title(str(outcome.path)))
        counts = outcome.sweep.counts
        rates = f"{counts[0].unit} error rate", "symbol error rate"
        heads = meaning, "trials", "detected", "miscorrected", *rates
        print_table(heads, map(_row, outcome.values, counts))


def draw_rates(path: Path, outcomes: Sequence[Outcome], meaning: str) -> None:
    """Every rate of one code, or a curve for each of several."""
    if len(outcomes) == 1:
        (only,) = outcomes
        title = only.title(only.path.name)
        plot_error_rates(only.values, only.sweep.counts, path, x_label=meaning, title=title)
        return
    are_distinct = len({outcome.path.name for outcome in outcomes}) == len(outcomes)
    named = {o.title(o.path.name if are_distinct else str(o.path)): o for o in outcomes}
    values = {name: outcome.values for name, outcome in named.items()}
    counts = {name: outcome.sweep.counts for name, outcome in named.items()}
    plot_error_rates(values, counts, path, x_label=meaning)


def _row(value: float, counts: ErrorCounts) -> tuple[object, ...]:
    words = rate_text(counts.word_error_rate, counts.word_error_interval())
    symbols = rate_text(counts.symbol_error_rate, counts.symbol_error_interval())
    return value, counts.trials, counts.detected, counts.miscorrected, words, symbols
