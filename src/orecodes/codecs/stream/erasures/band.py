"""Gaussian elimination on the columns of a banded system A x + s = 0.

Columns come in order of their first row. Each is reduced by earlier ones until it starts at a
row of its own, its pivot. No earlier column ends later, so none grows, and the work for one is
the number of pivots waiting ahead of it: a handful, well below capacity. This factors A as B U,
where only U is kept, and B is applied to s as the rows go by.

Above capacity every row ahead has a pivot. Then the pivots span whole coordinates, and are
traded for unit vectors. Such *solid* rows absorb their part of a column with no work at all.
"""

from array import array
from collections.abc import Iterator

import numpy as np

from orecodes.codecs.stream.packing import Packing, Prepared
from orecodes.fields.arrays import Labels, Mask

# For a row: the rest of the vector that starts there, ready to scale; the logarithm of
# -1 / its first symbol; and that rest again, packed.
Pivots = dict[int, tuple[Prepared, int, int]]


def reduce(packing: Packing, pivots: Pivots, vector: int, row: int) -> tuple[int, int]:
    """Reduce a vector that starts at `row`, and add what is left of it to the pivots.

    Returns its pivot, or -1 if it vanished, and its coordinates in the monic pivots from `row` on.
    """
    bits, mask, logs, add_multiple = packing.bits, packing.mask, packing.logs, packing.add_multiple
    coordinates = shift = 0
    while vector:
        lead = vector & mask
        vector >>= bits
        if lead:
            coordinates |= lead << shift
            if row not in pivots:
                pivots[row] = packing.prepared(vector), packing.cancelling[lead], vector
                return row, coordinates
            rest, cancelling, _ = pivots[row]
            vector = add_multiple(vector, rest, logs[lead] + cancelling)
        row += 1
        shift += bits
    return -1, coordinates


