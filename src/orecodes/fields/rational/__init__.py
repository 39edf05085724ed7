"""F_q(t): polynomials, text, PGL(2, q) and residue fields.

Pickles name this module for `RationalFunction` and `RationalFunctionField`.
"""

from orecodes.fields.rational.field import (
    RationalFunctionField,
    common_denominator,
    derivative_of,
    from_polynomial,
    numerator_of,
    polynomials_of,
)
from orecodes.fields.rational.function import RationalFunction

__all__ = [
    "RationalFunction",
    "RationalFunctionField",
    "common_denominator",
    "derivative_of",
    "from_polynomial",
    "numerator_of",
    "polynomials_of",
]
