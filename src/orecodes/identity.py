"""The identity automorphism of any field, on which Reed-Solomon codes are built."""

from dataclasses import dataclass
from functools import singledispatch
from typing import Any, Generic

from orecodes.protocols import Automorphism, E, Field


@dataclass(frozen=True)
class Identity(Generic[E]):
    field: Field[E]
    order = 1

    def __call__(self, value: E, power: int = 1) -> E:
        return value

    def __str__(self) -> str:
        return "identity"


@singledispatch
def identity_of(field: Field[Any]) -> Automorphism[Any, Any]:
    """The built-in fields register their own, which carries their fast paths."""
    return Identity(field)
