"""One batch of trials: the unit of work, which depends only on the settings and its index."""

import hashlib
from dataclasses import dataclass

import numpy as np

from orecodes.codecs.codec import Codec
from orecodes.fields.integers import scattered
from orecodes.limits import MAX_TABLE_FIELD_ORDER
from orecodes.simulation.channels import Channel, random_labels
from orecodes.simulation.counts import ErrorCounts


@dataclass(frozen=True)
class Experiment:
    codec: Codec
    seed: int
    frame_length: int
    trials: int
    max_errors: int | None

    @property
    def batch_size(self) -> int:
        """About a twentieth of a second of work. Stored results depend on this rule."""
        codec = self.codec
        if codec.memory:
            return max(1000 // self.frame_length, 1)
        symbols = 2**19 if codec.field.order <= MAX_TABLE_FIELD_ORDER else 2**11
        return max(symbols // (codec.length * self.frame_length), 1)

    def is_finished(self, counts: ErrorCounts) -> bool:
        enough_errors = self.max_errors is not None and counts.word_errors >= self.max_errors
        return enough_errors or counts.trials >= self.trials

    def settings(self) -> dict[str, str | int | None]:
        """All that the counts depend on, besides the channels."""
        codec = self.codec
        labels = scattered(codec.field.order)
        probe = np.array(
            [[next(labels) for _ in range(codec.dimension)] for _ in range(8)], np.uint64
        )
        image = repr((codec.field.modulus, np.asarray(codec.encode(probe)).tolist()))
        size = f"[{codec.length}, {codec.dimension}]"
        return {
            "codec": f"{type(codec).__name__} {size} over {codec.field}",
            "metric": getattr(codec, "metric", None),
            "encoder": "sha256:" + hashlib.sha256(image.encode()).hexdigest()[:16],
            "seed": self.seed,
            "frame_length": self.frame_length,
            "max_trials": self.trials,
            "max_errors": self.max_errors,
        }

    def run_batch(self, channel: Channel, point: int, batch: int) -> ErrorCounts:
        codec, field = self.codec, self.codec.field
        trials = min(self.batch_size, self.trials - batch * self.batch_size)
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(point, batch)))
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
