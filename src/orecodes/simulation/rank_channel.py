"""Errors of a given rank over the fixed field."""

from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from orecodes.decoding.rank import rank_weight
from orecodes.fields.arrays import LabelArithmetic, Labels, label_arithmetic
from orecodes.fields.finite import FiniteField
from orecodes.fields.frobenius import Frobenius
from orecodes.limits import MAX_TABLE_FIELD_ORDER
from orecodes.simulation.channels import CheckedChannel, Received, random_labels
from orecodes.validation import check_integer, check_type


@dataclass(frozen=True)
class RankChannel(CheckedChannel):
    """Adds to every row a uniformly random error whose `rank_weight` is exactly `rank`."""

    sigma: Frobenius
    rank: int

    def __post_init__(self) -> None:
        check_integer("rank", self.rank, 0, check_type("sigma", self.sigma, Frobenius).order)
        self._settle_count("rank")

    def _disturb(self, copy: Labels, field: FiniteField, rng: np.random.Generator) -> Received:
        if field != self.sigma.field:
            raise ValueError(f"field must be sigma's, {self.sigma.field!r}, got {field!r}")
        check_integer("rank", self.rank, 0, copy.shape[-1])
        if self.rank == 0:
            return copy, None
        rows = copy.reshape(-1, copy.shape[-1])
        disturb = self._many if field.order <= MAX_TABLE_FIELD_ORDER else self._each
        # An error is random values times random rows of traces, redrawn if its rank falls short.
        waiting = np.arange(len(rows))
        while len(waiting):
            values = random_labels(field.order, (self.rank, len(waiting), 1), rng)
            seeds = random_labels(field.order, (self.rank, len(waiting), rows.shape[1]), rng)
            received, ranks = disturb(rows[waiting], values, seeds)
            rows[waiting[ranks == self.rank]] = received[ranks == self.rank]
            waiting = waiting[ranks != self.rank]
        return copy, None

    def _many(self, rows: Labels, values: Labels, seeds: Labels) -> tuple[Labels, Labels]:
        arithmetic, power = label_arithmetic(self.sigma.field), self.sigma.power
        conjugates = (arithmetic.frobenius(seeds, power * i) for i in range(self.sigma.order))
        traces = reduce(arithmetic.add, conjugates)
        errors = reduce(arithmetic.add, arithmetic.multiply(values, traces))
        received = arithmetic.add(rows.astype(arithmetic.dtype), errors)
        return received, self._ranks(arithmetic, errors)

    def _ranks(self, arithmetic: LabelArithmetic, errors: Labels) -> Labels:
        """`rank_weight` of each row, as far as `rank`."""
        ranks = np.zeros(len(errors), np.int64)
        for _ in range(self.rank):
            pivots = errors.max(axis=1, keepdims=True)
            ranks += pivots[:, 0] != 0
            ratios = arithmetic.multiply(errors, arithmetic.invert(pivots))
            errors = arithmetic.subtract(arithmetic.frobenius(ratios, self.sigma.power), ratios)
        return ranks

    def _each(self, rows: Labels, values: Labels, seeds: Labels) -> tuple[Labels, Labels]:
        sigma, field = self.sigma, self.sigma.field
        elements = np.frompyfunc(field.from_int, 1, 1)
        trace = np.frompyfunc(
            lambda c: reduce(add, sigma.capabilities.conjugates(c, sigma.order)), 1, 1
        )
        errors = reduce(add, elements(values) * trace(elements(seeds)))
        received = np.frompyfunc(field.to_int, 1, 1)(elements(rows) + errors)
        return np.array(received, np.uint64), np.array([rank_weight(sigma, e) for e in errors])
