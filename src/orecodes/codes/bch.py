"""Skew BCH codes, and their decoding."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import SupportsIndex, cast

from orecodes.codes.cyclic import SkewCyclicCode
from orecodes.codes.normal import check_length, normal_element
from orecodes.decoding.basis import NormalBasis
from orecodes.decoding.decoder import METHODS, Decoder, Method
from orecodes.decoding.key_equation import KeyEquation
from orecodes.decoding.rank import METRICS, Metric
from orecodes.decoding.result import DecodeResult
from orecodes.decoding.sugiyama import Steps
from orecodes.decoding.trace import Trace
from orecodes.errors import DecodingError
from orecodes.protocols import Automorphism, E, F_co
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.validation import (
    check_choice,
    check_integer,
    check_positions,
    check_sequence,
    check_symbols,
)


class SkewBCHCode(SkewCyclicCode[E, F_co]):
    """The skew cyclic code with distance - 1 consecutive roots, starting from `offset`.

    Its length n is the order of sigma, and its dimension is n - distance + 1. Over F_q it is a
    block code, and over F_q(t) a convolutional one. A normal `alpha` is found if none is given.

    >>> from orecodes import GF, Frobenius
    >>> F = GF(2**8)
    >>> code = SkewBCHCode(Frobenius(F), distance=5)
    >>> message = (F("a"), F("a^2"), F.zero, F.one)
    >>> word = list(code.encode(message))
    >>> word[1] += F("a^7")
    >>> result = code.decode(word, erasures=[3, 4])
    >>> result.message == message, result.error_positions
    (True, (1,))
    """

    def __init__(
        self,
        sigma: Automorphism[E, F_co],
        distance: int,
        alpha: E | int | None = None,
        offset: int = 0,
    ) -> None:
        ring = SkewPolynomialRing(sigma)
        self._distance = check_integer("distance", distance, 2, check_length(sigma, 2))
        self._offset = check_integer("offset", offset)
        self._alpha = normal_element(ring, alpha)
        self._basis = NormalBasis(ring, sigma(self._alpha, self._offset % sigma.order))
        self._set_generator(self._basis.vanishing_polynomial(range(self._distance - 1)))

    @property
    def distance(self) -> int:
        """The minimum distance, in the Hamming metric and in the rank metric."""
        return self._distance

    @property
    def radius(self) -> int:
        """The number of errors corrected when nothing is erased."""
        return (self._distance - 1) // 2

    @property
    def alpha(self) -> E:
        return self._alpha

    @property
    def offset(self) -> int:
        return self._offset

    @cached_property
    def _decoder(self) -> Decoder[E]:
        return Decoder(self._basis, self._distance)

    def decode(
        self,
        word: Iterable[E | None],
        erasures: Iterable[SupportsIndex] | None = None,
        metric: Metric = "hamming",
        method: Method = "auto",
    ) -> DecodeResult[E]:
        """The codeword with 2 * errors + erasures < distance, or else a `DecodingError`.

        An erased position may hold anything. With `metric="rank"`, `errors` is the rank weight
        of the error outside the erasures. `method="sugiyama"` is the published procedure; it
        gives the same answer, more slowly.
        """
        check_choice("method", method, METHODS)
        received, cleared, positions = self._read(word, erasures, metric)
        decoder = self._decoder
        if method == "auto":
            error = decoder.find_error(cleared, positions, metric)
        else:
            syndromes = decoder.syndromes(cleared)
            error = decoder.find_error_as_published(syndromes, positions, metric, Steps())
        return self._result(received, cleared, error)

    def explain(
        self,
        word: Iterable[E | None],
        erasures: Iterable[SupportsIndex] | None = None,
        metric: Metric = "hamming",
    ) -> Trace[E]:
        """Run the paper's Algorithms 1 to 3 and keep every value. Print the result to read it.

        A word that cannot be decoded raises nothing: the trace's `decoded` is None.
        """
        received, cleared, positions = self._read(word, erasures, metric)
        decoder = self._decoder
        steps: Steps[E] = Steps()
        syndromes = decoder.syndromes(cleared)
        equation = decoded = refusal = None
        try:
            equation = KeyEquation(self._ring, syndromes, decoder.erased_ratios(positions))
            error = decoder.find_error_as_published(syndromes, positions, metric, steps)
            decoded = self._result(received, cleared, error)
        except DecodingError as failure:
            refusal = str(failure)
        return Trace(
            syndromes=tuple(syndromes),
            syndrome_polynomial=equation.syndrome_polynomial if equation else None,
            euclid_rows=equation.rows() if equation else (),
            decoded=decoded,
            refusal=refusal,
            **vars(steps),
        )

    def _read(
        self, word: Iterable[E | None], erasures: Iterable[SupportsIndex] | None, metric: Metric
    ) -> tuple[Sequence[E], Sequence[E], list[int]]:
        """The word as received, the word with its erasures zeroed, and their positions."""
        check_choice("metric", metric, METRICS)
        field, length = self._field, self._length
        if erasures is None:
            received = check_symbols("word", cast("Iterable[E]", word), field, length)
            return received, received, []
        positions = check_positions("erasures", erasures, length)
        symbols = cast("tuple[E, ...]", check_sequence("word", word))
        zeroed = [field.zero if j in positions else symbol for j, symbol in enumerate(symbols)]
        cleared = check_symbols("word", zeroed, field, length)
        return [s if s in field else field.zero for s in symbols], cleared, positions

    def _result(
        self, received: Sequence[E], cleared: Sequence[E], error: Sequence[E]
    ) -> DecodeResult[E]:
        codeword = [y if e.is_zero() else y - e for y, e in zip(cleared, error)]
        if received is not cleared:
            error = [y - c for y, c in zip(received, codeword)]
        return DecodeResult(tuple(codeword), tuple(error), self._generator)

    def __repr__(self) -> str:
        size = f"[{self._length}, {self.dimension}, {self._distance}]"
        return f"<SkewBCHCode {size} over {self._ring}>"

    def __reduce__(self) -> tuple[object, ...]:
        return SkewBCHCode, (self.sigma, self._distance, self._alpha, self._offset)


def decoder_of(code: SkewBCHCode[E]) -> Decoder[E]:
    return code._decoder
