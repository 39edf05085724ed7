"""Finds an error's support where symbols are small, then its values with a small matrix.

A refusal in a residue field is a true refusal. A value that vanishes there is missed; then the
syndromes do not match, and the next residue field adds to the support.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, Generic, Protocol, TypeVar

from orecodes.capabilities import Capabilities, Reduction
from orecodes.decoding.check_matrix import CheckMatrix
from orecodes.decoding.key_equation import too_far
from orecodes.decoding.rank import Metric
from orecodes.decoding.support import Support, sparse
from orecodes.linalg import nonzero_positions, row_reduce, unit_vectors
from orecodes.protocols import E
from orecodes.skew.ring import SkewPolynomialRing

MOST_REDUCTIONS = 8
_MOST_ATTEMPTS = 4 * MOST_REDUCTIONS
_SHORT = 16**2
_PRODUCTS_PER_SYMBOL = 8
# A step on a fraction takes sigma and a gcd, and so many operations for each coefficient.
_OPERATIONS_PER_STEP = 8

Found = Iterator[tuple[Reduction[E, Any], list[Any]]]


class Finder(Protocol[E]):
    def find_error(self, word: Sequence[E], erasures: Sequence[int], metric: Metric) -> list[E]: ...


D = TypeVar("D", bound=Finder[Any])


class ResidueRoute(Generic[E, D]):
    """`build` makes the decoder that runs in each residue field."""

    def __init__(self, checks: CheckMatrix[E], build: Callable[[CheckMatrix[Any]], D]) -> None:
        self._checks, self._build, self._field = checks, build, checks.ring.field
        self._reductions, self._size = checks.capabilities.reductions, checks.capabilities.size
        # Asking for a first residue field would already take long, for a long code.
        self.is_offered = type(checks.capabilities).reductions is not Capabilities.reductions
        self._known: list[tuple[Reduction[E, Any], D | None]] = []
        self._support_at = lru_cache(maxsize=256)(self._prepare_support)

    @property
    def _cost(self) -> int:
        """What this route costs for the next word, in operations on one coefficient.

        A residue has as many coefficients as sigma's order, and setting up takes n^2 products.
        """
        length = self._checks.length
        word = length * max(length, self._checks.ring.sigma.order)
        return word * (_PRODUCTS_PER_SYMBOL if self._known or word <= _SHORT else 2 * length)

    @property
    def patience(self) -> float:
        """How long to search in the word's own field before coming here."""
        return self._cost / _OPERATIONS_PER_STEP

    def pays_for_word(self, word: Sequence[E]) -> bool:
        """Whether the word's syndromes alone would cost as much as this route."""
        weight = self._checks.count * _PRODUCTS_PER_SYMBOL
        return max(map(self._size, word)) * weight >= self._cost

    def pays_for_syndromes(self, syndromes: Sequence[E]) -> bool:
        """Euclid's symbols grow with each step, so its cost rises with the cube of the radius."""
        if all(value.is_zero() for value in syndromes):
            return False
        return max(map(self._size, syndromes)) * self._checks.count**3 >= self._cost

    def find_error(
        self,
        word: Sequence[E],
        erasures: Sequence[int],
        metric: Metric,
        syndromes: list[E] | None = None,
    ) -> list[E] | None:
        """The error, or None if the residue fields leave it open."""
        found = self._residue_errors(word, erasures, metric)
        supports = self._positions if metric == "hamming" else self._spans
        for support in supports(found, erasures):
            syndromes = syndromes or self._checks.syndromes(word)
            if error := support.error(syndromes):
                return error
        return None

    def _residue_errors(
        self, word: Sequence[E], erasures: Sequence[int], metric: Metric
    ) -> Found[E]:
        for reduction, decoder in islice(self.decoders(_MOST_ATTEMPTS), MOST_REDUCTIONS):
            try:
                residues = [reduction.reduce(symbol) for symbol in word]
            except ZeroDivisionError:
                continue
            yield reduction, decoder.find_error(residues, erasures, metric)

    def _positions(self, found: Found[E], erasures: Sequence[int]) -> Iterator[Support[E]]:
        """A position that is wrong in any residue field is wrong."""
        positions = frozenset(erasures)
        for _, error in found:
            positions = positions.union(nonzero_positions(error))
            if 2 * len(positions) - len(erasures) > self._checks.count:
                raise too_far()
            yield self._support_at(positions)

    def _spans(self, found: Found[E], erasures: Sequence[int]) -> Iterator[Support[E]]:
        """Spans of constant rows. An error of small rank need not lie in a small one."""
        checks, zero = self._checks, self._field.zero
        rows = unit_vectors(self._field, erasures, checks.length)
        for reduction, error in found:
            for block in checks.blocks:
                before, after = [zero] * block.start, [zero] * (checks.length - block.stop)
                span = reduction.lift_span(error[block.start : block.stop])
                rows += [before + row + after for row in span]
            rows = list(row_reduce(self._field, rows).values())
            if 2 * len(rows) - len(erasures) > checks.count:
                return
            yield Support(checks, sparse(rows))

    def decoders(self, attempts: int | None = None) -> Iterator[tuple[Reduction[E, Any], D]]:
        """The same decoder in each residue field that keeps the checks, made on first use."""
        known = self._known
        yield from ((reduction, decoder) for reduction, decoder in known if decoder)
        for reduction in islice(self._reductions(), len(known), attempts):
            decoder = self._reduced(reduction)
            # A new list each time, so that another thread never sees a doubled entry.
            self._known = known = [*known, (reduction, decoder)]
            if decoder:
                yield reduction, decoder

    def _reduced(self, reduction: Reduction[E, Any]) -> D | None:
        try:
            checks = self._checks.reduced(SkewPolynomialRing(reduction.sigma), reduction.reduce)
        except ZeroDivisionError:
            return None
        return None if checks is None else self._build(checks)

    def _prepare_support(self, positions: frozenset[int]) -> Support[E]:
        return Support(self._checks, [{position: self._field.one} for position in positions])
