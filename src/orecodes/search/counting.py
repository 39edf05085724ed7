"""Two ways to count the weights in the span of independent rows, and what each would cost."""

from collections import Counter
from collections.abc import Sequence
from math import comb, inf

import numpy as np

from orecodes.fields.arrays import LabelArithmetic, Labels, label_arithmetic, labels_of
from orecodes.fields.finite import FiniteField, FiniteFieldElement
from orecodes.limits import MAX_TABLE_FIELD_ORDER
from orecodes.search import packed

Vectors = Sequence[Sequence[FiniteFieldElement]]

# Of a product and a difference of two elements, for each byte that an element has.
_STEPS_FOR_AN_OPERATION = 512


def counting_steps(order: int, length: int, dimension: int) -> float:
    return min(_listing_steps(order, length, dimension), _rank_steps(order, length, dimension))


def count_weights(field: FiniteField, length: int, rows: Vectors) -> list[int]:
    if not rows:
        return [1] + [0] * length
    sizes = field.order, length, len(rows)
    by = by_listing if _listing_steps(*sizes) < _rank_steps(*sizes) else by_ranks
    return by(field, rows)


def _listing_steps(order: int, length: int, dimension: int) -> float:
    entries = order ** (dimension // 2)
    if order > MAX_TABLE_FIELD_ORDER or entries * length > packed.MAX_TABLE_LABELS:
        return inf
    return packed.steps(order, length, order**dimension // (order - 1), 4 * entries)


def by_listing(field: FiniteField, rows: Vectors) -> list[int]:
    """Weigh each word whose first nonzero message symbol is 1. It stands for its multiples."""
    arithmetic, order, length = label_arithmetic(field), field.order, len(rows[0])
    labels = packed.pad(labels_of(rows).astype(arithmetic.dtype))
    counts = np.zeros(length + 1, np.int64)
    for first, row in enumerate(labels):
        middle = (first + len(rows) + 1) // 2
        left = _coset(arithmetic, row, labels[first + 1 : middle])
        right = _coset(arithmetic, np.zeros_like(row), labels[middle:])
        for _, weights in packed.distances(packed.pack(left, order), packed.pack(right, order)):
            counts += np.bincount(weights[0], minlength=length + 1)
    return [1, *(count * (order - 1) for count in counts[1:].tolist())]


def _coset(arithmetic: LabelArithmetic, start: Labels, rows: Labels) -> Labels:
    table = start[None, None]
    for row in rows:
        more = packed.sums(arithmetic, table, packed.multiples(arithmetic, row[None]))
        table = np.concatenate([table, more], axis=1)
    return table


def _rank_steps(order: int, length: int, dimension: int) -> int:
    operations = sum(comb(length, size) * (dimension - size + 2) for size in range(dimension + 1))
    return operations * _STEPS_FOR_AN_OPERATION * -(-(order - 1).bit_length() // 8)


def by_ranks(field: FiniteField, rows: Vectors) -> list[int]:
    """Delete and contract columns, at a cost that does not grow with the number of elements.

    A symbol adds the factor y + (1 - y) [it is zero] to the sum of y^weight over all messages.
    Multiplied out, the terms with j factors 1 - y count messages under j independent conditions.
    """
    terms: Counter[tuple[int, int]] = Counter()

    def expand(columns: Vectors, passed: int, conditions: int) -> None:
        columns = [column for column in columns if any(column)]
        terms[passed + len(columns), conditions] += 1
        for place, column in enumerate(columns):
            if len(column) == 1:
                terms[passed + place, conditions + 1] += 1
            else:
                expand(_modulo(column, columns[place + 1 :]), passed + place, conditions + 1)

    expand(list(zip(*rows)), 0, 0)
    counts = [0] * (len(rows[0]) + 1)
    for (passed, conditions), number in terms.items():
        messages = number * field.order ** (len(rows) - conditions)
        for j in range(conditions + 1):
            counts[passed + j] += (-1) ** j * comb(conditions, j) * messages
    return counts


def _modulo(column: Sequence[FiniteFieldElement], others: Vectors) -> Vectors:
    """Each of the others modulo a nonzero column, in one coordinate less."""
    pivot = next(i for i, value in enumerate(column) if value)
    inverse = column[pivot] ** -1
    scales = [(i, value * inverse) for i, value in enumerate(column) if i != pivot]
    return [[other[i] - other[pivot] * scale for i, scale in scales] for other in others]
