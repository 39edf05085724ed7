"""Finds the error in a word, by the cheapest route and in any metric, or refuses."""

from collections.abc import Collection, Sequence
from functools import cached_property
from math import inf
from typing import Generic, Literal

from orecodes.decoding.check_matrix import CheckMatrix
from orecodes.decoding.direct import DirectRoute
from orecodes.decoding.key_equation import KeyEquation, erased_ratios, too_far
from orecodes.decoding.rank import Metric
from orecodes.decoding.residues import ResidueRoute
from orecodes.decoding.roots import OutOfPatienceError, RootSearch
from orecodes.decoding.support import errors_in_span
from orecodes.protocols import E
from orecodes.skew.polynomial import SkewPolynomial

Method = Literal["auto", "sugiyama"]
METHODS = ("auto", "sugiyama")

# The direct route costs n^2 steps, and a root search n for each error but with more overhead.
_ALWAYS_DIRECT = 16
_POSITIONS_PER_ERROR = 4


class Decoder(Generic[E]):
    """For the code with these checks. It trusts its arguments, and erased symbols are zero."""

    def __init__(self, checks: CheckMatrix[E]) -> None:
        self.checks, self._ring = checks, checks.ring
        self._residues = ResidueRoute(checks, Decoder)
        self.residue_decoders = self._residues.decoders
        # Where symbols grow, the inverse of the check matrix is far larger than the matrix.
        size = max(map(checks.capabilities.size, checks.rows(2)[1]))
        self._symbols_grow = size > 1
        # A few equal error values give images this small, and then no route beats the search.
        self._roots = RootSearch(checks, 2 * checks.count * size if self._symbols_grow else 0)
        self._direct_from = self._least_direct_weight()

    def _least_direct_weight(self) -> float:
        checks = self.checks
        if self._symbols_grow:
            return inf
        if checks.length <= _ALWAYS_DIRECT:
            return 0
        return checks.length / _POSITIONS_PER_ERROR if len(checks.blocks) == 1 else inf

    def find_error(self, word: Sequence[E], erasures: Sequence[int], metric: Metric) -> list[E]:
        """`method="auto"`: through residue fields if they pay, and else in the word's own field."""
        erased = erased_ratios(self.checks, erasures) if erasures else []
        residues = self._residues
        if not residues.is_offered:
            equation = KeyEquation(self._ring, self.checks.syndromes(word), erased)
            return self._solve(equation, erasures, metric)[0]
        syndromes = None
        if not residues.pays_for_word(word):
            syndromes = self.checks.syndromes(word)
            if not residues.pays_for_syndromes(syndromes):
                equation = KeyEquation(self._ring, syndromes, erased)
                try:
                    return self._solve(equation, erasures, metric, patience=residues.patience)[0]
                except OutOfPatienceError:
                    pass
        error = residues.find_error(word, erasures, metric, syndromes)
        return error or self.find_errors([word], erasures, metric)[0]

    def find_errors(
        self,
        words: Sequence[Sequence[E]],
        erasures: Sequence[int],
        metric: Metric,
        known_rows: Sequence[Sequence[E]] = (),
        known_values: Sequence[tuple[int, E]] = (),
    ) -> list[list[E]]:
        """The errors of words that share a locator. Known rows and values are nonzero."""
        checks, dot = self.checks, self.checks.capabilities.dot
        first, second = checks.rows(2)
        erased = erased_ratios(self.checks, erasures) + [
            dot(second, r) / dot(first, r) for r in known_rows
        ]
        # Nothing is known of a known value's row, so its whole block is open.
        valued = {position for block, _ in known_values for position in checks.blocks[block]}
        known = [self.value_ratio(block, value) for block, value in known_values]
        syndromes, *siblings = map(checks.syndromes, words)
        equation = KeyEquation(self._ring, syndromes, erased, known, siblings)
        return self._solve(equation, erasures, metric, valued)

    def value_ratio(self, block: int, value: E) -> E:
        representative = self.checks.representatives[self.checks.blocks[block].start]
        return value * representative / self._ring.sigma(value)

    def _solve(
        self,
        equation: KeyEquation[E],
        erasures: Sequence[int],
        metric: Metric,
        valued_positions: Collection[int] = (),
        patience: float | None = None,
    ) -> list[list[E]]:
        """The error for each of the equation's sequences of syndromes.

        A root search that drags on gives way to the direct route, or to a caller with `patience`.
        """
        locator, checks = equation.solve(), self.checks
        unknowns = locator.degree + len(valued_positions)
        if unknowns == 0:
            return [[self._ring.field.zero] * checks.length for _ in equation.sequences]
        if unknowns < self._direct_from:
            limit = self._patience(metric) if patience is None else patience
            try:
                if metric == "hamming":
                    most = equation.spent + equation.radius
                    rows = self._roots.wrong_positions(locator, most, limit)
                else:
                    span = self._roots.row_space(locator, limit)
                    rows = [row for row in span if row.keys().isdisjoint(valued_positions)]
                    rows += [{position: self._ring.field.one} for position in valued_positions]
                return errors_in_span(checks, equation, locator, rows)
            except OutOfPatienceError:
                if patience is not None:
                    raise
        errors = self.direct_route(equation, locator, check_rank=metric != "hamming")
        if metric == "hamming":
            wrong = {j for error in errors for j, e in enumerate(error) if not e.is_zero()}
            if len(wrong.difference(erasures)) > equation.radius:
                raise too_far()
        return errors

    def _patience(self, metric: Metric) -> float:
        """What the direct route would cost. It is quicker for rows that fill a long block."""
        length, is_ready = self.checks.length, "_direct" in vars(self)
        if len(self.checks.blocks) > 1:
            return inf
        if self._symbols_grow:
            return length**2 if is_ready else length**3 / 8
        return inf if metric == "hamming" else length**2 / (128 if is_ready else 4)

    @cached_property
    def _direct(self) -> DirectRoute[E, E]:
        return DirectRoute(self.checks, self.checks.capabilities.linear_map)

    def direct_route(
        self, equation: KeyEquation[E], locator: SkewPolynomial[E], check_rank: bool = True
    ) -> list[list[E]]:
        """A caller that checks the Hamming weight, which bounds the rank, can skip `check_rank`."""
        direct, length, left = self._direct, self.checks.length, equation.value_locator
        overrun = locator.degree + (left.degree if left else 0) if check_rank else 0
        errors = []
        for series in equation.continued(locator, length + overrun):
            errors.append(direct.error(series))
            if overrun and series[length:] != direct.later_terms(series, errors[-1]):
                raise too_far()
        return errors
