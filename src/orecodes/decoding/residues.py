"""Finds an error's support where symbols are small, then its values with a small matrix.

A refusal in a residue field is a true refusal. A value that vanishes there is missed; then the
syndromes do not match, and the next residue field adds to the support.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic

from orecodes.capabilities import Reduction
from orecodes.decoding.basis import NormalBasis
from orecodes.decoding.support import Support, sparse
from orecodes.linalg import nonzero_positions, row_reduce, unit_vectors
from orecodes.protocols import E
from orecodes.skew.ring import SkewPolynomialRing

if TYPE_CHECKING:
    from orecodes.decoding.decoder import Decoder, Metric

MOST_REDUCTIONS = 8


class ResidueRoute(Generic[E]):
    def __init__(self, decoder: "Decoder[E]") -> None:
        self._decoder, self._basis = decoder, decoder.basis
        self._field, self._reductions = (
            self._basis.ring.field,
            self._basis.ring._capabilities.reductions,
        )
        self.is_offered = next(self._reductions(), None) is not None
        self._known: list[tuple[Reduction[E, Any], Decoder[Any] | None]] = []
        self._support_at = lru_cache(maxsize=256)(self._prepare_support)

    def find_error(
        self, word: Sequence[E], erasures: Sequence[int], metric: "Metric"
    ) -> list[E] | None:
        """The error, or None if the residue fields leave it open."""
        positions = frozenset(erasures)
        rows = unit_vectors(self._field, erasures, self._basis.length)
        syndromes: list[E] = []
        for reduction, decoder in islice(self.decoders(), MOST_REDUCTIONS):
            try:
                residues = [reduction.reduce(symbol) for symbol in word]
            except ZeroDivisionError:
                continue
            found = decoder.find_error(residues, erasures, metric)
            if metric == "hamming":
                positions = positions.union(nonzero_positions(found))
            else:
                rows = list(row_reduce(self._field, rows + reduction.lift_span(found)).values())
            if 2 * max(len(positions), len(rows)) - len(erasures) >= decoder.distance:
                return None
            if metric == "hamming":
                support = self._support_at(positions)
            else:
                support = Support(self._basis, decoder.distance - 1, sparse(rows))
            syndromes = syndromes or self._decoder.syndromes(word)
            if error := support.error(syndromes):
                return error
        return None

    def decoders(self) -> Iterator[tuple[Reduction[E, Any], "Decoder[Any]"]]:
        """The same decoder in each residue field where alpha stays normal, made on first use."""
        known = self._known
        yield from ((reduction, decoder) for reduction, decoder in known if decoder)
        for reduction in islice(self._reductions(), len(known), None):
            decoder = self._reduced(reduction)
            # A new list each time, so that another thread never sees a doubled entry.
            self._known = known = [*known, (reduction, decoder)]
            if decoder:
                yield reduction, decoder

    def _reduced(self, reduction: Reduction[E, Any]) -> "Decoder[Any] | None":
        try:
            alpha = reduction.reduce(self._basis.conjugates[0])
        except ZeroDivisionError:
            return None
        basis = NormalBasis(SkewPolynomialRing(reduction.sigma), alpha)
        return None if basis.dual is None else type(self._decoder)(basis, self._decoder.distance)

    def _prepare_support(self, positions: frozenset[int]) -> Support[E]:
        rows = [{position: self._field.one} for position in positions]
        return Support(self._basis, self._decoder.distance - 1, rows)
