"""The codes made from a code. Each has a check matrix of the same shape, and so decodes too."""

from collections.abc import Iterable, Sequence
from typing import SupportsIndex

from typing_extensions import override

from orecodes.codes.decodable import DecodableCode, check_matrix_size
from orecodes.codes.encoders import Encoder, Evaluation, Puncturing, Systematic
from orecodes.codes.protocol import Code
from orecodes.decoding.check_matrix import CheckMatrix
from orecodes.protocols import E, F_co
from orecodes.validation import check_positions


class MDSCode(DecodableCode[E, F_co]):
    """A whole `Code`. Two are equal if they were built alike."""

    def dual(self) -> Code[E, F_co]:
        """The words orthogonal to this code. Its generator matrix is this code's check matrix."""
        check_matrix_size("the dual's check matrix", self._dimension, self._length)
        return DualCode(self)

    def systematic(self) -> Code[E, F_co]:
        """The same words, with the message in the first k symbols."""
        return self.shorten(())

    def shorten(self, positions: Iterable[SupportsIndex]) -> Code[E, F_co]:
        """The codewords that are zero at these positions, without them. It is systematic."""
        return ShortenedCode(self, self._fewer_than(self._dimension, "dimension", positions))

    def puncture(self, positions: Iterable[SupportsIndex]) -> Code[E, F_co]:
        """Every codeword, without these positions. Each message keeps its codeword."""
        return PuncturedCode(self, self._fewer_than(self.distance - 1, "redundancy", positions))

    def _fewer_than(
        self, limit: int, name: str, positions: Iterable[SupportsIndex]
    ) -> tuple[int, ...]:
        chosen = check_positions("positions", positions, self._length)
        if len(chosen) >= limit:
            raise ValueError(
                f"positions must be fewer than the code's {name}, {limit}, got {len(chosen)}"
            )
        return tuple(chosen)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MDSCode) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.sigma, self._length, self._dimension))

    def __repr__(self) -> str:
        size = f"[{self._length}, {self._dimension}, {self.distance}]"
        return f"<{type(self).__name__} {size} over {self._ring}>"


class DerivedCode(MDSCode[E, F_co]):
    def __init__(self, parent: MDSCode[E, F_co], length: int, dimension: int) -> None:
        super().__init__(parent.ring, length, dimension)
        self._parent, self._metric = parent, parent.metric


class ShortenedCode(DerivedCode[E, F_co]):
    """What `shorten` returns, and `systematic`, which shortens by nothing."""

    def __init__(self, parent: MDSCode[E, F_co], positions: tuple[int, ...]) -> None:
        super().__init__(parent, parent.length - len(positions), parent.dimension - len(positions))
        self._positions = positions

    @override
    def _make_checks(self) -> CheckMatrix[E]:
        whole = self._parent._checks
        return whole.columns(whole.other_positions(self._positions)) if self._positions else whole

    @override
    def _make_encoder(self) -> Encoder[E]:
        return Systematic(self._checks)

    @override
    def systematic(self) -> Code[E, F_co]:
        return self

    def __repr__(self) -> str:
        return super().__repr__() if self._positions else f"{self._parent!r}.systematic()"

    def __reduce__(self) -> tuple[object, ...]:
        return ShortenedCode, (self._parent, self._positions)


class PuncturedCode(DerivedCode[E, F_co]):
    """What `puncture` returns."""

    def __init__(self, parent: MDSCode[E, F_co], positions: tuple[int, ...]) -> None:
        super().__init__(parent, parent.length - len(positions), parent.dimension)
        self._positions = positions

    @override
    def _make_checks(self) -> CheckMatrix[E]:
        return self._parent._checks.punctured(self._positions)

    @override
    def _make_encoder(self) -> Encoder[E]:
        whole = self._parent._make_encoder()
        return (
            Puncturing(whole, self._parent._checks, self._positions) if self._positions else whole
        )

    def __reduce__(self) -> tuple[object, ...]:
        return PuncturedCode, (self._parent, self._positions)


class DualCode(DerivedCode[E, F_co]):
    """What `dual` returns, where the dual is of no family with a name of its own."""

    def __init__(self, parent: MDSCode[E, F_co]) -> None:
        super().__init__(parent, parent.length, parent.length - parent.dimension)

    @override
    def _make_checks(self) -> CheckMatrix[E]:
        return self._parent._checks.dual()

    @override
    def _make_encoder(self) -> Encoder[E]:
        return Evaluation(self._parent._checks)

    @override
    def _generator_rows(self) -> Iterable[Sequence[E]]:
        return self._parent._check_rows()

    @override
    def dual(self) -> Code[E, F_co]:
        return self._parent

    def __reduce__(self) -> tuple[object, ...]:
        return DualCode, (self._parent,)
