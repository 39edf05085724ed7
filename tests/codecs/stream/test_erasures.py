import functools
import tracemalloc

import numpy as np
import pytest

from orecodes import ConvolutionalCode, SkewBCHCode
from orecodes.codecs.stream.erasures import ErasureSolver, termination_checks
from orecodes.fields.arrays import label_arithmetic
from orecodes.fields.arrays.sequences import Filter, taps_of
from support import mobius

# Orders that divide q - 1, divide q + 1, or are p; and symbols of one, two and four bytes.
CODES = [
    (8, "(t + a)/t", 5), (8, 9, 5), (2, 3, 2), (2, 2, 2), (4, 5, 3), (256, 5, 3), (2**16, 5, 3),
    (5, 4, 3), (5, 6, 3), (5, 5, 3), (3, 4, 2), (9, 10, 4), (9, 3, 2), (49, 4, 3), (127, 4, 2),
    (131, 5, 3), (27, 4, 3), (3**10, 4, 3), (65521, 4, 2),
]  # fmt: skip


class Link:
    def __init__(self, order, image, distance):
        sigma = mobius(order, image)
        alpha = sigma.field.gen if isinstance(image, str) else None
        self.code = code = ConvolutionalCode(SkewBCHCode(sigma, distance, alpha))
        self.order, self.arithmetic = order, label_arithmetic(code.field.base)
        taps = taps_of(code.check_matrix).transpose(0, 2, 1)
        self.checks = Filter(self.arithmetic, taps)
        self.encode = Filter(self.arithmetic, taps_of(code.generator_matrix))
        self.solver = ErasureSolver(self.arithmetic, taps, termination_checks(code))

    def send(self, rows, rng):
        return self.encode(rng.integers(0, self.order, (rows, self.code.dimension)))

    def solve(self, received, erased, terminated=True):
        stream = np.where(erased, 0, received)
        filled = self.solver.solve(self.checks(stream), erased, stream if terminated else None)
        assert not filled.values[~erased].any() and not filled.unknown[~erased].any()
        return filled, stream + filled.values

    def spoil(self, stream, where):
        stream[where] = self.arithmetic.add(stream[where], np.ones_like(stream[where]))

    def responses(self, system, shape):
        """The dense matrix of a filter: a row for each entry of its input."""
        units = np.eye(shape[0] * shape[1], dtype=self.arithmetic.dtype)
        return np.array([system(unit.reshape(shape)).ravel() for unit in units])

    def kernel(self, matrix):
        """A basis of the combinations of the rows that vanish, by dense elimination."""
        field, width = self.arithmetic, matrix.shape[1]
        rows = np.hstack([matrix, np.eye(len(matrix), dtype=matrix.dtype)])
        for column in range(width):
            if (found := np.flatnonzero(rows[:, column])).size:
                pivot = field.multiply(rows[found[0]], field.invert(rows[found[0], column]))
                rows = np.delete(rows, found[0], axis=0)
                rows = field.subtract(rows, field.multiply(rows[:, column, None], pivot))
        return rows[:, width:]


link_of = functools.cache(Link)


def patterns(link, shape, rng):
    """Around capacity: even, in stretches, and by lanes."""
    capacity = 1 - link.code.dimension / link.code.length
    for load in (0.3, 0.9, 1.2, 1.6):
        yield rng.random(shape) < load * capacity
    for stretch in (1, 3, 7):
        loads = np.repeat(rng.choice([0, 0, 0.8, 1.5, 99], shape[0]), stretch)[: shape[0], None]
        yield rng.random(shape) < loads * capacity
    yield (rng.random(shape[1]) < capacity) | (rng.random(shape) < 0.1)
    yield np.ones(shape, bool)
    yield np.zeros(shape, bool)


@pytest.mark.parametrize("code", CODES, ids=str)
def test_agrees_with_the_kernel_of_the_full_system(code):
    link, rng = link_of(*code), np.random.default_rng(1)
    for rows in (1, 16):
        sent = link.send(rows, rng)
        system = link.responses(link.checks, sent.shape)
        for erased in patterns(link, sent.shape, rng):
            filled, word = link.solve(sent, erased, terminated=False)
            kernel = link.kernel(system[erased.ravel()])
            assert (filled.unknown[erased] == kernel.any(axis=0)).all()
            assert (word == sent)[~filled.unknown].all()
            assert not link.checks(word).any() and not filled.violated.any()
            rank = erased.sum() - len(kernel)
            if rows > 1:
                assert filled.spare.sum() == system.any(axis=0).sum() - rank


@pytest.mark.parametrize("code", CODES, ids=str)
def test_termination_leaves_free_just_what_two_messages_can_differ_in(code):
    link, rng = link_of(*code), np.random.default_rng(2)
    for rows in (1, 12):
        sent = link.send(rows, rng)
        encoder = link.responses(link.encode, (rows, link.code.dimension))
        for erased in patterns(link, sent.shape, rng):
            filled, word = link.solve(sent, erased)
            messages = link.kernel(encoder[:, ~erased.ravel()])
            hidden = link.arithmetic.matmul(messages, encoder)
            assert (filled.unknown.ravel() == hidden.any(axis=0)).all()
            assert (word == sent)[~filled.unknown].all() and not filled.violated.any()
            assert len(link.kernel(np.vstack([encoder, word.ravel()]))) == 1


