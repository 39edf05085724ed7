"""The rank metric."""

from collections.abc import Iterable
from typing import Literal

from orecodes.protocols import Automorphism, E
from orecodes.validation import check_sigma, read_symbols

Metric = Literal["hamming", "rank"]
METRICS = ("hamming", "rank")


def rank_weight(sigma: Automorphism[E], word: Iterable[E | int]) -> int:
    """The dimension, over the field that sigma fixes, of the span of the word's symbols.

    >>> from orecodes import GF, Frobenius
    >>> F = GF(16)
    >>> rank_weight(Frobenius(F), [F("a"), F("1"), F("a + 1"), F("a")])
    2
    """
    symbols = read_symbols("word", word, check_sigma(sigma).field)
    rank, rest = 0, list(symbols)
    while rest := [symbol for symbol in rest if not symbol.is_zero()]:
        # This map is linear over the fixed field, and its kernel is the pivot's span.
        pivot = rest.pop()
        ratios = [symbol / pivot for symbol in rest]
        rank, rest = rank + 1, [sigma(ratio) - ratio for ratio in ratios]
    return rank
