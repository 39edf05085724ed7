"""F_q: elements, moduli, and three arithmetics with their fast paths.

Pickles name this module for `FiniteField`, `FiniteFieldElement` and `AmbiguousIntegerError`.
"""

from orecodes.fields.finite.element import FiniteFieldElement
from orecodes.fields.finite.field import (
    AmbiguousIntegerError,
    FiniteField,
    check_rng,
    element_at,
    frobenius_power,
    generator_names,
    label_of,
    modulus_digits,
    printed_name,
    sage_name_refusal,
    samples,
)

__all__ = [
    "AmbiguousIntegerError",
    "FiniteField",
    "FiniteFieldElement",
    "check_rng",
    "element_at",
    "frobenius_power",
    "generator_names",
    "label_of",
    "modulus_digits",
    "printed_name",
    "sage_name_refusal",
    "samples",
]
