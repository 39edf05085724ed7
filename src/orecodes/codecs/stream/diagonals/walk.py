"""A walk along a stream, which settles the error of each step in turn until it fails.

Once the past is settled, most steps are decoded from their own n - k values. Where one is not,
the walk goes back a little and peels.
"""

from orecodes.codecs.stream.diagonals.anchors import Anchor
from orecodes.codecs.stream.diagonals.peeling import CLOSING_BITS, Peeling
from orecodes.codecs.stream.diagonals.sums import Terms
from orecodes.codecs.stream.diagonals.tables import LOADED_AT_ONCE
from orecodes.codecs.stream.diagonals.timeline import Timeline


class Walk:
    """`errors` are those of the steps from `origin` on. Nothing here says that they are right."""

    def __init__(self, timeline: Timeline, origin: int, errors: list[Terms]) -> None:
        self._timeline, self._tables = timeline, timeline.tables
        self.origin, self.errors = origin, errors
        self.furthest = self.stop
        """The last diagonal that was read."""

    @property
    def stop(self) -> int:
        return self.origin + len(self.errors)

    def run(self, until: int) -> bool:
        """Whether the walk gets this far. To reach the end, it must leave no syndromes there."""
        while True:
            settled = len(self.errors)
            self._step_by_step(until)
            stalled = self.furthest = self.stop
            if self._has_reached(until):
                return True
            self._take_back(settled)
            if not self._peel_past(stalled):
                return False

    def run_lightly(self, until: int) -> bool:
        """The same with no peeling. It gives up on a stretch with more errors than steps."""
        steps = LOADED_AT_ONCE
        while self.stop < until:
            settled, goal = len(self.errors), min(self.stop + steps, until)
            self._step_by_step(goal)
            if self.stop < goal or (goal < until and sum(map(len, self.errors[settled:])) > steps):
                return False
            steps *= 2
        return self._has_reached(until)

    def leave(self, anchor: Anchor) -> bool:
        """Start a walk whose origin is the oldest step on the anchor's diagonal."""
        peeling = Peeling.from_anchor(self._timeline, anchor, self.errors)
        return self._peel(peeling, anchor.diagonal + self._tables.diagonals.length)

    def _peel_past(self, stalled: int) -> bool:
        start, settled = self.stop, len(self.errors)
        if not self._peel(Peeling(self._timeline, start, self.errors), stalled):
            del self.errors[settled:]
            if not self._peel(Peeling(self._timeline, start, self.errors, bold=True), stalled):
                return False
        return self._is_sound(settled)

    def _peel(self, peeling: Peeling, past: int) -> bool:
        survived = peeling.run(past)
        self.furthest = peeling.diagonal
        return survived

    def _has_reached(self, until: int) -> bool:
        timeline, stop = self._timeline, self.stop
        if stop < timeline.steps:
            return stop >= until
        rest = timeline.load(stop, self._tables.diagonals.span)
        return not self._tables.add(rest, timeline.removal_of(self.errors))

    def _is_sound(self, first: int) -> bool:
        """Whether to go on after peeling from this error. If not, forget what it has spoilt.

        A wrong guess that is trusted spills into the n - k steps being solved for, and makes
        them bulky. The spill ends before the spectrum of the last one does.
        """
        tables, errors = self._tables, self.errors
        length, checks = tables.diagonals.length, tables.diagonals.checks
        if all(len(error) <= checks for error in errors[first:]):
            return True
        near = range(max(first - 2 * length, 0), len(errors))
        bulky = [index for index in near if len(errors[index]) > checks]
        # With a last weight, a spill into one step alone would come back every n steps.
        if len(bulky) < checks and tables.diagonals.span == length:
            return True
        if any(tables.ends_lightly(errors[index]) for index in bulky if index >= first):
            clear = 0
            while errors and (clear < length or len(errors) > bulky[-1]):
                clear = 0 if len(errors.pop()) > checks else clear + 1
            return False
        # Past errors that will not be believed, it is better to start again from an anchor.
        latest = tables.to_labels(errors[first:])
        return tables.evidence.confirmed(latest, None, True, True) == [(0, len(latest))]

    def _step_by_step(self, until: int) -> None:
        timeline, tables, errors = self._timeline, self._tables, self.errors
        add, known, prefix_mask = tables.add, tables.single_errors.get, tables.prefix_mask
        bits, ahead = tables.diagonal_bits, tables.diagonals.checks
        window = add(timeline.removal_of(errors), timeline.load(self.stop, ahead))
        for start in range(self.stop, until, LOADED_AT_ONCE):
            window = add(window, timeline.load(start + ahead) << ahead * bits)
            marks = timeline.marked[start : min(start + LOADED_AT_ONCE, until)]
            if not window:
                errors += [()] * len(marks)
                continue
            for marked in marks:
                if prefix := window & prefix_mask:
                    if marked:
                        guess = tables.first_guess(prefix, timeline.erased(self.stop))
                    else:
                        guess = known(prefix) or tables.first_guess(prefix, ())
                    if guess is None:
                        return
                    errors.append(guess[0])
                    window = add(window, guess[1]) >> bits
                else:
                    errors.append(())
                    window >>= bits

    def _take_back(self, settled: int) -> None:
        """Forget the latest guesses, as far back as a wrong one could have caused the stall."""
        evidence, diagonals = self._tables.evidence, self._tables.diagonals
        floor, bits = max(settled, len(self.errors) - 2 * diagonals.length), 0.0
        while len(self.errors) > floor:
            erased = self._timeline.erased(self.stop - 1)
            bits += evidence.of_guess(self.errors[-1], erased, diagonals.checks)
            if bits >= CLOSING_BITS:
                return
            self.errors.pop()
