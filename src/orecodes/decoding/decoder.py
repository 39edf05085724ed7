"""Finds the error in a word, by either method and in either metric, or refuses."""

from collections.abc import Sequence
from typing import Generic, Literal

from orecodes.capabilities import capabilities_of
from orecodes.decoding import sugiyama
from orecodes.decoding.basis import NormalBasis
from orecodes.decoding.direct import complete_syndromes
from orecodes.decoding.key_equation import KeyEquation, too_far
from orecodes.decoding.rank import Metric, rank_weight
from orecodes.decoding.residues import ResidueRoute
from orecodes.errors import DecodingError
from orecodes.protocols import E

Method = Literal["auto", "sugiyama"]
METHODS = ("auto", "sugiyama")


class Decoder(Generic[E]):
    """For the code whose first distance - 1 syndromes vanish. It trusts its arguments."""

    def __init__(self, basis: NormalBasis[E], distance: int) -> None:
        self.basis, self.distance, self._ring = basis, distance, basis.ring
        rows = basis.syndrome_rows(range(distance - 1))
        self.syndromes = capabilities_of(basis.ring.sigma).linear_map(rows)
        self._residues = ResidueRoute(basis, distance, self.syndromes, Decoder)
        self.residue_decoders = self._residues.decoders

    def find_error(self, word: Sequence[E], erasures: Sequence[int], metric: Metric) -> list[E]:
        """`method="auto"`: through residue fields if there are any, else by the direct route."""
        erased = self.erased_ratios(erasures)
        if self._residues.is_offered and (
            error := self._residues.find_error(word, erasures, metric)
        ):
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
        equation = KeyEquation(self._ring, syndromes, self.erased_ratios(erasures))
        most = len(erasures) + equation.radius if metric == "hamming" else self.basis.length
        error = sugiyama.find_error(self.basis, equation, most, steps)
        if self.syndromes(error) != syndromes:
            raise too_far()
        self._check_weight(error, erasures, metric)
        return error

    def erased_ratios(self, erasures: Sequence[int]) -> list[E]:
        if len(erasures) >= self.distance:
            raise DecodingError(
                f"a code of distance {self.distance} can fill at most {self.distance - 1} "
                f"erasures, got {len(erasures)}"
            )
        return [self.basis.ratios[position] for position in erasures]

    def _check_weight(self, error: Sequence[E], erasures: Sequence[int], metric: Metric) -> None:
        values = [e for j, e in enumerate(error) if not (e.is_zero() or j in erasures)]
        weight = len(values) if metric == "hamming" else rank_weight(self._ring.sigma, values)
        if 2 * weight + len(erasures) >= self.distance:
            raise too_far()
