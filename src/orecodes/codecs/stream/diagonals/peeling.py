"""Peeling: each diagonal gives one more value of the error spectrum to the steps that need it.

A diagonal can be solved for n - k of its steps, if the others are right. A step with few errors
needs few values, and then frees its share, so steps pool their redundancy.
"""

from collections import deque
from math import inf
from operator import attrgetter

from orecodes.codecs.stream.diagonals.anchors import Anchor
from orecodes.codecs.stream.diagonals.sums import Terms
from orecodes.codecs.stream.diagonals.timeline import Timeline

CLOSING_BITS = 28
"""A step whose guess has this much evidence is closed, and is never opened again."""

_MOST_BOLD = 4  # errors in a guess


class _Step:
    """`values` are those of the error's spectrum from index `first` on, as far as needed so far.

    `guess` is the lightest error that fits them. `evidence` is in bits, and infinite once closed.
    """

    __slots__ = ("erased", "evidence", "first", "guess", "index", "values")

    def __init__(self, index: int, erased: list[int], first: int = 0) -> None:
        self.index, self.erased, self.first = index, erased, first
        self.values: list[int] = []
        self.guess: Terms | None = None if erased else ()
        self.evidence = -inf if erased else 0.0


_EVIDENCE = attrgetter("evidence")


class Peeling:
    """Starts at the diagonal that follows the settled `errors`, and appends to them.

    A `bold` peeling guesses one value sooner, which frees shares but takes n times the work.
    """

    def __init__(
        self, timeline: Timeline, diagonal: int, errors: list[Terms], bold: bool = False
    ) -> None:
        self._bold = bold
        self._timeline, self._tables, self._errors = timeline, timeline.tables, errors
        self._length, self._checks = self._tables.diagonals.length, self._tables.diagonals.checks
        self.diagonal = diagonal
        self._removed = timeline.removal_of(errors)
        self._unsettled: deque[_Step] = deque()
        # Newest first, so that among equals the newest is solved for.
        self._open: list[_Step] = []
        self._deficit = 0.0

    @classmethod
    def from_anchor(cls, timeline: Timeline, anchor: Anchor, errors: list[Terms]) -> "Peeling":
        """Start with no past. The errors of the steps on the anchor may never become known."""
        peeling = cls(timeline, anchor.diagonal, errors)
        for age in range(peeling._length - 1, 0, -1):
            step = peeling._enter(anchor.diagonal - age, first=age)
            if age in anchor.wrong_ages:
                step.guess, step.evidence = None, -inf
            else:
                step.guess, step.evidence = (), timeline.tables.evidence.symbol_bits
        return peeling

    def run(self, past: int) -> bool:
        """Peel until step `past` is settled and the way ahead looks easy, or until a failure."""
        timeline, unsettled, unconfirmed = self._timeline, self._unsettled, 0
        while self.diagonal < len(timeline.syndromes):
            if self.diagonal < timeline.steps:
                self._enter(self.diagonal)
            confirmed = self._read_diagonal()
            unconfirmed = 0 if confirmed else unconfirmed + 1
            # After a wrong guess the walk could go on for ever, with every share taken.
            if confirmed is None or unconfirmed > self._length:
                return False
            self._advance()
            if self._deficit > self._tables.evidence.state_bits:
                return False
            if unsettled and unsettled[0].index > past and self._looks_easy():
                return True
        self._errors += [step.guess or () for step in unsettled]
        return True

    def _enter(self, index: int, first: int = 0) -> _Step:
        step = _Step(index, self._timeline.erased(index), first)
        self._unsettled.append(step)
        self._open.insert(0, step)
        return step

    def _looks_easy(self) -> bool:
        young = self.diagonal - self._checks
        return all(step.guess is not None or step.index > young for step in self._open)

    def _read_diagonal(self) -> bool | None:
        """Solve for the least sure steps. Whether a guess was confirmed, or None on a failure."""
        tables, diagonal, checks = self._tables, self.diagonal, self._checks
        ranked = sorted(self._open, key=_EVIDENCE)
        solved, trusted = ranked[:checks], ranked[checks:]
        if trusted and trusted[0].guess is None:
            return None
        surprises = {}
        if any(sums := tables.first_diagonal(self._timeline.load(diagonal, 1), self._removed)):
            terms = tables.sums.from_newton(sums, [diagonal - step.index for step in solved])
            if terms is None:
                return None
            surprises = dict(terms)
        confirmed, symbol_bits = len(solved) < checks, tables.evidence.symbol_bits
        for step in solved:
            age = diagonal - step.index
            if step.guess is None or age in surprises:
                self._revise(step, age, surprises.get(age))
            else:
                step.evidence += symbol_bits
                confirmed = True
        # Had a trusted step been wrong, every solved one would have been surprised.
        for step in trusted if confirmed else ():
            step.evidence += symbol_bits
        return confirmed

    def _revise(self, step: _Step, age: int, surprise: int | None) -> None:
        """Give a step the value that its guess, if it has one, did not predict. Guess again."""
        tables, values, guess = self._tables, step.values, step.guess or ()
        values += [tables.sums.term(guess, m) for m in range(step.first + len(values), age + 1)]
        if surprise is not None:
            values[-1] = tables.sums.add(values[-1], tables.unweighted(surprise, age))
        if guess:
            self._remove(tables.negated(guess), age)
        self._guess(step)
        if step.guess:
            self._remove(step.guess, age)

    def _guess(self, step: _Step) -> None:
        tables, values = self._tables, step.values
        step.guess, step.evidence = None, -inf
        suspects = [step.erased]
        if len(values) < self._length and (failed := self._failed_lanes()):
            suspects.append(list(failed.union(step.erased)))
        for erased in suspects:
            # It takes two more values to place one more error.
            if (len(values) - len(erased)) % 2 == 0:
                terms = tables.sums.lightest(values, erased)
                if terms is not None:
                    evidence = tables.evidence.of_guess(terms, erased, len(values))
                    if evidence > step.evidence:
                        step.guess, step.evidence = terms, evidence
        if step.guess is None and self._bold:
            self._guess_boldly(step)
        if step.guess and step.first:
            step.guess = tables.sums.delayed(step.guess, step.first)
        elif step.guess is None and len(values) == self._length:
            step.guess = tables.inverse_transform(values)

    def _guess_boldly(self, step: _Step) -> None:
        """With one value too few, try each lane as erased. Often only one error then fits."""
        tables, values, erased = self._tables, step.values, step.erased
        wrong, odd = divmod(len(values) - len(erased), 2)
        if not (odd and 0 < wrong < _MOST_BOLD and len(values) < self._length - 1):
            return
        size = tables.evidence.error_bits[len(erased), wrong + 1]
        if (evidence := float(len(values) * tables.evidence.symbol_bits - size)) > 0:
            lanes = [lane for lane in range(self._length) if lane not in erased]
            fits = (tables.sums.lightest(values, [*erased, lane]) for lane in lanes[wrong:])
            if len(found := {tuple(sorted(fit)) for fit in fits if fit}) == 1:
                step.guess, step.evidence = found.pop(), evidence

    def _failed_lanes(self) -> set[int]:
        """The lanes that were wrong in both of the last two settled steps, if they are few."""
        errors = self._errors
        if len(errors) < 2 or not (errors[-1] and errors[-2]):
            return set()
        lanes = dict(errors[-1]).keys() & dict(errors[-2]).keys()
        return lanes if len(lanes) < self._checks else set()

    def _remove(self, error: Terms, age: int) -> None:
        tables = self._tables
        later = tables.removal(error) >> age * tables.diagonal_bits
        self._removed = tables.add(self._removed, later)

    def _advance(self) -> None:
        """Close the steps that are sure or complete, and settle those with no open one before."""
        self.diagonal += 1
        self._removed >>= self._tables.diagonal_bits
        complete, still_open = self.diagonal - self._length, []
        for step in self._open:
            if step.evidence >= CLOSING_BITS or step.index == complete:
                step.evidence = inf
            else:
                still_open.append(step)
        self._open = still_open
        unsettled, latest = self._unsettled, self.diagonal - self._checks
        while unsettled and unsettled[0].evidence == inf and unsettled[0].index <= latest:
            step = unsettled.popleft()
            self._errors.append(step.guess or ())
            gain = self._tables.evidence.gain(self._errors[-1], step.erased)
            self._deficit = max(self._deficit - gain, 0)
