"""Results files, in CSV or JSON: a record for each channel, rewritten whole as counts come in."""

import os
import secrets
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from orecodes.atomic import is_lock, is_replaceable, patiently, replacing
from orecodes.limits import MAX_RESULTS_BYTES
from orecodes.simulation.channels import Channel
from orecodes.simulation.counts import ErrorCounts
from orecodes.simulation.tables import StoredRecord, read_table, same_text, table_bytes
from orecodes.simulation.trials import Experiment
from orecodes.validation import describe

FORMAT = 1

_LOCK_SECONDS = 10
_MOVED = "; the channels are in another order, so if the rows were sorted, put them back"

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
        self._notes: list[dict[str, object]] = [{} for _ in channels]
        # A pipe or a log cannot be rewritten, so it gets the last counts only.
        self._is_kept = is_replaceable(path)

    def write(self, counts: Sequence[ErrorCounts]) -> None:
        if self._is_kept:
            patiently(lambda: self._write(self._path, counts), _LOCK_SECONDS)

    def write_unless_locked(self, counts: Sequence[ErrorCounts]) -> None:
        try:
            if self._is_kept:
                self._write(self._path, counts)
        except OSError as error:
            if not is_lock(error):
                raise

    def write_last(self, counts: Sequence[ErrorCounts]) -> None:
        """If the file stays locked, the counts go beside it, and the error says where."""
        try:
            patiently(lambda: self._write(self._path, counts), _LOCK_SECONDS)
        except OSError as error:
            if not is_lock(error):
                raise
            spare = self._path.with_stem(f"{self._path.stem}-{secrets.token_hex(3)}")
            self._write(spare, counts)
            cause = f"{error.strerror}; the counts are in {spare} instead"
            raise type(error)(error.errno, cause, str(self._path)) from None

    def _write(self, path: Path, counts: Sequence[ErrorCounts]) -> None:
        records = [
            {**settings, **summary(c), "place": place}
            for place, (settings, c) in enumerate(zip(self._settings, counts))
        ]
        with replacing(path, patience=0) as stream:
            stream.write(table_bytes(records, self._notes, self._is_json))

    def read(self) -> list[ErrorCounts]:
        """The counts so far, which are zero if the file is missing or empty."""
        if not (self._is_kept and self._path.exists() and self._path.stat().st_size):
            return [ErrorCounts()] * len(self._settings)
        try:
            records = self._records()
            counts = [ErrorCounts(*map(record.number, asdict(ErrorCounts()))) for record in records]
            difference = self._difference(records)
        except ValueError as cause:
            raise ValueError(
                f"{self._path}: not a whole results file ({cause}); mend it, or name another file"
            ) from None
        if difference:
            raise ValueError(
                f"{self._path}: made with other settings ({difference}); name another file"
            )
        if not all(map(self._is_possible, counts)):
            raise ValueError(
                f"{self._path}: its counts cannot come from this run; name another file"
            )
        ours = {*self._settings[0], *summary(ErrorCounts()), "place"}
        self._notes = [record.other_than(ours) for record in records]
        return counts

    def _records(self) -> list[StoredRecord]:
        """In the order of the run, if they say what that was: a spreadsheet may sort them."""
        if self._path.stat().st_size > MAX_RESULTS_BYTES:
            raise ValueError("it is too large")
        records = read_table(patiently(self._path.read_bytes, _LOCK_SECONDS), self._is_json)
        if all(record.has("place") for record in records):
            records.sort(key=lambda record: record.number("place"))
        return records

    def _difference(self, records: list[StoredRecord]) -> str | None:
        if len(records) != len(self._settings):
            return f"channels: {len(records)} there, {len(self._settings)} here"
        for record, settings in zip(records, self._settings):
            for key, wanted in settings.items():
                if isinstance(wanted, int) and record.has(key):
                    if (number := record.number(key)) != wanted:
                        return f"{key}: {describe(number)} there, {describe(wanted)} here"
                elif not same_text(stored := record.text(key), wanted):
                    difference = f"{key}: {describe(stored)} there, {describe(wanted)} here"
                    moved = key == "channel" and any(
                        same_text(other.text(key), wanted) for other in records
                    )
                    return difference + (_MOVED if moved else "")
        return None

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
