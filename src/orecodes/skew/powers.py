"""Powers modulo a right divisor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from orecodes.limits import MAX_DEGREE_IN_X, MAX_INTEGER_BITS
from orecodes.protocols import E
from orecodes.skew.central import norm_in_x
from orecodes.skew.checks import check_degree
from orecodes.skew.modular import closed_power
from orecodes.validation import check_integer, describe

if TYPE_CHECKING:
    from orecodes.skew.polynomial import SkewPolynomial


def power_modulo(f: SkewPolynomial[E], exponent: int, g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    """Squaring modulo g is wrong in general, but right modulo g's norm, which is central."""
    ring, exponent = f.ring, check_integer("exponent", exponent, 0)
    if (bits := exponent.bit_length()) > MAX_INTEGER_BITS:
        raise ValueError(
            f"exponent must have at most {MAX_INTEGER_BITS} bits, got {describe(exponent)}"
        )
    if not g:
        raise ZeroDivisionError("modulus must not be the zero polynomial")
    if not g._times(f)._modulo(g):
        return closed_power(f, exponent, g)
    if ring.derivation is not None:
        check_integer("exponent, in a ring with a derivation,", exponent, 0, MAX_DEGREE_IN_X)
    elif exponent > min(bits * ring.sigma.order**2, MAX_DEGREE_IN_X):
        check_degree("the modulus's reduced norm", g.degree * ring.sigma.order)
        return closed_power(f, exponent, norm_in_x(g))._modulo(g)
    power = ring.one._modulo(g)
    for _ in range(exponent):
        power = f._times(power)._modulo(g)
    return power
