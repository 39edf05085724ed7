"""The values of an error whose support is known."""

from collections.abc import Iterable, Sequence
from typing import Generic

from orecodes.decoding.check_matrix import CheckMatrix
from orecodes.linalg import invert, nonzero_positions
from orecodes.protocols import E

SparseRow = dict[int, E]


class Support(Generic[E]):
    """The errors that are combinations of independent rows, each fixed by sigma and in one block.

    The rows' syndromes form a check matrix again, so its leading square is invertible.
    """

    def __init__(self, checks: CheckMatrix[E], rows: Sequence[SparseRow[E]]) -> None:
        ring, self._rows = checks.ring, rows
        self._zero_word = [ring.field.zero] * checks.length
        dot, prepare = checks.capabilities.dot, checks.capabilities.linear_map
        equations = [
            [dot([check[j] for j in row], list(row.values())) for row in rows]
            for check in checks.rows(checks.count)
        ]
        self._values = prepare(invert(ring.field, equations[: len(rows)]))
        self._other_syndromes = prepare(equations[len(rows) :])

    def error(self, syndromes: list[E]) -> list[E] | None:
        """The error on this support with these syndromes, if there is one."""
        values = self._values(syndromes[: len(self._rows)])
        if self._other_syndromes(values) != syndromes[len(self._rows) :]:
            return None
        error = list(self._zero_word)
        for value, row in zip(values, self._rows):
            for position, entry in row.items():
                error[position] = error[position] + value * entry
        return error


def sparse(rows: Iterable[Sequence[E]]) -> list[SparseRow[E]]:
    return [{j: row[j] for j in nonzero_positions(row)} for row in rows]
