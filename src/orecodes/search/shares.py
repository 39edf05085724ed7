"""The right divisors of x^n - c, in shares that a worker can make and judge on its own.

Each divisor is the lclm of its parts for two groups of the norm's primes. Listing the parts is
slow and joining them is fast, so a share holds a few parts of each kind, and stands for all pairs.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import inf, log2, prod

import numpy as np

from orecodes.codes.cyclic import SkewCyclicCode
from orecodes.fields.arrays import label_dtype
from orecodes.fields.finite import FiniteField, FiniteFieldElement, element_at, label_of
from orecodes.limits import MAX_DISTANCE_STEPS, MAX_TABLE_FIELD_ORDER
from orecodes.search.distance import CyclicCode, distribution_steps, prepare_distance
from orecodes.search.generators import coprime_lclms, dual_generators
from orecodes.search.sieve import Plan, Sieve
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

_FEWEST_CODES, _SAMPLE, _MOST_CODES = 8, 2**8, 2**12
_MOST_LABELS = 2**22
_MOST_STEPS = 2**33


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

    @property
    def listed(self) -> "Family":
        """This family or that of its duals, whichever has the shorter generators."""
        if 2 * self.degree <= self.length:
            return self
        return Family(self.ring, self.length, self.length - self.degree, self.constant**-1)

    @property
    def _most_at_once(self) -> int:
        return min(_MOST_CODES, _MOST_LABELS // (self.length * (self.listed.degree + 1)))

    @property
    def typical_steps(self) -> int:
        """The work of proving that one of the codes is as good as a random one, within limits."""
        if self.degree in (0, self.length):
            return 1
        plan = Plan(self.ring.field.order, self.length, self.length - self.degree)
        listing = plan.steps_to_prove(plan.typical_distance()) if self.suits_arrays else inf
        return int(min(listing, distribution_steps(*plan), MAX_DISTANCE_STEPS)) + 1

    @property
    def share_size(self) -> int:
        """As many codes as suit memory, and take no more than seconds if they are typical."""
        most = self._most_at_once if self.suits_arrays else _SAMPLE
        return min(most, max(_MOST_STEPS // self.typical_steps, _FEWEST_CODES))

    def check_work(self) -> None:
        """Refuse now, and not well into a search, if a sample's most promising code is too hard."""
        sizes = self.ring.field.order, self.length, self.length - self.degree
        if 0 < self.degree < self.length and distribution_steps(*sizes) > MAX_DISTANCE_STEPS:
            for share in islice(shares(self, min(_SAMPLE, self._most_at_once)), 1):
                prepare_distance(self.code(next(share.candidates(0))[-1]))

    def code(self, generator: Generator) -> CyclicCode:
        coefficients = (element_at(self.ring.field, label) for label in generator)
        return SkewCyclicCode(polynomial(self.ring, coefficients), self.length, self.constant)


@dataclass(frozen=True)
class Share:
    """The codes, or the duals if those are listed, of the lclm of any left and any right part."""

    family: Family
    left: list[Generator]
    right: list[Generator]

    @property
    def size(self) -> int:
        return len(self.left) * len(self.right)

    def best(self, wanted: int) -> tuple[int, list[Generator]]:
        """The greater of the wanted distance and the share's best, and the codes that have it."""
        best: list[Generator] = []
        for upper, is_exact, generator in self.candidates(wanted):
            if upper < wanted:
                break
            distance = upper
            if not is_exact:
                distance = prepare_distance(self.family.code(generator), wanted)()
            if distance > wanted:
                wanted, best = distance, []
            if distance == wanted:
                best.append(generator)
        return wanted, best

    def candidates(self, wanted: int) -> Iterator[tuple[int, bool, Generator]]:
        """By falling upper bound: that bound, whether it is final, and the generator."""
        family, sigma = self.family, self.family.ring.sigma
        if not family.suits_arrays:
            for generator in self.left:
                if family.listed is not family:
                    generator = list(map(label_of, family.listed.code(generator).dual().generator))
                yield family.degree + 1, False, generator
            return
        parts = (np.array(part, label_dtype(sigma.field)).T for part in (self.left, self.right))
        generators = coprime_lclms(sigma, *parts)
        if family.listed is not family:
            generators = dual_generators(sigma, generators, family.length)
        sieve = Sieve(sigma, family.length, generators)
        sieve.run(wanted, _STEPS_FOR_ONE_CODE)
        for index in np.argsort(-sieve.upper, kind="stable"):
            upper = int(sieve.upper[index])
            yield upper, upper <= sieve.lower, generators[:, index].tolist()


def shares(family: Family, size: int) -> Iterator[Share]:
    """Every code of the family is in one, and none has more than `size`."""
    modulus, degree = family.listed.modulus, family.listed.degree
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
