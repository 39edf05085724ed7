"""One batch of trials: the unit of work, which depends only on the settings and its index."""

import hashlib
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orecodes.codecs.codec import Codec
from orecodes.codecs.stream.codec import StreamCodec, with_decoder_version
from orecodes.fields.integers import scattered
from orecodes.limits import MAX_SEED, MAX_TABLE_FIELD_ORDER, MAX_TRIAL_SYMBOLS, MAX_TRIALS
from orecodes.simulation.channels import Channel, random_labels
from orecodes.simulation.counts import ErrorCounts
from orecodes.validation import check_integer, describe

_DEFAULT_FRAME_LENGTH = 100


class Settings(NamedTuple):
    """All that a batch's counts depend on, besides the channel and the decoder's version."""

    codec: str
    metric: str | None
    encoder: str
    seed: int
    frame_length: int

    @property
    def identity(self) -> tuple[object, ...]:
        """The part that tells one codec from another."""
        return self.codec, self.metric, self.encoder


@dataclass(frozen=True)
class Experiment:
    """A codec, what is sent through it, and when to stop."""

    codec: Codec
    seed: int
    frame_length: int
    trials: int
    max_errors: int | None

    @classmethod
    def checked(
        cls, codec: Codec, trials: int, max_errors: int | None, seed: int, frame_length: int | None
    ) -> "Experiment":
        """From the arguments of `simulate`."""
        members = ("field", "length", "dimension", "memory", "encode", "decode")
        if not all(hasattr(codec, member) for member in members):
            raise TypeError(
                f"codec must be a Codec, such as BlockCodec(code), got {describe(codec)}"
            )
        if frame_length is None:
            frame_length = _DEFAULT_FRAME_LENGTH if codec.memory else 1
        return cls(
            codec,
            check_integer("seed", seed, 0, MAX_SEED),
            check_integer("frame_length", frame_length, 1, MAX_TRIAL_SYMBOLS // codec.length),
            check_integer("trials", trials, 1, MAX_TRIALS),
            None if max_errors is None else check_integer("max_errors", max_errors, 1, MAX_TRIALS),
        )

    def with_decoder(self, version: int) -> "Experiment":
        """The same experiment with that version of a stream's decoder."""
        if not isinstance(self.codec, StreamCodec):
            return self
        return replace(self, codec=with_decoder_version(self.codec, version))

    @property
    def sends_frames(self) -> bool:
        """Whether a trial is more than one word."""
        return bool(self.codec.memory) or self.frame_length > 1

    @property
    def batch_size(self) -> int:
        """About a twentieth of a second of work. Stored results depend on this rule."""
        codec = self.codec
        if codec.memory:
            longer_tail = codec.memory - codec.memory // self._depth
            return max(1000 // (self.frame_length + longer_tail), 1)
        symbols = 2**19 if codec.field.order <= MAX_TABLE_FIELD_ORDER else 2**11
        return max(symbols // (codec.length * self.frame_length), 1)

    @property
    def _depth(self) -> int:
        return self.codec.depth if isinstance(self.codec, StreamCodec) else 1

    def is_finished(self, counts: ErrorCounts) -> bool:
        """Errors stop a run at the end of a whole batch only."""
        enough_errors = self.max_errors is not None and counts.word_errors >= self.max_errors
        is_whole = counts.trials % self.batch_size == 0
        return (enough_errors and is_whole) or counts.trials >= self.trials

    def could_count(self, counts: ErrorCounts, max_trials: int) -> bool:
        """Whether a run of at most `max_trials` could have reached these counts."""
        per_trial = self.frame_length * self.codec.dimension
        return (
            min(astuple(counts)) >= 0
            and counts.word_errors <= counts.trials <= max_trials
            and counts.symbol_errors <= counts.symbols == counts.trials * per_trial
            and counts.symbol_error_squares <= counts.symbol_errors * per_trial
        )

    @cached_property
    def settings(self) -> Settings:
        """`encoder` is a hash of a fixed message's encoding."""
        codec = self.codec
        labels = scattered(codec.field.order)
        probe = np.array(
            [[next(labels) for _ in range(codec.dimension)] for _ in range(8)], np.uint64
        )
        image = repr((codec.field.modulus, np.asarray(codec.encode(probe)).tolist()))
        size = f"[{codec.length}, {codec.dimension}]"
        depth = "" if self._depth == 1 else f" at depth {self._depth}"
        metric = getattr(codec, "metric", None)
        return Settings(
            f"{type(codec).__name__} {size} over {codec.field}{depth}",
            None if metric is None else str(metric),
            "sha256:" + hashlib.sha256(image.encode()).hexdigest()[:16],
            self.seed,
            self.frame_length,
        )

    def finish_batch(self, channel: Channel, place: int, counts: ErrorCounts) -> ErrorCounts:
        """What to add to counts that end inside a batch, to finish that batch.

        A short batch is not the start of a longer one. So it is run again and taken away, and
        the longer one takes its place, as in a run that never stopped there.
        """
        batch, done = divmod(counts.trials, self.batch_size)
        short = self._run(channel, (place, batch), done)
        before = _difference(counts, short)
        if self.could_count(before, counts.trials):
            return _difference(self.run_batch(channel, place, batch), short)
        # These are not the trials that were counted, as under another NumPy: keep those.
        return self._run(channel, (place, batch, done), self._size(batch) - done)

    def run_batch(self, channel: Channel, place: int, batch: int) -> ErrorCounts:
        """The counts of one batch, for the channel at this place in the list."""
        return self._run(channel, (place, batch), self._size(batch))

    def _size(self, batch: int) -> int:
        return min(self.batch_size, self.trials - batch * self.batch_size)

    def _run(self, channel: Channel, key: tuple[int, ...], trials: int) -> ErrorCounts:
        codec, field = self.codec, self.codec.field
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))
        messages = random_labels(field.order, (trials, self.frame_length, codec.dimension), rng)

        # Independent rows go through the codec together; frames go one by one.
        calls = trials if codec.memory else 1
        sent = np.stack([codec.encode(m) for m in messages.reshape(calls, -1, codec.dimension)])
        received, mask = channel.transmit(sent.reshape(trials, -1, codec.length), field, rng)
        masks = [None] * calls if mask is None else list(mask.reshape(sent.shape))
        results = [codec.decode(*call) for call in zip(received.reshape(sent.shape), masks)]

        ok = np.stack([result.ok for result in results]).reshape(trials, -1, 1)
        wrong = np.stack([result.message for result in results]).reshape(messages.shape) != messages
        miscorrected = (wrong & ok).any(axis=(1, 2))
        lost = (wrong | ~ok).sum(axis=(1, 2))
        return ErrorCounts(
            trials=trials,
            detected=int(np.count_nonzero(lost)) - int(np.count_nonzero(miscorrected)),
            miscorrected=int(np.count_nonzero(miscorrected)),
            symbols=messages.size,
            symbol_errors=int(lost.sum()),
            symbol_error_squares=int(lost @ lost),
        )


def _difference(first: ErrorCounts, second: ErrorCounts) -> ErrorCounts:
    return ErrorCounts(*(a - b for a, b in zip(astuple(first), astuple(second))))
