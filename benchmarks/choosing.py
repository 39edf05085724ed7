"""Prints the tables and draws the pictures of docs/choosing.md."""

import random
import time
from dataclasses import dataclass
from pathlib import Path

import galois
import numpy as np

from measure import duration, table
from orecodes import (
    CodecResult,
    FailedLanesChannel,
    GilbertElliottChannel,
    StreamCodec,
    SymmetricChannel,
    ViterbiCodec,
    simulate,
)
from orecodes.simulation.counts import wilson_interval
from orecodes.simulation.plots import Point, plot_rates
from workloads import convolutional_code, paper_code, stream_codec

FRAMES, FRAME_LENGTH, WORDS = 400, 200, 20_000
DOCS = Path(__file__).parent.parent / "docs"


class InterleavedReedSolomon:
    """A word for each message row, with its symbol j sent on lane j, j * depth steps late."""

    def __init__(self, like, depth=2):
        self.field, self.length, self.dimension = like.field, like.length, like.dimension
        self.memory = depth * (self.length - 1)
        self._code = galois.ReedSolomon(
            self.length, self.dimension, field=galois.GF(self.field.order)
        )
        self._lanes = np.arange(self.length)
        self._steps = np.arange(FRAME_LENGTH)[:, None] + depth * self._lanes

    def encode(self, message):
        stream = np.zeros((FRAME_LENGTH + self.memory, self.length), int)
        stream[self._steps, self._lanes] = self._code.encode(message)
        return stream

    def decode(self, received, erasures=None):
        places = self._steps, self._lanes
        mask = None if erasures is None else erasures[places]
        message, errors = self._code.decode(received[places], erasures=mask, errors=True)
        return CodecResult(np.asarray(message), received, errors >= 0)


@dataclass(frozen=True)
class WipedSteps:
    """Whole time steps are lost: known to be if `erased`, and replaced by noise if not."""

    probability: float
    erased: bool

    def transmit(self, sent, field, rng):
        hit = np.broadcast_to(rng.random((*sent.shape[:-1], 1)) < self.probability, sent.shape)
        noise = rng.integers(0, field.order, sent.shape)
        return np.where(hit, noise, sent), hit if self.erased else None


def channels(length, radius):
    for rate in (0.001, 0.01, 0.05):
        yield f"scattered errors, {rate:.1%}", SymmetricChannel(rate)
    for steps in (1, 5):
        bursts = GilbertElliottChannel(0.005 / length, 1 / (steps * length))
        yield f"bursts of mean length {steps}, one in 200 steps", bursts
    for lanes in (radius, radius + 1):
        yield f"failed lanes: {lanes}", FailedLanesChannel(lanes)
    yield f"erased lanes: {2 * radius}", FailedLanesChannel(2 * radius, erased=True)
    for rate in (0.01, 0.05):
        yield f"wiped steps, {rate:.0%}, marked", WipedSteps(rate, erased=True)
    yield "wiped steps, 1%, unmarked", WipedSteps(0.01, erased=False)


def contest(codecs, radius):
    names, points = zip(*channels(codecs["Stream codec"].length, radius))
    columns, speeds = [], []
    for codec in codecs.values():
        simulate(codec, points, trials=1, frame_length=FRAME_LENGTH)
        start = time.perf_counter()
        counts = simulate(codec, points, trials=FRAMES, frame_length=FRAME_LENGTH)
        speeds.append(duration((time.perf_counter() - start) / FRAMES / len(points)))
        columns.append([f"{c.word_errors} ({c.miscorrected})" for c in counts])
    table(("Channel", *codecs), [*zip(names, *columns), ("mean time for a frame", *speeds)])


def key_equation_failures():
    code, rng, points = paper_code(), random.Random(0), []
    L = code.field
    for degree in range(5):
        failures = 0
        for _ in range(WORDS):
            word = [L.zero] * code.length
            for position in rng.sample(range(code.length), 2):
                while not word[position]:
                    coefficients = [L.base.random_element(rng) for _ in range(degree + 1)]
                    word[position] = L.from_coefficients(coefficients)
            failures += code.explain(word).key_equation_failed
        points.append(Point(degree, failures / WORDS, wilson_interval(failures / WORDS, WORDS)))
    # Below degree 7, two such values are dependent only if one is a constant times the other.
    exact = [Point(d, rate := 7 / (8 ** (d + 1) - 1), (rate, rate)) for d in range(5)]
    rows = (
        (p.x, f"{p.rate:.3g}", "{:.3g} to {:.3g}".format(*p.interval), f"{e.rate:.3g}")
        for p, e in zip(points, exact)
    )
    table(("Degree at most", "Measured", "95% interval", "Exact"), rows)
    title = "Key equation failures: the paper's [7, 3] code, two errors"
    curves = {"measured": points, "exact": exact}
    plot_rates(DOCS / "key-equation-failures.png", curves, title, "highest degree of the errors")


if __name__ == "__main__":
    small = convolutional_code(5, "2*t", 3)
    stream = StreamCodec(small)
    rivals = {"Viterbi": ViterbiCodec(small), "Interleaved RS": InterleavedReedSolomon(stream)}
    contest({"Stream codec": stream, **rivals}, radius=1)
    stream = stream_codec()
    contest({"Stream codec": stream, "Interleaved RS": InterleavedReedSolomon(stream)}, radius=2)
    key_equation_failures()
