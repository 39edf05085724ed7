"""Finds an error's support where symbols are small, then its values with a small matrix.

A refusal in a residue field is a true refusal. A value that vanishes there is missed; then the
syndromes do not match, and the next residue field adds to the support.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, Generic, Protocol, TypeVar

from orecodes.capabilities import Reduction, capabilities_of
from orecodes.decoding.basis import NormalBasis
from orecodes.decoding.key_equation import too_far
from orecodes.decoding.rank import Metric
from orecodes.decoding.support import Support, sparse
from orecodes.linalg import nonzero_positions, row_reduce, unit_vectors
from orecodes.protocols import E
from orecodes.skew.ring import SkewPolynomialRing

MOST_REDUCTIONS = 8

Found = Iterator[tuple[Reduction[E, Any], list[Any]]]


class Finder(Protocol[E]):
    def find_error(self, word: Sequence[E], erasures: Sequence[int], metric: Metric) -> list[E]: ...


D = TypeVar("D", bound=Finder[Any])


class ResidueRoute(Generic[E, D]):
    """`build` makes the decoder that runs in each residue field."""

    def __init__(
        self,
        basis: NormalBasis[E],
        distance: int,
        syndromes: Callable[[Sequence[E]], list[E]],
        build: Callable[[NormalBasis[Any], int], D],
    ) -> None:
        self._basis, self._distance, self._syndromes, self._build = (
            basis,
            distance,
            syndromes,
            build,
        )
        self._field = basis.ring.field
        self._reductions = capabilities_of(basis.ring.sigma).reductions
        self.is_offered = next(self._reductions(), None) is not None
        self._known: list[tuple[Reduction[E, Any], D | None]] = []
        self._support_at = lru_cache(maxsize=256)(self._prepare_support)

    def find_error(
        self, word: Sequence[E], erasures: Sequence[int], metric: Metric
    ) -> list[E] | None:
        """The error, or None if the residue fields leave it open."""
        found = self._residue_errors(word, erasures, metric)
        supports = self._positions if metric == "hamming" else self._spans
        syndromes: list[E] = []
        for support in supports(found, erasures):
            syndromes = syndromes or self._syndromes(word)
            if error := support.error(syndromes):
                return error
        return None

    def _residue_errors(
        self, word: Sequence[E], erasures: Sequence[int], metric: Metric
    ) -> Found[E]:
        for reduction, decoder in islice(self.decoders(), MOST_REDUCTIONS):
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
            if 2 * len(positions) - len(erasures) >= self._distance:
                raise too_far()
            yield self._support_at(positions)

    def _spans(self, found: Found[E], erasures: Sequence[int]) -> Iterator[Support[E]]:
        """Spans of constant rows. An error of small rank need not lie in a small one."""
        distance = self._distance
        rows = unit_vectors(self._field, erasures, self._basis.length)
        for reduction, error in found:
            rows = list(row_reduce(self._field, rows + reduction.lift_span(error)).values())
            if 2 * len(rows) - len(erasures) >= distance:
                return
            yield Support(self._basis, distance - 1, sparse(rows))

    def decoders(self) -> Iterator[tuple[Reduction[E, Any], D]]:
        """The same decoder in each residue field where alpha stays normal, made on first use."""
        known = self._known
        yield from ((reduction, decoder) for reduction, decoder in known if decoder)
        for reduction in islice(self._reductions(), len(known), None):
            decoder = self._reduced(reduction)
            # A new list each time, so that another thread never sees a doubled entry.
            self._known = known = [*known, (reduction, decoder)]
            if decoder:
                yield reduction, decoder

    def _reduced(self, reduction: Reduction[E, Any]) -> D | None:
        try:
            alpha = reduction.reduce(self._basis.conjugates[0])
        except ZeroDivisionError:
            return None
        basis = NormalBasis(SkewPolynomialRing(reduction.sigma), alpha)
        return None if basis.dual is None else self._build(basis, self._distance)

    def _prepare_support(self, positions: frozenset[int]) -> Support[E]:
        rows = [{position: self._field.one} for position in positions]
        return Support(self._basis, self._distance - 1, rows)
