"""Weights in each metric, and random words of a given weight."""

import random
from collections.abc import Callable, Sequence
from typing import TypeVar

from orecodes.capabilities import capabilities_of
from orecodes.decoding.rank import rank_weight
from orecodes.protocols import Automorphism, E

T = TypeVar("T")

_MOST_DRAWS = 1000


def sum_rank_weight(sigma: Automorphism[E], blocks: Sequence[range], word: Sequence[E]) -> int:
    """With a block for each position, this is the Hamming weight."""
    return sum(
        rank_weight(sigma, word[block.start : block.stop])
        if len(block) > 1
        else not word[block.start].is_zero()
        for block in blocks
    )


def random_word(
    sigma: Automorphism[E], blocks: Sequence[range], weight: int, rng: random.Random
) -> list[E]:
    """The blocks share the weight as they share that many random positions."""
    chosen = set(rng.sample(range(blocks[-1].stop), weight))
    ranks = [len(chosen.intersection(block)) for block in blocks]
    return [c for block, rank in zip(blocks, ranks) for c in _of_rank(sigma, len(block), rank, rng)]


def _of_rank(sigma: Automorphism[E], length: int, rank: int, rng: random.Random) -> list[E]:
    """Combinations of independent values over the fixed field, whose elements are the traces."""
    field, capabilities = sigma.field, capabilities_of(sigma)
    if rank == 0:
        return [field.zero] * length

    def trace() -> E:
        return _trace(sigma, field.random_element(rng))

    def of_full_rank(symbol: Callable[[], E], count: int) -> list[E]:
        for _ in range(_MOST_DRAWS):
            if rank_weight(sigma, word := [symbol() for _ in range(count)]) == rank:
                return word
        raise ValueError(f"weight must be lower: the field's random elements never had rank {rank}")

    values = of_full_rank(lambda: field.random_element(rng), rank)
    if rank == length:
        return values
    return of_full_rank(lambda: capabilities.dot(values, [trace() for _ in values]), length)


def _trace(sigma: Automorphism[E], value: E) -> E:
    """The sum of all the conjugates, doubling the number of terms at each step."""
    total, terms = value, 1
    for bit in format(sigma.order, "b")[1:]:
        total, terms = total + sigma(total, terms), 2 * terms
        if bit == "1":
            total, terms = value + sigma(total), terms + 1
    return total
