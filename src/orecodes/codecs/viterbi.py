"""The baseline that the paper measures itself against."""

import numpy as np

from orecodes.codecs.codec import CodecResult, restore
from orecodes.codecs.terminated import TerminatedCodec
from orecodes.codes.cyclic import SkewCyclicCode
from orecodes.convolutional.code import ConvolutionalCode, trellis_of
from orecodes.fields.arrays import Labels, Mask
from orecodes.fields.rational import RationalFunction
from orecodes.limits import MAX_VITERBI_BRANCHES, MAX_VITERBI_DECISIONS

_COSTS_AT_ONCE = 2**20
_FORBIDDEN = np.int64(2**40)


class ViterbiCodec(TerminatedCodec):
    """Hard-decision Viterbi decoding, for codes with a small trellis.

    It returns a nearest codeword however far that is, so `ok` is always true. Its encoder is
    that of `StreamCodec`.

    >>> from orecodes import GF, RationalFunctionField
    >>> L = RationalFunctionField(GF(2))
    >>> codec = ViterbiCodec(ConvolutionalCode.from_generator(L, [[L("1+t^2"), L("1+t+t^2")]]))
    >>> received = codec.encode([[1], [0], [1], [1]])
    >>> received[2] ^= 1
    >>> codec.decode(received).message.tolist()
    [[1], [0], [1], [1]]
    """

    def __init__(self, code: ConvolutionalCode | SkewCyclicCode[RationalFunction]) -> None:
        structure = code if isinstance(code, ConvolutionalCode) else ConvolutionalCode(code)
        self._trellis = trellis_of(structure, MAX_VITERBI_BRANCHES)
        self._outputs = [self._trellis.outputs(lane) for lane in range(structure.length)]
        super().__init__(structure)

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
        message = inputs[:rows, None] // order ** np.arange(self.dimension) % order
        message = message.astype(stream.dtype)
        return CodecResult(message, self._encoder(message), np.ones(rows, np.bool_))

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
        return f"ViterbiCodec({self._structure!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return restore, (ViterbiCodec, self._structure)
