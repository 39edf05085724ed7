"""Euclid's algorithm on both sides, and the divisors and multiples that it gives.

Each is written once. `on_left` says that divisors stand on the left, as in the paper's REEA.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic

from orecodes.protocols import E
from orecodes.skew.polynomial import SkewPolynomial
from orecodes.validation import check_type


@dataclass(frozen=True)
class EuclidRow(Generic[E]):
    """`u*f + v*g == remainder` in `xgcrd_rows`, and `f*u + g*v == remainder` in `xgcld_rows`."""

    remainder: SkewPolynomial[E]
    """What is left at this step of Euclid's algorithm."""
    u: SkewPolynomial[E]
    """The cofactor of f."""
    v: SkewPolynomial[E]
    """The cofactor of g."""


def gcrd(f: SkewPolynomial[E], g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    """The monic d of greatest degree with `f == p*d` and `g == q*d`; zero if both are.

    >>> from orecodes import GF, Frobenius, SkewPolynomialRing
    >>> R = SkewPolynomialRing(Frobenius(GF(8)))
    >>> print(gcrd(R("(x + 1)*(x + a)"), R("x*(x + a)")))
    x + a
    """
    return _gcd(f, g, on_left=False)


def gcld(f: SkewPolynomial[E], g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    """The monic d of greatest degree with `f == d*p` and `g == d*q`; zero if both are."""
    return _gcd(f, g, on_left=True)


def lclm(f: SkewPolynomial[E], *others: SkewPolynomial[E]) -> SkewPolynomial[E]:
    """The monic m of least degree that is `p*g` for each argument g; zero if any is.

    >>> from orecodes import GF, Frobenius, SkewPolynomialRing
    >>> R = SkewPolynomialRing(Frobenius(GF(4)))
    >>> print(lclm(R("x + 1"), R("x + a")))
    x^2 + 1
    """
    return _lcm(f, others, on_left=False)


def lcrm(f: SkewPolynomial[E], *others: SkewPolynomial[E]) -> SkewPolynomial[E]:
    """The monic m of least degree that is `g*p` for each argument g; zero if any is."""
    return _lcm(f, others, on_left=True)


def xgcrd(
    f: SkewPolynomial[E], g: SkewPolynomial[E]
) -> tuple[SkewPolynomial[E], SkewPolynomial[E], SkewPolynomial[E]]:
    """d, u, v with `u*f + v*g == d == gcrd(f, g)`."""
    return _xgcd(xgcrd_rows(f, g), on_left=False)


def xgcld(
    f: SkewPolynomial[E], g: SkewPolynomial[E]
) -> tuple[SkewPolynomial[E], SkewPolynomial[E], SkewPolynomial[E]]:
    """d, u, v with `f*u + g*v == d == gcld(f, g)`."""
    return _xgcd(xgcld_rows(f, g), on_left=True)


def xgcrd_rows(f: SkewPolynomial[E], g: SkewPolynomial[E]) -> tuple[EuclidRow[E], ...]:
    """The rows of `xgcrd`, unscaled: those of f, of g, and of each remainder down to zero."""
    return euclid_rows(f, _partner(f, g), on_left=False)


def xgcld_rows(f: SkewPolynomial[E], g: SkewPolynomial[E]) -> tuple[EuclidRow[E], ...]:
    """The rows of `xgcld`, unscaled. This is the paper's REEA."""
    return euclid_rows(f, _partner(f, g), on_left=True)


def euclid(
    f: SkewPolynomial[E], g: SkewPolynomial[E], on_left: bool, below: int = 0
) -> tuple[list[SkewPolynomial[E]], list[SkewPolynomial[E]]]:
    """The remainders f, g, ... to the first after f of degree under `below`, and the quotients."""
    remainders, quotients = [f, g], []
    while len(g._coefficients) > below:
        quotient, remainder = f._divmod(g, on_left)
        f, g = g, remainder
        remainders.append(remainder)
        quotients.append(quotient)
    return remainders, quotients


def cofactors(
    earlier: SkewPolynomial[E],
    later: SkewPolynomial[E],
    quotients: Iterable[SkewPolynomial[E]],
    on_left: bool,
) -> Iterator[SkewPolynomial[E]]:
    """One column of the rows: start from 1, 0 for u, and from 0, 1 for v."""
    yield earlier
    yield later
    for quotient in quotients:
        earlier, later = later, earlier - _times(later, quotient, on_left)
        yield later


def euclid_rows(
    f: SkewPolynomial[E], g: SkewPolynomial[E], on_left: bool, below: int = 0
) -> tuple[EuclidRow[E], ...]:
    zero, one = f.ring.zero, f.ring.one
    remainders, quotients = euclid(f, g, on_left, below)
    us, vs = cofactors(one, zero, quotients, on_left), cofactors(zero, one, quotients, on_left)
    return tuple(EuclidRow(*row) for row in zip(remainders, us, vs))


def _partner(f: SkewPolynomial[E], g: SkewPolynomial[E]) -> SkewPolynomial[E]:
    check_type("f", f, SkewPolynomial)
    return f.ring._coerce("g", check_type("g", g, SkewPolynomial))


def _times(f: SkewPolynomial[E], cofactor: SkewPolynomial[E], on_left: bool) -> SkewPolynomial[E]:
    return f * cofactor if on_left else cofactor * f


def _unit(f: SkewPolynomial[E], on_left: bool) -> SkewPolynomial[E]:
    """The cofactor that makes f monic without changing what it divides."""
    return f.ring._from([f._right_unit() if on_left else f._left_unit()])


def _gcd(f: SkewPolynomial[E], g: SkewPolynomial[E], on_left: bool) -> SkewPolynomial[E]:
    g = _partner(f, g)
    while g:
        f, g = g, f._divmod(g, on_left)[1]
        if f.ring._swells and g.degree > 1:
            g = _times(g, _unit(g, on_left), on_left)
    return _times(f, _unit(f, on_left), on_left)


def _xgcd(
    rows: tuple[EuclidRow[E], ...], on_left: bool
) -> tuple[SkewPolynomial[E], SkewPolynomial[E], SkewPolynomial[E]]:
    row, unit = rows[-2], _unit(rows[-2].remainder, on_left)
    d, u, v = (_times(part, unit, on_left) for part in (row.remainder, row.u, row.v))
    return d, u, v


def _lcm(
    f: SkewPolynomial[E], others: Iterable[SkewPolynomial[E]], on_left: bool
) -> SkewPolynomial[E]:
    check_type("f", f, SkewPolynomial)
    for g in others:
        f = _times(f, _least_cofactor(f, g, on_left), on_left) if _partner(f, g) else f.ring.zero
    return _times(f, _unit(f, on_left), on_left)


def _least_cofactor(f: SkewPolynomial[E], g: SkewPolynomial[E], on_left: bool) -> SkewPolynomial[E]:
    """The u of the last row."""
    earlier, later = f.ring.one, f.ring.zero
    while g:
        (quotient, g), f = f._divmod(g, on_left), g
        earlier, later = later, earlier - _times(later, quotient, on_left)
        if f.ring._swells and g.degree > 1:
            unit = _unit(g, on_left)
            g, later = _times(g, unit, on_left), _times(later, unit, on_left)
    return later
