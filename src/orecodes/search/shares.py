"""The right divisors of x^n - c, in shares that a worker can make and judge on its own.

Each divisor is the lclm of its parts for two groups of the norm's primes. Listing the parts is
slow and joining them is fast, so a share holds a few parts of each kind, and stands for all pairs.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import log2, prod

import numpy as np

from orecodes.codes.cyclic import SkewCyclicCode
from orecodes.fields.arrays import label_dtype
from orecodes.fields.finite import FiniteField, FiniteFieldElement, element_at, label_of
from orecodes.limits import MAX_TABLE_FIELD_ORDER
from orecodes.search.distance import CyclicCode, distance_unless_below
from orecodes.search.generators import coprime_lclms
from orecodes.search.sieve import Sieve
from orecodes.skew.euclid import gcrd
from orecodes.skew.finite.factoring import decompose
from orecodes.skew.polynomial import SkewPolynomial
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.skew.unchecked import polynomial

Polynomial = SkewPolynomial[FiniteFieldElement]
Generator = list[int]
"""The labels of a monic polynomial, lowest first."""

# About the fixed cost of taking a code alone. Work below it is done for a whole share at once.
_STEPS_FOR_ONE_CODE = 2**20


@dataclass(frozen=True)
class Family:
    """The codes of the monic right divisors of x^length - constant that have one degree."""

    ring: SkewPolynomialRing[FiniteFieldElement, FiniteField]
    length: int
    degree: int
    constant: FiniteFieldElement

    @property
    def modulus(self) -> Polynomial:
        return self.ring.gen**self.length - self.constant

    @property
    def suits_arrays(self) -> bool:
        """If not, a share's left parts are whole generators, and each code is taken alone."""
        return self.ring.field.order <= MAX_TABLE_FIELD_ORDER and 0 < self.degree < self.length

    def code(self, generator: Generator) -> CyclicCode:
        coefficients = (element_at(self.ring.field, label) for label in generator)
        return SkewCyclicCode(polynomial(self.ring, coefficients), self.length, self.constant)


@dataclass(frozen=True)
class Share:
    family: Family
    left: list[Generator]
    right: list[Generator]

    @property
    def size(self) -> int:
        return len(self.left) * len(self.right)

    def best(self, wanted: int) -> tuple[int, list[Generator]]:
        """The greater of the wanted distance and the share's best, and the codes that have it."""
        best: list[Generator] = []
        for upper, is_exact, generator in self._candidates(wanted):
            if upper < wanted:
                break
            distance = upper
            if not is_exact:
                distance = distance_unless_below(self.family.code(generator), wanted)
            if distance > wanted:
                wanted, best = distance, []
            if distance == wanted:
                best.append(generator)
        return wanted, best

    def _candidates(self, wanted: int) -> Iterator[tuple[int, bool, Generator]]:
        """By falling upper bound: that bound, whether it is the distance, and the generator."""
        family, sigma = self.family, self.family.ring.sigma
        if not family.suits_arrays:
            yield from ((family.degree + 1, False, generator) for generator in self.left)
            return
        parts = (np.array(part, label_dtype(sigma.field)).T for part in (self.left, self.right))
        generators = coprime_lclms(sigma, *parts)
        sieve = Sieve(sigma, family.length, generators)
        while True:
            wanted = max(wanted, min(int(sieve.upper.max()), sieve.lower))
            if not sieve.unsettled(wanted).any() or sieve.next_steps() > _STEPS_FOR_ONE_CODE:
                break
            sieve.advance(wanted)
        for index in np.argsort(-sieve.upper, kind="stable"):
            upper = int(sieve.upper[index])
            yield upper, upper <= sieve.lower, generators[:, index].tolist()


def shares(family: Family, size: int) -> Iterator[Share]:
    """Every code of the family is in one, and none has more than `size`."""
    modulus, degree = family.modulus, family.degree
    first, second = _halves(modulus) if family.suits_arrays else (modulus, modulus.ring.one)
    parts = range(max(degree - second.degree, 0), min(degree, first.degree) + 1)
    counts = {
        part: (first.count_right_divisors(part), second.count_right_divisors(degree - part))
        for part in parts
    }
    # The largest class is the likeliest to hold good codes, which then rule out others cheaply.
    for part in sorted(parts, key=lambda part: -prod(counts[part])):
        many, few = (first, part), (second, degree - part)
        if counts[part][0] < counts[part][1]:
            many, few = few, many
        rights = list(_chunks(*few, size))
        for left in _chunks(*many, size // len(rights[0])) if rights else ():
            yield from (Share(family, left, right) for right in rights)


def _chunks(f: Polynomial, degree: int, size: int) -> Iterator[list[Generator]]:
    divisors = (list(map(label_of, g)) for g in f.right_divisors(degree))
    while chunk := list(islice(divisors, size)):
        yield chunk


def _halves(modulus: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Two right divisors with coprime norms, this lclm, and about equally many divisors."""
    ring, primes = modulus.ring, decompose(modulus)[2]
    # About the logarithm of the number of divisors that each prime has.
    sizes = [
        log2(prime.exponent + 1)
        + sum(width**2 // 4 for width in prime.shape) * log2(prime.residues)
        for prime in primes
    ]
    totals, norms = [0.0, 0.0], [ring.one, ring.one]
    for size, prime in sorted(zip(sizes, primes), key=lambda pair: -pair[0]):
        smaller = totals.index(min(totals))
        totals[smaller] += size
        norms[smaller] *= prime.central ** len(prime.shape)
    return gcrd(modulus, norms[0]), gcrd(modulus, norms[1])
