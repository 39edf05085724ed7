"""Prints the tables and draws the pictures of docs/choosing.md."""

import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from measure import table
from orecodes import (
    BlockCodec,
    CodecResult,
    ErasureChannel,
    FailedLanesChannel,
    GilbertElliottChannel,
    ReedSolomonCode,
    StreamCodec,
    SymmetricChannel,
    ViterbiCodec,
    simulate,
)
from orecodes.simulation.counts import wilson_interval
from orecodes.simulation.plots import Point, plot_rates
from workloads import convolutional_code, paper_code

FRAMES, FRAME_LENGTH, WORDS = 400, 200, 20_000
DOCS = Path(__file__).parent.parent / "docs"


class ReedSolomonFrames:
    """A frame of Reed-Solomon words. `places[w, j]` counts the symbols sent before j of word w."""

    def __init__(self, like, code, places):
        self.field, self.length, self.dimension = like.field, like.length, like.dimension
        self.memory = places.max() // self.length + 1 - FRAME_LENGTH
        self._words, self._places = BlockCodec(code), places

    def encode(self, message):
        padded = np.zeros((len(self._places), self._words.dimension), message.dtype)
        padded.flat[: message.size] = message.flat
        stream = np.zeros((FRAME_LENGTH + self.memory, self.length), message.dtype)
        stream.flat[self._places] = self._words.encode(padded)
        return stream

    def decode(self, received, erasures=None):
        mask = None if erasures is None else erasures.flat[self._places]
        result = self._words.decode(received.flat[self._places], mask)
        message = result.message.reshape(-1, self.dimension)
        ok = np.repeat(result.ok, len(message) // len(result.ok))
        return CodecResult(message[:FRAME_LENGTH], received, ok[:FRAME_LENGTH])


def interleaved(like, depth):
    """A word for each message row, with its symbol j sent on lane j, j * depth steps late."""
    lanes = np.arange(like.length)
    steps = np.arange(FRAME_LENGTH)[:, None] + depth * lanes
    code = ReedSolomonCode(like.field, like.length, like.dimension)
    return ReedSolomonFrames(like, code, steps * like.length + lanes)


def long_words(like, depth, rows=17):
    """A word for each 17 message rows, sent on every depth-th step."""
    words = depth * -(-FRAME_LENGTH // (rows * depth))
    symbols = np.arange(words * rows * like.length).reshape(-1, rows, depth, like.length)
    code = ReedSolomonCode(like.field, rows * like.length, rows * like.dimension)
    return ReedSolomonFrames(like, code, symbols.swapaxes(1, 2).reshape(words, -1))


@dataclass(frozen=True)
class WipedSteps:
    """Whole time steps are lost: known to be if `erased`, and replaced by noise if not."""

    probability: float
    erased: bool

    def transmit(self, sent, field, rng):
        hit = np.broadcast_to(rng.random((*sent.shape[:-1], 1)) < self.probability, sent.shape)
        noise = rng.integers(0, field.order, sent.shape)
        return np.where(hit, noise, sent), hit if self.erased else None


@dataclass(frozen=True)
class FailedLaneAndErrors:
    probability: float

    def transmit(self, sent, field, rng):
        received, _ = FailedLanesChannel(1).transmit(sent, field, rng)
        return SymmetricChannel(self.probability).transmit(received, field, rng)


def channels(length, radius, erased):
    """Each with its name and depth."""
    yield "one failed lane and 1% errors", 1, FailedLaneAndErrors(0.01)
    for lanes in (radius, radius + 1):
        yield f"failed lanes: {lanes}", 1, FailedLanesChannel(lanes)
    yield f"erased lanes: {2 * radius}", 1, FailedLanesChannel(2 * radius, erased=True)
    for rate in erased:
        yield f"{rate:.0%} of symbols erased", 1, ErasureChannel(rate)
    yield "5% of steps garbled, unmarked", 1, WipedSteps(0.05, erased=False)
    yield "5% of steps erased", 1, WipedSteps(0.05, erased=True)
    for steps in (1, 5):
        bursts = GilbertElliottChannel(0.005 / length, 1 / (steps * length))
        for depth in (1, 2):
            yield f"bursts of mean length {steps}, depth {depth}", depth, bursts


def contest(makers, rates, others, picture, title):
    """`makers` build a codec of a given depth, or give None."""
    scattered = [(f"scattered errors, {rate:.0%}", 1, SymmetricChannel(rate)) for rate in rates]
    cases, columns, curves = [*scattered, *others], [], {}
    for name, make in makers.items():
        codecs = {depth: make(depth) for depth in (1, 2)}
        counts = [lost(codecs[depth], channel) for _, depth, channel in cases]
        columns.append([f"{c.word_errors} ({c.miscorrected})" if c else "" for c in counts])
        shares = [c.word_errors / FRAMES for c in counts[: len(rates)]]
        curves[name] = [
            Point(round(100 * rate), share, wilson_interval(share, FRAMES))
            for rate, share in zip(rates, shares)
        ]
    table(("Channel", *makers), zip((name for name, _, _ in cases), *columns))
    plot_rates(DOCS / picture, curves, title, "symbols wrong, %")


def lost(codec, channel):
    return codec and simulate(codec, [channel], trials=FRAMES, frame_length=FRAME_LENGTH)[0]


def against_reed_solomon():
    code = convolutional_code(256, "a^17*t", 5)
    like = StreamCodec(code)
    makers = {
        "Stream codec": lambda depth: StreamCodec(code, depth),
        "Interleaved RS [15, 11]": lambda depth: interleaved(like, depth),
        "RS [255, 187]": lambda depth: long_words(like, depth),
    }
    rates = [percent / 100 for percent in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15)]
    title = "Frames of 200 rows lost, at rate 11/15 over GF(256)"
    contest(makers, rates, channels(15, 2, (0.1, 0.2, 0.25)), "frames-lost.png", title)


def against_viterbi():
    code = convolutional_code(5, "2*t", 3)
    like = StreamCodec(code)
    makers = {
        "Stream codec": lambda depth: StreamCodec(code, depth),
        "Interleaved RS [4, 2]": lambda depth: interleaved(like, depth),
        "Viterbi": lambda depth: ViterbiCodec(code) if depth == 1 else None,
    }
    rates = [percent / 100 for percent in (1, 2, 3, 5, 10, 15)]
    title = "Frames of 200 rows lost, at rate 1/2 over GF(5)"
    contest(makers, rates, channels(4, 1, (0.2,)), "frames-lost-gf5.png", title)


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
    against_reed_solomon()
    against_viterbi()
    key_equation_failures()
