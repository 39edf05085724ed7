"""What every codec offers, and what its `decode` returns."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from numpy.typing import ArrayLike

from orecodes.fields.arrays import Labels, Mask
from orecodes.fields.finite import FiniteField


@dataclass(frozen=True, eq=False)
class CodecResult:
    """Decoded arrays. `ok` has one entry for each row of the message.

    Where it is false, the message is zero and the codeword is left as it was received. Labels
    have the smallest unsigned type that holds the field.
    """

    message: Labels
    codeword: Labels
    ok: Mask


class Codec(Protocol):
    """Encodes (rows, dimension) labels as (rows + memory, length) labels, and decodes them.

    A memory of zero promises that the rows are independent words.
    """

    @property
    def field(self) -> FiniteField: ...
    @property
    def length(self) -> int: ...
    @property
    def dimension(self) -> int: ...
    @property
    def memory(self) -> int: ...
    def encode(self, message: ArrayLike, /) -> Labels: ...
    def decode(self, received: ArrayLike, /, erasures: ArrayLike | None = None) -> CodecResult: ...


@lru_cache(maxsize=8)
def restore(kind: Callable[..., object], *arguments: Hashable) -> object:
    """Unpickles a codec. A worker is sent one with each task, and builds its tables once."""
    return kind(*arguments)
