"""Arrays, against galois's batch Reed-Solomon decoder of the same length, dimension and field."""

from functools import partial

import galois
import numpy as np

from measure import check, fastest, table, versus
from orecodes import GF, FixedWeightChannel
from workloads import noisy_batch, noisy_streams, stream_codec

WORDS = 100_000


def reed_solomon_seconds(order, length, dimension, words=WORDS):
    """galois needs a length that divides q - 1, so this shortens the shortest such code."""
    field, rng = galois.GF(order), np.random.default_rng(0)
    parent = next(n for n in range(length, order) if (order - 1) % n == 0)
    code = galois.ReedSolomon(parent, parent - length + dimension, field=field)
    messages = rng.integers(0, order, (words, dimension))
    sent = np.asarray(code.encode(messages))
    received = field(FixedWeightChannel(code.t).transmit(sent, GF(order), rng)[0])
    code.decode(received[:100])
    decoded, seconds = fastest(lambda: code.decode(received))
    check((np.asarray(decoded) == messages).all(), "galois")
    return seconds


def decoding_seconds(codec, received, message):
    result, seconds = fastest(partial(codec.decode, received))
    check(result.ok.all() and (result.message == message).all(), repr(codec))
    return seconds


def rows():
    for degree in (8, 16):
        codec, messages, received = noisy_batch(degree, WORDS)
        ours = decoding_seconds(codec, received, messages)
        theirs = reed_solomon_seconds(2**degree, degree, degree // 2)
        yield versus(f"block, GF(2^{degree}) [{degree},{degree // 2}]", ours, theirs, 50)
    codec, theirs = stream_codec(), reed_solomon_seconds(256, 15, 11)
    message, streams = noisy_streams(codec, WORDS)
    yield versus("stream [15,11], encoding", fastest(lambda: codec.encode(message))[1], theirs, 100)
    for (damage, received), target in zip(streams.items(), (100, 10, 10)):
        ours = decoding_seconds(codec, received, message)
        yield versus(f"stream [15,11], {damage}", ours, theirs, target)


def run():
    table(("100,000 words or steps", "orecodes", "galois", "Ratio", "Target"), rows())
