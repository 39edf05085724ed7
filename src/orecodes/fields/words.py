"""Long vectors over GF(2^m), m <= 64, as NumPy arrays of labels.

Multiplying by a constant and applying Frobenius are both linear in the bits of a label.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Bits = NDArray[np.uint8]

MAX_WORD_DEGREE = 64


def words_from_bits(bits: bytes) -> Words:
    """From one byte for each of the 64 bits of each word."""
    return np.packbits(np.frombuffer(bits, np.uint8), bitorder="little").view("<u8")


def bits_from_words(words: Words) -> Bits:
    return np.unpackbits(words.astype("<u8", copy=False).view(np.uint8), bitorder="little")


def apply_linear(images: Words, words: Words) -> Words:
    """For each word, the XOR of the images of its bits."""
    chosen = bits_from_words(words).reshape(-1, 64)[:, : len(images)] * images
    result: Words = np.bitwise_xor.reduce(chosen, axis=1)
    return result


class Multiplier:
    """Multiplies a vector by a constant, given the labels of 1, a, ..., a^(2m - 2)."""

    def __init__(self, powers: Sequence[int]) -> None:
        degree = (len(powers) + 1) // 2
        self._products = np.array([powers[i : i + degree] for i in range(degree)], np.uint64)

    def __call__(self, constant_bits: bytes, words: Words) -> Words:
        rows = self._products.compress(np.frombuffer(constant_bits, np.bool_), axis=0)
        return apply_linear(np.bitwise_xor.reduce(rows, axis=0), words)