def test_a_codeword_of_a_longer_message_violates_the_termination():
    link = link_of(8, 9, 5)
    message = np.zeros((31, link.code.dimension), int)
    message[30, 0] = 1
    longer = link.encode(message)[:-1]
    for erased in (np.zeros(longer.shape, bool), np.eye(*longer.shape, -30, dtype=bool)):
        assert not link.solve(longer, erased, terminated=False)[0].violated.any()
        filled, _ = link.solve(longer, erased)
        assert filled.violated.any() and not filled.confirmed[30:].any()


@pytest.mark.parametrize("rate", [0.2, 0.25])
def test_frames_near_capacity_are_recovered(rate):
    link, rng = link_of(256, 15, 5), np.random.default_rng(3)
    for _ in range(10):
        sent = link.send(200, rng)
        filled, word = link.solve(sent, rng.random(sent.shape) < rate)
        assert (word == sent).all() and not filled.unknown.any() and not filled.violated.any()


@pytest.mark.parametrize("code", [(256, 15, 5), (9, 10, 4), (8, "(t + a)/t", 5)], ids=str)
def test_goes_on_after_a_hopeless_stretch_and_after_an_error(code):
    link, rng = link_of(*code), np.random.default_rng(4)
    sent = link.send(900, rng)
    erased = rng.random(sent.shape) < 0.1
    erased[200:260] = True
    erased[600, 1], received = False, sent.copy()
    link.spoil(received, (600, 1))
    filled, word = link.solve(received, erased)
    assert filled.unknown[210:250].all()
    assert filled.violated.sum() == filled.violated[600:620].sum() == 1
    assert filled.confirmed[np.r_[:120, 340:540, 700:900]].all()
    assert (word == sent)[filled.confirmed].all()


@pytest.mark.parametrize("code", [*CODES[:5], (5, 6, 3), (9, 10, 4), (256, 15, 5)], ids=str)
def test_no_wrong_step_is_confirmed(code):
    link, rng = link_of(*code), np.random.default_rng(5)
    capacity, confirmed = 1 - link.code.dimension / link.code.length, 0
    for load, errors in [(0, 4), (0.05, 6), (0.3, 3), (0.5, 3), (0.7, 3), (0.5, 300)]:
        sent = link.send(600, rng)
        erased, received = rng.random(sent.shape) < load * capacity, sent.copy()
        link.spoil(received, tuple(rng.integers(0, sent.shape, (errors, 2)).T))
        filled, word = link.solve(received, erased)
        assert (word == sent)[filled.confirmed].all()
        assert not filled.spare[filled.violated].any()
        confirmed += filled.confirmed.sum()
    assert confirmed > 600


def test_an_empty_stream():
    link = link_of(8, 9, 5)
    filled, word = link.solve(np.zeros((0, 9), np.uint8), np.zeros((0, 9), bool))
    assert word.shape == (0, 9) and not filled.violated.any()


def test_an_erased_lane_between_two_hopeless_stretches_can_hide_an_offset():
    link, rng = link_of(256, 15, 5), np.random.default_rng(6)
    sent = link.send(400, rng)
    erased = np.zeros(sent.shape, bool)
    erased[:, 0] = erased[50:70] = True
    assert not link.solve(sent, erased)[0].unknown[70:].any()
    erased[300:320] = True
    filled, _ = link.solve(sent, erased)
    assert filled.unknown[70:300, 0].any() and not filled.confirmed[70:300].any()
    assert filled.confirmed[355:].all()


def test_as_many_erased_lanes_as_checks_are_filled_and_checked_by_the_end_alone():
    link, rng = link_of(256, 15, 5), np.random.default_rng(8)
    sent = link.send(100, rng)
    erased = np.broadcast_to(np.arange(15) % 4 == 0, sent.shape)
    filled, word = link.solve(sent, erased)
    assert (word == sent).all() and not filled.unknown.any()
    assert filled.spare.sum() == filled.spare[100:].sum() == link.code.degree
    link.spoil(sent, (50, 1))
    assert not link.solve(sent, erased)[0].confirmed.any()


@pytest.mark.parametrize(("code", "trusted"), [((256, 15, 5), True), ((5, 4, 3), False)], ids=str)
def test_a_stretch_with_no_spare_equation_is_trusted_unless_the_code_is_tiny(code, trusted):
    link, rng = link_of(*code), np.random.default_rng(7)
    sent = link.send(200, rng)
    erased = np.zeros(sent.shape, bool)
    erased[80:120, : code[2] - 1] = True
    confirmed = link.solve(sent, erased)[0].confirmed
    assert (confirmed[90:110] == trusted).all() and confirmed[np.r_[:40, 160:200]].all()


@pytest.mark.parametrize("code", [(256, 15, 5), (9, 10, 4), (2, 3, 2)], ids=str)
def test_memory_is_linear_on_hopeless_streams(code):
    link, rng = link_of(*code), np.random.default_rng(9)
    peaks = []
    for rows in (1, 100, 400):
        sent = link.send(rows, rng)
        erased = rng.random(sent.shape) < 1.15 - link.code.dimension / link.code.length
        tracemalloc.start()
        link.solve(sent, erased)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 5 * peaks[1]
