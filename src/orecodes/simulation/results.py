"""Results files, in CSV or JSON: a record for each channel, rewritten whole as counts come in."""

import csv
import io
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path

from orecodes.atomic import replacing
from orecodes.limits import MAX_RESULTS_BYTES
from orecodes.simulation.channels import Channel
from orecodes.simulation.counts import ErrorCounts
from orecodes.simulation.trials import Experiment
from orecodes.validation import describe

FORMAT = 1

Record = dict[str, str | int | float | None]


def summary(counts: ErrorCounts) -> Record:
    """The counts, with the rates and their 95% intervals."""
    word_low, word_high = counts.word_error_interval()
    symbol_low, symbol_high = counts.symbol_error_interval()
    return {
        **asdict(counts),
        "word_error_rate": counts.word_error_rate,
        "word_error_low": word_low,
        "word_error_high": word_high,
        "symbol_error_rate": counts.symbol_error_rate,
        "symbol_error_low": symbol_low,
        "symbol_error_high": symbol_high,
    }


class ResultsFile:
    def __init__(
        self, path: str | os.PathLike[str], experiment: Experiment, channels: Sequence[Channel]
    ) -> None:
        self._path, self._experiment = Path(path), experiment
        if (suffix := self._path.suffix.lower()) not in (".csv", ".json"):
            raise ValueError(f"results must name a .csv or .json file, got {describe(str(path))}")
        self._is_json = suffix == ".json"
        settings = experiment.settings()
        self._settings: list[Record] = [
            {"format": FORMAT, **settings, "channel": repr(channel)} for channel in channels
        ]

    def write(self, counts: Sequence[ErrorCounts]) -> None:
        records = [{**settings, **summary(c)} for settings, c in zip(self._settings, counts)]
        if self._is_json:
            text = json.dumps(records, indent=1) + "\n"
        else:
            buffer = io.StringIO()
            table = [list(records[0]), *([_cell(v) for v in record.values()] for record in records)]
            csv.writer(buffer, lineterminator="\n").writerows(table)
            text = buffer.getvalue()
        with replacing(self._path) as stream:
            stream.write(text.encode())

    def read(self) -> list[ErrorCounts]:
        """The counts so far, which are zero if the file is missing or empty."""
        if not self._path.exists() or self._path.stat().st_size == 0:
            return [ErrorCounts()] * len(self._settings)
        try:
            records = self._records()
            counts = [self._counts(record) for record in records]
        except (ValueError, KeyError, TypeError, RecursionError, csv.Error) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise ValueError(
                f"{self._path}: not a whole results file ({cause}); name another file"
            ) from None
        if len(records) != len(self._settings):
            raise self._mismatch("channels", len(records), len(self._settings))
        for record, settings in zip(records, self._settings):
            for key, value in settings.items():
                if record.get(key) != (value if self._is_json else _cell(value)):
                    raise self._mismatch(key, record.get(key), value)
        if not all(map(self._is_possible, counts)):
            raise ValueError(
                f"{self._path}: its counts cannot come from this run; name another file"
            )
        return counts

    def _records(self) -> list[Mapping[str, object]]:
        if self._path.stat().st_size > MAX_RESULTS_BYTES:
            raise ValueError("it is too large")
        text = self._path.read_text("utf-8-sig")
        return list(json.loads(text) if self._is_json else csv.DictReader(io.StringIO(text)))

    @staticmethod
    def _counts(record: Mapping[str, object]) -> ErrorCounts:
        return ErrorCounts(*(int(str(record[field.name])) for field in fields(ErrorCounts)))

    def _is_possible(self, counts: ErrorCounts) -> bool:
        experiment = self._experiment
        per_trial = experiment.frame_length * experiment.codec.dimension
        return (
            min(asdict(counts).values()) >= 0
            and counts.word_errors <= counts.trials <= experiment.trials
            and (counts.trials == experiment.trials or counts.trials % experiment.batch_size == 0)
            and counts.symbol_errors <= counts.symbols == counts.trials * per_trial
            and counts.symbol_error_squares <= counts.symbol_errors * per_trial
        )

    def _mismatch(self, key: str, stored: object, wanted: object) -> ValueError:
        return ValueError(
            f"{self._path}: made with other settings ({key}: {describe(stored)} there, "
            f"{describe(wanted)} here); name another file"
        )


def _cell(value: str | int | float | None) -> str:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return "" if value is None else str(value)
