"""Work modulo a right divisor g. Its multiples q*g are only a left ideal, so order matters."""

from __future__ import annotations

from typing import TYPE_CHECKING

from orecodes.protocols import E

if TYPE_CHECKING:
    from orecodes.skew.polynomial import SkewPolynomial


def right_gcd(f: SkewPolynomial[E], g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    while g:
        f, g = g, f._modulo(g)
        if f.ring._swells:
            g = g.monic()
    return f.monic()


def quotient(f: SkewPolynomial[E], g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    return f._divmod(g, on_left=False)[0]


def annihilator(v: SkewPolynomial[E], g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    """The monic s of least degree such that g divides s*v."""
    ring = g.ring
    earlier, later, v = ring.zero, ring.one, v._modulo(g)
    while v:
        (step, v), g = g._divmod(v, on_left=False), v
        earlier, later = later, earlier - step._times(later)
    return later.monic()


def closed_power(f: SkewPolynomial[E], exponent: int, g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    """f^exponent modulo g, by squaring. That is right only if g divides g*f."""
    power, f = f.ring.one._modulo(g), f._modulo(g)
    for bit in format(exponent, "b"):
        power = power._times(power)._modulo(g)
        if bit == "1":
            power = f._times(power)._modulo(g)
    return power
