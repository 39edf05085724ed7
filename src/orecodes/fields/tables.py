"""Fields of up to 2^16 elements, on tables of logarithms.

Sums are taken on *terms*: labels under XOR in characteristic 2, and logarithms under Zech's
addition otherwise. Each element exists once, so arithmetic allocates nothing.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from orecodes.fields.bits import bit_images, span
from orecodes.fields.finite import FiniteCapabilities, FiniteField, FiniteFieldElement
from orecodes.fields.logarithms import Logarithms
from orecodes.protocols import Automorphism


class TableElement(FiniteFieldElement):
    __slots__ = ("_label", "_log", "_term")
    _field: "TableField"

    def __init__(self, field: "TableField", label: int, log: int, term: int) -> None:
        self._field, self._label, self._log, self._term = field, label, log, term

    def is_zero(self) -> bool:
        return not self._label

    def _add(self, other: "TableElement") -> "TableElement":
        field = self._field
        return field._by_term[field._add_terms(self._term, other._term)]

    def _subtract(self, other: "TableElement") -> "TableElement":
        field = self._field
        negative = field._term_by_log[other._log + field._minus_one]
        return field._by_term[field._add_terms(self._term, negative)]

    def _multiply(self, other: "TableElement") -> "TableElement":
        return self._field._by_log[self._log + other._log]

    def __neg__(self) -> "TableElement":
        return self._field._by_log[self._log + self._field._minus_one]

    def _inverse(self) -> "TableElement":
        return self._field._by_log[self._field._period - self._log]

    def _power(self, exponent: int) -> "TableElement":
        return self._field._by_log[self._log * exponent % self._field._period]

    def _frobenius(self, power: int) -> "TableElement":
        return self._power(self._field._prime**power) if self._label else self

    def _to_label(self) -> int:
        return self._label


class TableField(FiniteField):
    def __init__(
        self, prime: int, modulus: tuple[int, ...], rebuild: Callable[..., object]
    ) -> None:
        super().__init__(prime, modulus, rebuild)
        self._logarithms = tables = Logarithms(prime, modulus)
        self._period, self._minus_one = tables.period, tables.minus_one
        self._by_label = [
            TableElement(self, label, log, label if prime == 2 else log)
            for label, log in enumerate(tables.logs.tolist())
        ]
        self._by_log: list[TableElement] = [self._by_label[n] for n in tables.labels.tolist()]
        self._term_by_log = terms = [element._term for element in self._by_log]
        self._by_term = self._by_label if prime == 2 else self._by_log
        self._add_terms: Callable[[int, int], int] = operator.xor
        if prime != 2:
            zech: list[int] = tables.zech().tolist()
            self._add_terms = lambda x, y: terms[x + zech[y - x]]
        self._kernels: dict[int, _TableCapabilities] = {}

    def _from_label(self, label: int) -> TableElement:
        return self._by_label[label]

    def _capabilities(self, sigma: Automorphism[Any], power: int) -> "_TableCapabilities":
        if power not in self._kernels:
            self._kernels[power] = _TableCapabilities(sigma, self, power)
        return self._kernels[power]


Row = Sequence[TableElement]


class _TableCapabilities(FiniteCapabilities[TableElement]):
    """The ring's loops on plain integers. Sigma multiplies a logarithm by a constant."""

    def __init__(self, sigma: Automorphism[TableElement], field: TableField, power: int) -> None:
        super().__init__(sigma, field)
        self._field, self._order, period = field, sigma.order, field._period
        self._period, self._minus_one = period, field._minus_one
        self._add, self._terms = field._add_terms, field._term_by_log
        self._by_term, self._by_log = field._by_term, field._by_log
        self._zero = field._by_label[0]
        self._multipliers = [pow(field._prime, power * i, period) for i in range(sigma.order)]
        images = np.arange(period) * field._prime**power % period
        self._step: list[int] = images.tolist() + [2 * period] * (period + 1)

    def dot(self, left: Row, right: Row) -> TableElement:
        add, terms, total = self._add, self._terms, self._zero._term
        for a, b in zip(left, right):
            total = add(total, terms[a._log + b._log])
        return self._by_term[total]

    def linear_map(self, rows: Sequence[Row]) -> Callable[[Row], list[TableElement]]:
        field = self._field
        if field.characteristic != 2 or not rows:
            return super().linear_map(rows)
        columns = [bit_images(field, column) for column in zip(*rows)]
        tables = [(span(images[:8]), span(images[8:])) for images in columns]
        elements, mask = field._by_label, field.order - 1
        shifts = tuple(range(0, len(rows) * field.degree, field.degree))

        def apply(vector: Row) -> list[TableElement]:
            packed = 0
            for (low, high), value in zip(tables, vector):
                packed ^= low[value._label & 255] ^ high[value._label >> 8]
            return [elements[packed >> shift & mask] for shift in shifts]

        return apply

    def multiply(self, f: Row, g: Row) -> list[TableElement]:
        add, terms, step, by_term = self._add, self._terms, self._step, self._by_term
        product = [self._zero._term] * (len(f) + len(g) - 1)
        for shift, right in enumerate(g):
            log, degree = right._log, shift
            for left in f:
                product[degree] = add(product[degree], terms[left._log + log])
                log = step[log]
                degree += 1
        return [by_term[term] for term in product]

    def right_divmod(self, f: Row, g: Row) -> tuple[list[TableElement], list[TableElement]]:
        add, terms, step, by_term = self._add, self._terms, self._step, self._by_term
        period, order = self._period, self._order
        rest = [value._term for value in f]
        quotient = [self._zero] * (len(f) - len(g) + 1)
        twisted = [[value._log for value in g]]
        for _ in range(min(len(quotient), order) - 1):
            twisted.append([step[log] for log in twisted[-1]])
        for shift in reversed(range(len(quotient))):
            leading, logs = by_term[rest.pop()], twisted[shift % order]
            if leading._label:
                quotient[shift] = self._by_log[leading._log + period - logs[-1]]
                scale = (quotient[shift]._log + self._minus_one) % period
                rest[shift:] = [
                    add(term, terms[scale + log]) for term, log in zip(rest[shift:], logs)
                ]
        return quotient, [by_term[term] for term in rest]

    def left_divmod(self, f: Row, g: Row) -> tuple[list[TableElement], list[TableElement]]:
        add, terms, step, by_term = self._add, self._terms, self._step, self._by_term
        period, lower, lead = self._period, g[:-1], g[-1]._log
        untwist = self._multipliers[-len(lower) % self._order]
        rest = [value._term for value in f]
        shift = len(f) - len(lower)
        quotient = [self._zero] * shift
        while shift:
            shift -= 1
            leading = by_term[rest.pop()]
            if leading._label:
                log = (leading._log - lead) * untwist % period
                quotient[shift] = self._by_log[log]
                log, degree = (log + self._minus_one) % period, shift
                for left in lower:
                    rest[degree] = add(rest[degree], terms[left._log + log])
                    log = step[log]
                    degree += 1
        return quotient, [by_term[term] for term in rest]

    def extend(self, series: Row, locator: Row, length: int) -> list[TableElement]:
        add, terms, by_term, period = self._add, self._terms, self._by_term, self._period
        multipliers, order, zero = self._multipliers, self._order, self._zero._term
        scale = self._minus_one - locator[0]._log
        taps = [
            (k, tap._log * multipliers[-k % order] + scale)
            for k, tap in enumerate(locator)
            if k and tap._label
        ]
        known = list(series)
        for degree in range(len(known), length):
            total, twist = zero, multipliers[degree % order]
            for lag, log in taps:
                total = add(total, terms[known[-lag]._log + log * twist % period])
            known.append(by_term[total])
        return known
