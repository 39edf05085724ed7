"""`simulate`: hands out batches, and adds up their counts in order."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import ExitStack

import numpy as np

from orecodes.codecs.codec import Codec
from orecodes.limits import MAX_SEED, MAX_TRIAL_SYMBOLS, MAX_TRIALS, MAX_WORKERS
from orecodes.simulation.channels import Channel
from orecodes.simulation.counts import ErrorCounts
from orecodes.simulation.executors import local_executor, usable_cores
from orecodes.simulation.results import ResultsFile
from orecodes.simulation.trials import Experiment
from orecodes.validation import check_integer, check_sequence, check_type, describe

_SECONDS_BETWEEN_SAVES = 0.2
_DEFAULT_FRAME_LENGTH = 100


def simulate(
    codec: Codec,
    channels: Iterable[Channel],
    *,
    trials: int,
    max_errors: int | None = None,
    seed: int = 0,
    frame_length: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    results: str | os.PathLike[str] | None = None,
    progress: Callable[[int, ErrorCounts], object] | None = None,
) -> tuple[ErrorCounts, ...]:
    """Send random messages through each channel, and count what the codec gets wrong.

    A trial is `frame_length` message rows: by default one word, or 100 steps of a stream. Each
    channel stops after `trials`, or with the batch that brings its word errors to `max_errors`.

    The counts depend on the seed, never on the workers. More than one worker means processes,
    unless an `executor` is given. `results` names a .csv or .json file, which is kept up to date
    and resumed from. `progress` is told a channel's index and its counts after each batch.

    Processes import the script that starts them, except where they are forked. So a script with
    more than one worker must call this under `if __name__ == "__main__":`.

    >>> from orecodes import GF, BlockCodec, FixedWeightChannel, Frobenius, SkewBCHCode
    >>> codec = BlockCodec(SkewBCHCode(Frobenius(GF(2**8)), distance=5))
    >>> counts = simulate(codec, [FixedWeightChannel(2), FixedWeightChannel(3)], trials=1000)
    >>> [c.word_error_rate for c in counts]
    [0.0, 1.0]
    """
    experiment = _experiment(codec, trials, max_errors, seed, frame_length)
    points = _check_channels(channels, codec)
    workers = check_integer("workers", workers, 1, MAX_WORKERS)
    if executor is not None:
        check_type("executor", executor, Executor)
    store = None if results is None else ResultsFile(results, experiment, points)
    counts = store.read() if store else [ErrorCounts()] * len(points)

    with ExitStack() as stack:
        if store and not all(map(experiment.is_finished, counts)):
            store.write(counts)
            stack.callback(store.write_last, counts)
        pool = executor or stack.enter_context(local_executor(workers))
        ahead = 2 * (workers if executor is None else max(workers, usable_cores()))
        saved = time.monotonic()
        for point, channel in enumerate(points):
            batches = _batches(experiment, channel, point, counts[point].trials, pool, ahead)
            stack.callback(batches.close)
            while not experiment.is_finished(counts[point]):
                counts[point] += next(batches)
                if store and time.monotonic() - saved > _SECONDS_BETWEEN_SAVES:
                    store.write_unless_locked(counts)
                    saved = time.monotonic()
                if progress:
                    progress(point, counts[point])
            batches.close()
    return tuple(counts)


def _batches(
    experiment: Experiment, channel: Channel, point: int, done: int, pool: Executor, ahead: int
) -> Generator[ErrorCounts, None, None]:
    """The remaining batches' counts in order, with several batches under way at once."""
    batches = range(done // experiment.batch_size, -(-experiment.trials // experiment.batch_size))
    running: deque[Future[ErrorCounts]] = deque()
    try:
        for batch in batches:
            running.append(pool.submit(experiment.run_batch, channel, point, batch))
            if len(running) > ahead or running[0].done():
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()


def _experiment(
    codec: Codec, trials: int, max_errors: int | None, seed: int, frame_length: int | None
) -> Experiment:
    members = ("field", "length", "dimension", "memory", "encode", "decode")
    if not all(hasattr(codec, member) for member in members):
        raise TypeError(f"codec must be a Codec, such as BlockCodec(code), got {describe(codec)}")
    if frame_length is None:
        frame_length = _DEFAULT_FRAME_LENGTH if codec.memory else 1
    return Experiment(
        codec,
        check_integer("seed", seed, 0, MAX_SEED),
        check_integer("frame_length", frame_length, 1, MAX_TRIAL_SYMBOLS // codec.length),
        check_integer("trials", trials, 1, MAX_TRIALS),
        None if max_errors is None else check_integer("max_errors", max_errors, 1, MAX_TRIALS),
    )


def _check_channels(channels: Iterable[Channel], codec: Codec) -> tuple[Channel, ...]:
    points = check_sequence("channels", channels)
    check_integer("the number of channels", len(points), 1)
    for index, channel in enumerate(points):
        if not hasattr(channel, "transmit"):
            raise TypeError(f"channels[{index}] must be a Channel, got {describe(channel)}")
        # A channel that does not suit the code should fail now, not hours into the run.
        channel.transmit(
            np.zeros((1, 1, codec.length), np.uint8), codec.field, np.random.default_rng(0)
        )
    return points
