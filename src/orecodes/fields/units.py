"""The multiplicative group of F_q: its generator, orders and logarithms, each exact or refused."""

from collections.abc import Callable
from functools import cached_property
from math import isqrt

from orecodes.fields.finite import FiniteField, FiniteFieldElement, label_of
from orecodes.fields.finite.capabilities import least_generator
from orecodes.fields.integers import factor_power_minus_one
from orecodes.validation import describe

MAX_LOGARITHM_PRIME = 2**36

# Baby steps are taken once and giant steps for each logarithm, so small tables are enlarged.
_CHEAP_TABLE = 2**12


class Units:
    """The nonzero elements of a field. What it learns of q - 1 is kept for the next call."""

    def __init__(self, field: FiniteField) -> None:
        self._field, self._period = field, field.order - 1
        self._factors, self._unfactored = factor_power_minus_one(field.characteristic, field.degree)

    def order_of(self, unit: FiniteFieldElement) -> int:
        order = self._period // self._unfactored
        if unit**order != 1:
            raise self._not_factored("this element's order")
        for prime in self._factors:
            while order % prime == 0 and unit ** (order // prime) == 1:
                order //= prime
        return order

    @cached_property
    def generator(self) -> FiniteFieldElement:
        if self._unfactored > 1:
            raise self._not_factored("a primitive element")
        candidate = least_generator(self._field)
        # Codes are built on the candidate, so no other element may go by this name.
        if any(candidate ** (self._period // prime) == 1 for prime in self._factors):
            raise ValueError(
                f"{self._field} has no default primitive element with this modulus: "
                f"{candidate}, which codes use as one, has order {self.order_of(candidate)}"
            )
        return candidate

    def log(self, unit: FiniteFieldElement) -> int:
        """Pohlig and Hellman: one digit at a time, modulo each prime power of q - 1."""
        total = 0
        for prime, digit_of in self._digit_finders.items():
            size = prime ** self._factors[prime]
            cofactor = self._period // size
            rest, residue, place = unit**cofactor, 0, 1
            while place < size:
                step = digit_of(rest ** (size // place // prime)) * place
                residue, place = residue + step, place * prime
                if place < size:
                    rest /= self.generator ** (cofactor * step)
            total += residue * cofactor * pow(cofactor, -1, size)
        return total % self._period

    @cached_property
    def _digit_finders(self) -> dict[int, Callable[[FiniteFieldElement], int]]:
        largest = max([self._unfactored, *self._factors])
        if largest > MAX_LOGARITHM_PRIME or self._unfactored > 1:
            kind = "a part that could not be factored" if self._unfactored > 1 else "the factor"
            raise ValueError(
                "logarithms and the power format need every prime factor of q - 1 to be at most "
                f"2^{MAX_LOGARITHM_PRIME.bit_length() - 1}, got {self._field}, where it has {kind}"
                + ("" if self._unfactored > 1 else f" {describe(largest)}")
            )
        return {
            prime: _baby_and_giant_steps(self.generator ** (self._period // prime), prime)
            for prime in self._factors
        }

    def _not_factored(self, wanted: str) -> ValueError:
        return ValueError(
            f"{wanted} needs the prime factors of q - 1, and for {self._field} a part of "
            f"{self._unfactored.bit_length()} bits is too hard to factor"
        )


def _baby_and_giant_steps(
    base: FiniteFieldElement, order: int
) -> Callable[[FiniteFieldElement], int]:
    """The logarithm among the powers of a base of that order."""
    stride = min(order, max(isqrt(order) + 1, _CHEAP_TABLE))
    babies, power = {}, base.field.one
    for exponent in range(stride):
        babies[label_of(power)] = exponent
        power *= base
    giant = 1 / power

    def log(value: FiniteFieldElement) -> int:
        passed = 0
        while (exponent := babies.get(label_of(value))) is None:
            value, passed = value * giant, passed + stride
        return passed + exponent

    return log
