"""Hamming distances between many words at once, on the bits of their labels.

Two symbols differ exactly when some bit of their labels does. So the weight of u - v takes no
field arithmetic, in any characteristic, and two small tables stand for all their differences.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from orecodes.fields.arrays import LabelArithmetic, Labels

MAX_TABLE_LABELS = 2**26

# A step is about a nanosecond: one machine word compared. Making a label takes several.
_STEPS_FOR_A_LABEL = 8
_PAIRS_AT_ONCE = 2**16
_LABELS_AT_ONCE = 2**18


def padded_width(symbols: int) -> int:
    """The bits of the fewest and smallest machine words that have one for each symbol."""
    return next((bits for bits in (8, 16, 32) if symbols <= bits), -(-symbols // 64) * 64)


def steps(order: int, symbols: int, pairs: int, entries: int) -> int:
    """The work of comparing so many pairs of words, from tables with so many entries in all."""
    width = padded_width(symbols)
    comparing = pairs * (order - 1).bit_length() * -(-width // 64)
    return comparing + entries * width * _STEPS_FOR_A_LABEL


def pad(words: Labels) -> Labels:
    symbols = words.shape[-1]
    padded = np.zeros((*words.shape[:-1], padded_width(symbols)), words.dtype)
    padded[..., :symbols] = words
    return padded


def multiples(arithmetic: LabelArithmetic, rows: Labels) -> Labels:
    """From a row of each code, a table [code, entry, symbol] of its nonzero multiples."""
    scalars = np.arange(1, arithmetic.field.order)[:, None]
    table = np.empty((len(rows), len(scalars), rows.shape[1]), arithmetic.dtype)
    for part in _slices(len(scalars), _LABELS_AT_ONCE // rows.size):
        table[:, part] = arithmetic.multiply(scalars[part], rows[:, None])
    return table


def sums(arithmetic: LabelArithmetic, left: Labels, right: Labels) -> Labels:
    """The table of each entry of one table plus each entry of another, code by code."""
    if left.shape[1] < right.shape[1]:
        left, right = right, left
    codes, entries, width = left.shape
    table = np.empty((codes, entries, right.shape[1], width), arithmetic.dtype)
    for part in _slices(entries, _LABELS_AT_ONCE // right.size):
        table[:, part] = arithmetic.add(left[:, part, None], right[:, None])
    return table.reshape(codes, -1, width)


def pack(table: Labels, order: int) -> Labels:
    """From labels [code, entry, symbol] to bits [machine word, bit of a label, code, entry]."""
    codes, entries, width = table.shape
    planes = [np.packbits(table & 1 << bit != 0) for bit in range((order - 1).bit_length())]
    words = np.stack(planes).view(f"u{min(width // 8, 8)}").reshape(len(planes), codes, entries, -1)
    return np.ascontiguousarray(np.moveaxis(words, -1, 0))


def distances(left: Labels, right: Labels) -> Iterator[tuple[slice, Labels]]:
    """Between each entry of one packed table and each of another, in blocks that fit the cache.

    A block has a row for each code in its slice.
    """
    if left.shape[-1] > right.shape[-1]:
        left, right = right, left
    codes, lefts, rights = *left.shape[2:], right.shape[-1]
    for group, rows, columns in product(
        _slices(codes, _PAIRS_AT_ONCE // (lefts * rights)),
        _slices(lefts, _PAIRS_AT_ONCE // rights),
        _slices(rights, _PAIRS_AT_ONCE),
    ):
        counts = map(_differing, left[:, :, group, rows, None], right[:, :, group, None, columns])
        total = next(counts).astype(np.min_scalar_type(64 * len(left)), copy=False)
        for count in counts:
            total += count
        yield group, total.reshape(len(total), -1)


def _differing(left: Labels, right: Labels) -> Labels:
    differs = left[0] ^ right[0]
    for ours, theirs in zip(left[1:], right[1:]):
        differs |= ours ^ theirs
    count: Labels = np.bitwise_count(differs)
    return count


def _slices(total: int, size: int) -> list[slice]:
    size = max(size, 1)
    return [slice(start, start + size) for start in range(0, total, size)]