class Band:
    """Takes `height` rows at a time: `add` the columns that start there, and then `advance`."""

    def __init__(self, packing: Packing, height: int) -> None:
        self._packing, self._height = packing, height
        self._waiting: Pivots = {}
        # The residual and the mask of solid rows both start at this row.
        self._row = self._residual = self._solid = 0
        self._targets = array(packing.dtype.char)
        # The substitutions: see `_backwards`.
        self._starts, self._pivots, self._scales = array("q"), array("q"), array("i")
        self._vectors: list[int] = []
        self._trades = array("q")

    def __len__(self) -> int:
        return len(self._pivots) - len(self._trades)

    @property
    def pivots(self) -> Labels:
        """The pivot of each column, or -1 for one that depends on those before it."""
        return self._of_columns(np.array(self._pivots, np.int64))

    def add(self, column: int) -> None:
        packing, row = self._packing, self._row
        if not self._solid:
            pivot, vector = reduce(packing, self._waiting, column, row)
        elif rest := column & ~self._solid:
            skipped = ((rest & -rest).bit_length() - 1) // packing.bits
            shift = skipped * packing.bits
            pivot, vector = reduce(packing, self._waiting, rest >> shift, row + skipped)
            vector = vector << shift | column ^ rest
        else:
            pivot, vector = -1, column
        self._starts.append(row)
        self._pivots.append(pivot)
        self._scales.append(self._waiting[pivot][1] if pivot >= 0 else 0)
        self._vectors.append(vector)
        if pivot < 0 and self._waiting:
            self._make_solid()

    def _make_solid(self) -> None:
        """Trade the waiting pivots for unit vectors, if they touch no rows but their own."""
        bits, mask, start = self._packing.bits, self._packing.mask, self._row
        own, trades = 0, []
        for pivot in sorted(self._waiting, reverse=True):
            _, scale, rest = self._waiting[pivot]
            shift = (pivot - start) * bits
            if rest:
                if (vector := rest << shift + bits) & ~own:
                    return
                trades.append((pivot, scale, vector))
            own |= mask << shift
        for pivot, scale, vector in trades:
            self._trades.append(len(self._pivots))
            self._starts.append(start)
            self._pivots.append(pivot)
            self._scales.append(scale)
            self._vectors.append(vector)
        self._solid |= own
        self._waiting.clear()

    def advance(self, constants: int) -> bool:
        """Pass the next rows, given their part of s. If one cannot be met, change nothing."""
        packing, waiting, targets = self._packing, self._waiting, self._targets
        bits, mask, logs = packing.bits, packing.mask, packing.logs
        residual = packing.add(self._residual, constants)
        rows = range(self._row, self._row + self._height)
        for row in rows:
            lead = residual & mask
            residual >>= bits
            targets.append(lead)
            if not lead:
                continue
            if row in waiting:
                rest, cancelling, _ = waiting[row]
                residual = packing.add_multiple(residual, rest, logs[lead] + cancelling)
            elif not self._solid >> (row - self._row) * bits & 1:
                del targets[self._row :]
                return False
        if waiting:
            for row in rows:
                waiting.pop(row, None)
        self._row, self._residual = rows.stop, residual
        self._solid >>= self._height * bits
        return True

    def solution(self) -> Labels:
        """The x that is zero at every dependent column."""
        packing = self._packing
        size, bits, mask, logs = packing.size, packing.bits, packing.mask, packing.logs
        prepared, add_multiple, powers = packing.prepared, packing.add_multiple, packing.powers
        targets = np.asarray(self._targets).astype(packing.dtype).tobytes()
        values = array(packing.dtype.char, bytes(size * len(self._pivots)))
        window, row = 0, self._row
        for index, start, pivot, scale, vector in self._backwards():
            if pivot < 0:
                continue
            if start < row:
                earlier = int.from_bytes(targets[start * size : row * size], "little")
                window, row = window << (row - start) * bits | earlier, start
            if target := window >> (pivot - start) * bits & mask:
                log = logs[target] + scale
                values[index] = powers[log]
                window = add_multiple(window, prepared(vector), log)
        return packing.labels_of(self._of_columns(np.asarray(values)))

    def free(self) -> Mask:
        """The unknowns on which some solution of A x = 0 is not zero.

        This is `solution` again, with a vector for each number: its weights on the dependent
        columns. Few rows are open at once, so the weights can be rewritten on a short basis. If
        they prove independent, those rows can take any values: they are solid, and need none.
        """
        if -1 not in self._pivots:
            return np.zeros(len(self), np.bool_)
        packing, free = self._packing, bytearray(len(self._pivots))
        bits, mask, logs = packing.bits, packing.mask, packing.logs
        add_multiple, prepared = packing.add_multiple, packing.prepared
        weights: dict[int, int] = {}
        solid, row, used, patience = 0, self._row, 0, 0
        for index, start, pivot, scale, vector in self._backwards():
            if start < row:
                solid, row = solid << (row - start) * bits, start
            own = mask << (pivot - start) * bits if pivot >= 0 else 0
            if own and not solid & own:
                if pivot not in weights:
                    continue
                source = weights[pivot]
            elif not vector & ~solid:
                free[index] = True
                if vector & own:
                    solid ^= own
                continue
            else:
                source, used, solid = 1 << used * bits, used + 1, solid ^ own
                if own:
                    weights[pivot] = source
            free[index], factor = True, prepared(add_multiple(0, prepared(source), scale))
            for target, lead in enumerate(packing.symbols_in(vector & ~solid), start):
                if lead and (weight := add_multiple(weights.pop(target, 0), factor, logs[lead])):
                    weights[target] = weight
            if used >= max(len(weights), patience):
                weights, used = _on_short_basis(packing, weights)
                patience = used + len(weights) // 2 + 1
                if used == len(weights):
                    solid |= sum(mask << (target - start) * bits for target in weights)
                    weights, used, patience = {}, 0, 0
        return self._of_columns(np.frombuffer(free, np.uint8)).astype(np.bool_)

    def resting_on(self, rows: Mask) -> Mask:
        """The unknowns whose back substitution draws on a pivot in any of these rows."""
        packing, pivots = self._packing, self.pivots
        size, bits, mask = packing.size, packing.bits, packing.mask
        marks = np.zeros(len(rows), packing.dtype)
        marks[pivots[pivots >= 0]] = rows[pivots[pivots >= 0]]
        raw, resting = marks.tobytes(), bytearray(len(self._pivots))
        reached, row = 0, self._row
        for index, start, pivot, _, vector in self._backwards():
            if pivot < 0:
                continue
            if start < row:
                earlier = int.from_bytes(raw[start * size : row * size], "little")
                reached, row = reached << (row - start) * bits | earlier, start
            if reached & (own := mask << (pivot - start) * bits):
                resting[index] = True
                reached = (reached | vector) & ~own if vector & own else reached | vector
        return self._of_columns(np.frombuffer(resting, np.uint8)).astype(np.bool_)

    def _backwards(self) -> Iterator[tuple[int, int, int, int, int]]:
        """The substitutions, last first: index, start, pivot, scale and vector.

        Each reads the target at its pivot, scales it, and adds that multiple of its vector to the
        targets from `start` on. For a column, the vector is its column of U, and clears the pivot
        for good, so that few rows are ever open. For a trade, it is the rest of the traded pivot.
        """
        parts = self._starts, self._pivots, self._scales, self._vectors
        starts, pivots, scales, vectors = map(reversed, parts)
        return zip(reversed(range(len(self._pivots))), starts, pivots, scales, vectors)

    def _of_columns(self, substitutions: Labels) -> Labels:
        return np.delete(substitutions, self._trades) if self._trades else substitutions


def _on_short_basis(packing: Packing, vectors: dict[int, int]) -> tuple[dict[int, int], int]:
    """Vectors with the same linear relations, and as many symbols as their rank."""
    pivots: Pivots = {}
    reduced = {key: reduce(packing, pivots, vector, 0)[1] for key, vector in vectors.items()}
    # Close the gaps where no pivot fell.
    for place in reversed(range(max(pivots, default=0))):
        if place not in pivots:
            below = (1 << place * packing.bits) - 1
            reduced = {k: v & below | v >> packing.bits & ~below for k, v in reduced.items()}
    return reduced, len(pivots)
