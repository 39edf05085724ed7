"""The two ways to run the one decoder over rows: a word at a time, or many at once."""

import numpy as np

from orecodes.codecs.codec import CodecResult
from orecodes.codes.bch import SkewBCHCode, decoder_of
from orecodes.decoding.basis import NormalBasis
from orecodes.decoding.decoder import Decoder
from orecodes.decoding.rank import Metric
from orecodes.errors import DecodingError
from orecodes.fields.arrays import Labels, Mask
from orecodes.fields.arrays.batch import BatchField
from orecodes.fields.finite import FiniteField, FiniteFieldElement, element_at, label_of
from orecodes.fields.frobenius import Frobenius
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.skew.unchecked import monomial, padded

SLICE = 2**14


class WordAtATime:
    """For any field. Both engines fill in a result whose codeword starts as the received rows."""

    def __init__(self, code: SkewBCHCode[FiniteFieldElement], field: FiniteField) -> None:
        self._code, self._field = code, field

    def encode(self, message: Labels) -> Labels:
        words = (self._code.encode(self._elements(row)) for row in message)
        return np.array([self._labels(word) for word in words], np.uint64)

    def decode(self, result: CodecResult, mask: Mask | None, metric: Metric) -> None:
        for row, word in enumerate(result.codeword):
            erasures = None if mask is None else np.flatnonzero(mask[row]).tolist()
            try:
                decoded = self._code.decode(self._elements(word), erasures, metric)
            except DecodingError:
                continue
            result.ok[row] = True
            result.codeword[row] = np.array(self._labels(decoded.codeword), np.uint64)
            result.message[row] = np.array(self._labels(decoded.message), np.uint64)

    def _elements(self, labels: Labels) -> list[FiniteFieldElement]:
        return [element_at(self._field, label) for label in labels.tolist()]

    @staticmethod
    def _labels(word: tuple[FiniteFieldElement, ...]) -> list[int]:
        return [label_of(symbol) for symbol in word]


class ManyAtOnce:
    """For fields with tables: the generic decoder on a backend whose elements are arrays."""

    def __init__(self, code: SkewBCHCode[FiniteFieldElement], sigma: Frobenius) -> None:
        self._distance, self._batches = code.distance, BatchField(sigma)
        self._arithmetic = arithmetic = self._batches.arithmetic
        alpha = self._batches.constant(decoder_of(code).basis.conjugates[0])
        basis = NormalBasis(SkewPolynomialRing(self._batches.sigma), alpha)
        self._decoder = Decoder(basis, code.distance)
        self._ratios = np.array([ratio.labels for ratio in basis.ratios])

        # A codeword's last k symbols determine its message, linearly.
        monomials = (monomial(code.ring, i) for i in range(code.distance - 1, code.length))
        quotients = [padded(m.right_divmod(code.generator)[0], code.dimension) for m in monomials]
        self.encode, self._unencode = (
            arithmetic.linear_map(np.array([[label_of(c) for c in row] for row in matrix]))
            for matrix in (code.generator_matrix, quotients)
        )

    def decode(self, result: CodecResult, mask: Mask | None, metric: Metric) -> None:
        # Rows run together if they have equally many erasures. The few that a run sets aside
        # wait for the next slice, since a run costs much the same however short it is.
        waiting: dict[int, Labels] = {
            count: np.empty(0, np.intp) for count in range(self._distance)
        }
        for start in range(0, len(result.ok), SLICE):
            rows = np.arange(start, min(start + SLICE, len(result.ok)))
            counts = np.zeros(len(rows)) if mask is None else mask[rows].sum(axis=1)
            enough = 1 if start + SLICE >= len(result.ok) else SLICE
            for count, queue in waiting.items():
                queue = np.concatenate([queue, rows[counts == count]])
                while len(queue) >= enough:
                    flags = mask[queue] if count and mask is not None else None
                    queue = self._run(result, queue, flags, metric)
                waiting[count] = queue

    def _run(self, result: CodecResult, rows: Labels, mask: Mask | None, metric: Metric) -> Labels:
        """Settle the rows that take the majority's path, and return the others."""
        batches, arithmetic = self._batches, self._arithmetic
        words = result.codeword.take(rows, axis=0)
        positions = np.empty((len(rows), 0), np.intp)
        if mask is not None:
            positions = np.nonzero(mask)[1].reshape(len(rows), -1)
        live = batches.start(len(rows))
        try:
            found = self._decoder.direct_route(
                batches.elements(words), batches.elements(self._ratios[positions]), metric
            )
        except DecodingError:
            return rows[~live]
        errors, accepted = batches.rows(found), live
        if metric == "hamming":
            # Counted here, since a vote on each position would split the batch 2^n ways.
            wrong = errors != 0 if mask is None else (errors != 0) & ~mask
            accepted = live & (
                2 * wrong.sum(axis=1, dtype=np.uint8) + positions.shape[1] < self._distance
            )
        settled = rows[accepted]
        codewords = arithmetic.subtract(words, errors).compress(accepted, axis=0)
        result.ok[settled] = True
        _put_rows(result.codeword, settled, codewords)
        _put_rows(result.message, settled, self._unencode(codewords[:, self._distance - 1 :]))
        return rows[~live]


def _put_rows(target: Labels, rows: Labels, values: Labels) -> None:
    """`target[rows] = values`, several times faster for moving each row as one item."""
    row = np.dtype((np.void, target.shape[1] * target.itemsize))
    target.view(row)[:, 0][rows] = np.ascontiguousarray(values).view(row)[:, 0]
