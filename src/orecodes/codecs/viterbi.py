"""The baseline that the paper measures itself against."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from typing import Self, SupportsIndex

import numpy as np

from orecodes.codecs.codec import CodecResult, restore
from orecodes.codecs.terminated import TerminatedCodec
from orecodes.codes.cyclic import SkewCyclicCode
from orecodes.codes.protocol import Code
from orecodes.convolutional.code import ConvolutionalCode, replaces_given_rows, trellis_of
from orecodes.convolutional.matrices import Entries, Rows, octal_matrix, read_matrix, read_octal
from orecodes.convolutional.registers import RegisterFilter, Registers
from orecodes.fields.arrays import Labels, Mask, label_arithmetic
from orecodes.fields.rational import RationalFunction, RationalFunctionField
from orecodes.limits import MAX_VITERBI_BRANCHES, MAX_VITERBI_DECISIONS
from orecodes.validation import check_type

_COSTS_AT_ONCE = 2**20
_FORBIDDEN = np.int64(2**40)


class ViterbiCodec(TerminatedCodec):
    """Hard-decision Viterbi decoding, for codes with a small trellis.

    It returns a nearest codeword however far that is, so `ok` is always true. Given a code, its
    encoder is that of `StreamCodec`. `from_encoder` and `from_octal` keep the one you give.

    >>> codec = ViterbiCodec.from_octal([[0o7, 0o5]])
    >>> received = codec.encode([[1], [0], [1], [1]])
    >>> received.tolist()
    [[1, 1], [1, 0], [0, 0], [0, 1], [0, 1], [1, 1]]
    >>> received[2] ^= 1
    >>> codec.decode(received).message.tolist()
    [[1], [0], [1], [1]]
    """

    _encoder: RegisterFilter
    _recipe: tuple[Hashable, ...]  # a constructor and its arguments

    def __init__(
        self, code: ConvolutionalCode | Code[RationalFunction] | SkewCyclicCode[RationalFunction]
    ) -> None:
        structure = code if isinstance(code, ConvolutionalCode) else ConvolutionalCode(code)
        self._set_up(structure, Registers(structure.generator_matrix))
        if replaces_given_rows(structure):
            warnings.warn(
                "ViterbiCodec(code) encodes with code.generator_matrix, not with the rows given "
                "to from_generator, so a stream made with those decodes to another message; "
                "ViterbiCodec.from_encoder(field, rows) keeps them",
                stacklevel=2,
            )
            # So that unpickling does not warn again.
            structure = ConvolutionalCode.from_generator(
                structure.field, structure.generator_matrix
            )
        self._recipe = ViterbiCodec, structure
        self._repr = f"ViterbiCodec({structure!r})"

    @classmethod
    def from_encoder(cls, field: RationalFunctionField, rows: Entries) -> Self:
        """The codec whose encoder is exactly these independent, causal rows.

        Each row has a shift register, with the row's common denominator as feedback. A stream
        ends with the `memory` steps that empty the registers.

        >>> from orecodes import GF
        >>> L = RationalFunctionField(GF(2))
        >>> recursive = ViterbiCodec.from_encoder(L, [[1, "(1 + D^2)/(1 + D + D^2)"]])
        >>> recursive.encode([[1], [0]]).tolist()
        [[1, 1], [0, 1], [0, 1], [1, 1]]
        """
        matrix = read_matrix("rows", rows, check_type("field", field, RationalFunctionField))
        codec = cls._from_rows(matrix)
        codec._recipe = cls.from_encoder, field, matrix
        texts = [[str(entry) for entry in row] for row in matrix]
        codec._repr = f"ViterbiCodec.from_encoder({field!r}, {texts})"
        return codec

    @classmethod
    def from_octal(
        cls,
        rows: Iterable[Iterable[SupportsIndex]],
        constraint_lengths: SupportsIndex | Iterable[SupportsIndex] | None = None,
    ) -> Self:
        """The binary codec of MATLAB's `poly2trellis(constraint_lengths, rows)`.

        Write each entry in as many bits as its row's constraint length, by default those of the
        row's largest entry. The leftmost bit is then the tap on the current input.

        >>> ViterbiCodec.from_octal([[0o23, 0o35, 0], [0, 0o5, 0o13]])
        ViterbiCodec.from_octal([[0o23, 0o35, 0o0], [0o0, 0o5, 0o13]], [5, 4])
        """
        taps, lengths = read_octal(rows, constraint_lengths)
        codec = cls._from_rows(octal_matrix(taps, lengths), [length - 1 for length in lengths])
        codec._recipe = cls.from_octal, taps, lengths
        octal = ", ".join(f"[{', '.join(map(oct, row))}]" for row in taps)
        codec._repr = f"ViterbiCodec.from_octal([{octal}], {list(lengths)})"
        return codec

    @classmethod
    def _from_rows(cls, rows: Rows, cells: Sequence[int] | None = None) -> Self:
        codec, code = object.__new__(cls), ConvolutionalCode.from_generator(rows[0][0].field, rows)
        codec._set_up(code, Registers(rows, cells))
        return codec

    def _set_up(self, code: ConvolutionalCode, registers: Registers) -> None:
        self._trellis = trellis_of(code, registers, MAX_VITERBI_BRANCHES)
        self._outputs = [self._trellis.outputs(lane) for lane in range(code.length)]
        super().__init__(code, RegisterFilter(label_arithmetic(code.field.base), registers))

    def _decode(self, stream: Labels, mask: Mask | None) -> CodecResult:
        trellis, rows, order = self._trellis, len(stream) - self.memory, self.field.order
        if len(stream) * trellis.states > MAX_VITERBI_DECISIONS:
            raise ValueError(
                f"received must have at most {MAX_VITERBI_DECISIONS // trellis.states} rows for "
                f"a trellis of {trellis.states} states, got {len(stream)}; send it in frames"
            )
        choices = self._survivors(
            stream, np.zeros(stream.shape, np.bool_) if mask is None else mask
        )
        inputs, state = np.empty(len(stream), np.int64), 0
        for step in reversed(range(len(stream))):
            branch = state, choices[step, state]
            inputs[step], state = trellis.inputs[branch], trellis.sources[branch]
        digits = inputs[:rows, None] // order ** np.arange(self.dimension) % order
        fed, encoder = digits.astype(stream.dtype), self._encoder
        return CodecResult(encoder.message_of(fed), encoder.output_of(fed), np.ones(rows, np.bool_))

    def _survivors(self, stream: Labels, mask: Mask) -> Labels:
        """For each step and state, the branch by which the nearest path enters."""
        trellis, rows = self._trellis, len(stream) - self.memory
        states, fan_in = trellis.sources.shape
        choices = np.empty((len(stream), states), np.min_scalar_type(fan_in - 1))
        firsts, sources = np.arange(states) * fan_in, trellis.sources.astype(np.intp)
        distances = np.where(np.arange(states) == 0, 0, _FORBIDDEN)
        span = max(_COSTS_AT_ONCE // sources.size, 1)
        for start in range(0, len(stream), span):
            symbols, kept = stream[start : start + span], ~mask[start : start + span]
            costs = np.zeros((len(symbols), states, fan_in), np.uint16)
            for lane, outputs in enumerate(self._outputs):
                costs += (outputs != symbols[:, lane, None, None]) & kept[:, lane, None, None]
            for step, cost in enumerate(costs, start):
                totals = distances.take(sources) + cost
                if step >= rows:
                    totals[trellis.inputs != 0] = _FORBIDDEN
                choices[step] = best = totals.argmin(axis=1)
                distances = totals.take(firsts + best)
        return choices

    def __repr__(self) -> str:
        return self._repr

    def __reduce__(self) -> tuple[object, ...]:
        return restore, self._recipe
