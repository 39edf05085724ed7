"""Finds the error in a word, by either method and in either metric, or refuses."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, Generic, Literal

from orecodes.capabilities import Reduction
from orecodes.decoding import sugiyama
from orecodes.decoding.basis import NormalBasis
from orecodes.decoding.direct import complete_syndromes
from orecodes.decoding.key_equation import KeyEquation, too_far
from orecodes.decoding.rank import rank_weight
from orecodes.decoding.support import Support, sparse
from orecodes.errors import DecodingError
from orecodes.linalg import nonzero_positions, row_reduce, unit_vectors
from orecodes.protocols import E
from orecodes.skew.ring import SkewPolynomialRing

Metric = Literal["hamming", "rank"]
Method = Literal["auto", "sugiyama"]
METRICS = ("hamming", "rank")
METHODS = ("auto", "sugiyama")

_MOST_REDUCTIONS = 8


class Decoder(Generic[E]):
    """For the code whose first distance - 1 syndromes vanish. It trusts its arguments."""

    def __init__(self, basis: NormalBasis[E], distance: int) -> None:
        self.basis, self.distance, self._ring = basis, distance, basis.ring
        self._capabilities = capabilities = basis.ring._capabilities
        self.syndromes = capabilities.linear_map(basis.syndrome_rows(range(distance - 1)))
        self._has_reductions = next(capabilities.reductions(), None) is not None
        self._reduced: list[tuple[Reduction[E, Any], Decoder[Any] | None]] = []
        self._support_at = lru_cache(maxsize=256)(self._prepare_support)

    def find_error(self, word: Sequence[E], erasures: Sequence[int], metric: Metric) -> list[E]:
        """`method="auto"`: through residue fields if there are any, else by the direct route."""
        erased = self.erased_conjugates(erasures)
        if self._has_reductions and (error := self._through_residues(word, erasures, metric)):
            return error
        error = self.direct_route(word, erased, metric)
        if metric == "hamming":
            self._check_weight(error, erasures, metric)
        return error

    def direct_route(self, word: Sequence[E], erased: Sequence[E], metric: Metric) -> list[E]:
        """All but the Hamming weight. It branches only on degrees, so arrays can run it too."""
        syndromes = complete_syndromes(self._ring, self.syndromes(word), erased, metric == "rank")
        return self.basis.word_from_syndromes(syndromes)

    def find_error_as_published(
        self,
        syndromes: Sequence[E],
        erasures: Sequence[int],
        metric: Metric,
        steps: sugiyama.Steps[E],
    ) -> list[E]:
        """`method="sugiyama"`, followed by the checks that the paper leaves out."""
        equation = KeyEquation(self._ring, syndromes, self.erased_conjugates(erasures))
        most = len(erasures) + equation.radius if metric == "hamming" else self.basis.length
        error = sugiyama.find_error(self.basis, equation, most, steps)
        if self.syndromes(error) != syndromes:
            raise too_far()
        self._check_weight(error, erasures, metric)
        return error

    def erased_conjugates(self, erasures: Sequence[int]) -> list[E]:
        if len(erasures) >= self.distance:
            raise DecodingError(
                f"a code of distance {self.distance} can fill at most {self.distance - 1} "
                f"erasures, got {len(erasures)}"
            )
        return [self.basis.conjugates[position] for position in erasures]

    def _check_weight(self, error: Sequence[E], erasures: Sequence[int], metric: Metric) -> None:
        values = [e for j, e in enumerate(error) if not (e.is_zero() or j in erasures)]
        weight = len(values) if metric == "hamming" else rank_weight(self._ring.sigma, values)
        if 2 * weight + len(erasures) >= self.distance:
            raise too_far()

    def reduced_decoders(self) -> Iterator[tuple[Reduction[E, Any], "Decoder[Any]"]]:
        """This same decoder in each residue field where alpha stays normal, made on first use."""
        known = self._reduced
        yield from ((reduction, decoder) for reduction, decoder in known if decoder)
        for reduction in islice(self._capabilities.reductions(), len(known), None):
            decoder = self._reduce(reduction)
            # A new list each time, so that another thread never sees a doubled entry.
            self._reduced = known = [*known, (reduction, decoder)]
            if decoder:
                yield reduction, decoder

    def _reduce(self, reduction: Reduction[E, Any]) -> "Decoder[Any] | None":
        ring = SkewPolynomialRing(reduction.sigma)
        try:
            basis = NormalBasis(ring, reduction.reduce(self.basis.conjugates[0]))
        except ZeroDivisionError:
            return None
        return Decoder(basis, self.distance) if basis.dual is not None else None

    def _through_residues(
        self, word: Sequence[E], erasures: Sequence[int], metric: Metric
    ) -> list[E] | None:
        """Find the support where symbols are small, then the values with a small matrix.

        A refusal there is a true refusal. A value that vanishes there is missed, and then the
        syndromes do not match and the next residue field adds to the support.
        """
        field, positions = self._ring.field, set(erasures)
        rows = unit_vectors(field, erasures, self.basis.length)
        syndromes: list[E] = []
        for reduction, decoder in islice(self.reduced_decoders(), _MOST_REDUCTIONS):
            try:
                residues = [reduction.reduce(symbol) for symbol in word]
            except ZeroDivisionError:
                continue
            found = decoder.find_error(residues, erasures, metric)
            if metric == "hamming":
                positions.update(nonzero_positions(found))
            else:
                rows = list(row_reduce(field, rows + reduction.lift_span(found)).values())
            if 2 * max(len(positions), len(rows)) - len(erasures) >= self.distance:
                return None
            if metric == "hamming":
                support = self._support_at(frozenset(positions))
            else:
                support = Support(self.basis, self.distance - 1, sparse(rows))
            syndromes = syndromes or self.syndromes(word)
            if error := support.error(syndromes):
                return error
        return None

    def _prepare_support(self, positions: frozenset[int]) -> Support[E]:
        rows = [{position: self._ring.field.one} for position in positions]
        return Support(self.basis, self.distance - 1, rows)
