"""From the locator to the positions that the error touches, without inverting the check matrix.

The locator, read backwards, acts on the points as a map that is linear over the fixed field.
Its kernel is the error's row space, so the wrong positions are those in a relation among the
values. When the error's own values are independent, those are simply the zeros.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Generic

from orecodes.decoding.check_matrix import CheckMatrix
from orecodes.decoding.key_equation import too_far
from orecodes.linalg import transpose
from orecodes.protocols import E
from orecodes.skew.polynomial import SkewPolynomial


class OutOfPatienceError(Exception):
    """A relation would take longer to find than another route takes in all."""


class RootSearch(Generic[E]):
    """`patience` is the most independent values of one block to search through."""

    def __init__(self, checks: CheckMatrix[E]) -> None:
        self._checks = checks
        self._evaluator = lru_cache(maxsize=None)(self._prepare)

    def wrong_positions(self, locator: SkewPolynomial[E], most: int, patience: int) -> list[int]:
        """Exactly the positions of an error that has at most `most`. Algorithm 3, on values."""
        checks, values, degree = self._checks, self._values(locator), locator.degree
        blocks = iter(checks.blocks)
        block = next(blocks)
        while len(zeros := _zeros(values)) < degree:
            if degree >= most:
                raise too_far()
            while (found := next(self._dependent(values, block, patience), None)) is None:
                if not (block := next(blocks, range(0))):
                    raise too_far()
            part = slice(block.start, block.stop)
            _, values[part] = checks.eliminate(
                values[part], checks.representatives[part], found - block.start
            )
            degree += 1
        return zeros

    def suspects(self, locator: SkewPolynomial[E], patience: int) -> list[int]:
        """Positions that hold every error with this locator."""
        values = self._values(locator)
        suspects = set(_zeros(values))
        missing = locator.degree - len(suspects)
        relations = (
            range(block.start, found + 1)
            for block in self._checks.blocks
            for found in self._dependent(values, block, patience)
        )
        for _ in range(missing):
            if not (relation := next(relations, None)):
                raise too_far()
            suspects.update(relation)
        return sorted(suspects)

    def _dependent(self, values: Sequence[E], block: range, patience: int) -> Iterator[int]:
        """The positions whose nonzero value depends on earlier ones in the block."""
        sigma, representative = self._checks.ring.sigma, self._checks.representatives[block.start]
        ratios: list[E] = []
        for position in block if len(block) > 1 else ():
            if (value := values[position]).is_zero():
                continue
            if len(ratios) > patience:
                raise OutOfPatienceError
            for ratio in ratios:
                value = sigma(value) * representative - ratio * value
            if value.is_zero():
                yield position
            else:
                ratios.append(sigma(value) * representative / value)

    def _values(self, locator: SkewPolynomial[E]) -> list[E]:
        checks, terms = self._checks, locator.coefficients
        backwards = [checks.ring.sigma(term, i) for i, term in enumerate(reversed(terms))]
        # A few sizes of matrix serve all degrees.
        size = min(2 ** (locator.degree - 1).bit_length(), checks.count) + 1
        return self._evaluator(size)(backwards + [checks.ring.field.zero] * (size - len(terms)))

    def _prepare(self, size: int) -> Callable[[Sequence[E]], list[E]]:
        return self._checks.capabilities.linear_map(transpose(self._checks.rows(size)))


def _zeros(values: Sequence[E]) -> list[int]:
    return [position for position, value in enumerate(values) if value.is_zero()]
