"""The modulus of a finite field: read from text, or chosen by default."""

from functools import lru_cache
from itertools import islice

import flint

from orecodes.fields.contexts import prime_polynomial_context
from orecodes.fields.integers import least_primitive_root, scattered
from orecodes.limits import MAX_FIELD_BITS
from orecodes.notation.algebra import Algebra
from orecodes.validation import describe

# FLINT's table of Conway polynomials ends here. Its choice for large primes is random.
_LAST_CONWAY_PRIME = 109_987


@lru_cache(maxsize=256)
def default_modulus(prime: int, degree: int) -> tuple[int, ...]:
    if degree == 1:
        return (-least_primitive_root(prime) % prime, 1)
    if prime <= _LAST_CONWAY_PRIME:
        return _digits(flint.fq_default_ctx(prime, degree).modulus())
    digits, ring = scattered(prime), prime_polynomial_context(prime)
    while True:
        candidate = ring([*islice(digits, degree), 1])
        if candidate.is_irreducible():
            return _digits(candidate)


@lru_cache(maxsize=256)
def read_modulus(prime: int, degree: int, text: str) -> tuple[int, ...]:
    ring = prime_polynomial_context(prime)
    variable = "x" if "x" in text and "a" not in text else "a"
    reader = _ModulusText(text, {variable: ring.gen()}, lambda number: ring([number]))
    modulus = reader.read({variable: MAX_FIELD_BITS})
    if modulus.degree() != degree:
        raise ValueError(
            f"modulus must have degree {degree} over GF({prime}), "
            f"got {describe(text)} of degree {modulus.degree()}"
        )
    if not modulus.is_irreducible():
        raise ValueError(
            f"modulus must be irreducible over GF({prime}), got the reducible {describe(text)}"
        )
    return _digits(modulus.monic())


def _digits(polynomial: flint.fmpz_mod_poly) -> tuple[int, ...]:
    return tuple(int(coefficient) for coefficient in polynomial.coeffs())


class _ModulusText(Algebra[flint.fmpz_mod_poly]):
    def divide(
        self, dividend: flint.fmpz_mod_poly, divisor: flint.fmpz_mod_poly
    ) -> flint.fmpz_mod_poly:
        raise ValueError("modulus must be a polynomial, got a fraction")

    def power(self, base: flint.fmpz_mod_poly, exponent: int) -> flint.fmpz_mod_poly:
        if not 0 <= exponent <= MAX_FIELD_BITS:
            raise ValueError(
                f"an exponent in modulus must be from 0 to {MAX_FIELD_BITS}, "
                f"got {describe(exponent)}"
            )
        return base**exponent
