"""Skew BCH convolutional codes on arrays: a row is one time step, a column is one lane."""

from math import ceil, log2

import numpy as np

from orecodes.capabilities import capabilities_of
from orecodes.codecs.codec import CodecResult, restore
from orecodes.codecs.stream.bursts.decoder import BurstDecoder
from orecodes.codecs.stream.bursts.splitting import Corrector
from orecodes.codecs.terminated import TerminatedCodec
from orecodes.codes.bch import SkewBCHCode
from orecodes.convolutional.code import ConvolutionalCode
from orecodes.fields.arrays import Labels, Mask, label_arithmetic
from orecodes.fields.arrays.sequences import Filter, taps_of
from orecodes.fields.rational import RationalFunction, RationalFunctionField
from orecodes.validation import check_type, describe

# Noise must not pass for a quiet gap: this many bits of syndrome have to be zero in a row.
_QUIET_BITS = 24


class StreamCodec(TerminatedCodec):
    """Corrects failed lanes, and any number of bursts that are `guard` clean steps apart.

    A burst may be of any length. It is corrected if whole lanes and whole time steps cover it
    at a cost below the code's distance: 2 for each wrong one, and 1 for each erased one.

    >>> from orecodes import GF, Mobius
    >>> sigma = Mobius.of_order(RationalFunctionField(GF(256)), 15)
    >>> codec = StreamCodec(SkewBCHCode(sigma, distance=5))
    >>> message = np.arange(1100).reshape(100, 11) % 256
    >>> received = codec.encode(message)
    >>> received[:40, [2, 9]] = 0
    >>> received[40 + codec.guard] ^= 7
    >>> bool((codec.decode(received).message == message).all())
    True
    """

    def __init__(self, code: SkewBCHCode[RationalFunction]) -> None:
        field = check_type("code", code, SkewBCHCode).field
        if not isinstance(field, RationalFunctionField):
            raise TypeError(
                f"code must be over a field F_q(t), got {describe(code)}; "
                "BlockCodec takes codes over F_q"
            )
        if next(capabilities_of(code.sigma).reductions(), None) is None:
            raise TypeError(
                "the code's sigma must offer residue fields, as a Mobius map does, "
                f"got {describe(code.sigma)}"
            )
        arithmetic = label_arithmetic(field.base)
        structure = ConvolutionalCode(code)
        super().__init__(structure)
        self._code = code
        checks = Filter(arithmetic, taps_of(structure.check_matrix).transpose(0, 2, 1))
        self._inverse = Filter(arithmetic, taps_of(structure.right_inverse))
        quiet = ceil(_QUIET_BITS / ((code.distance - 1) * log2(field.base.order)))
        reach = max(max(code.radius, 1) * checks.memory, quiet)
        self._guard = reach + checks.memory
        self._corrector = Corrector(arithmetic, checks, BurstDecoder(code, structure), reach)

    @property
    def guard(self) -> int:
        """The clean steps needed between two bursts for each to have its own budget."""
        return self._guard

    def _decode(self, stream: Labels, mask: Mask | None) -> CodecResult:
        doubted = self._corrector.correct(stream, mask)
        message, rows = self._inverse(stream), len(stream) - self.memory
        ok = np.ones(len(message), np.bool_)
        for start, stop in doubted:
            ok[start : stop + self._inverse.memory] = False
        if message[rows:][ok[rows:]].any():
            # A codeword, but of a longer message: the end was damaged beyond the budget.
            ok[max(rows - self._guard, 0) :] = False
        if not ok.all():
            message[~ok] = 0
        return CodecResult(message[:rows], stream, ok[:rows])

    def __repr__(self) -> str:
        return f"StreamCodec({self._code!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return restore, (StreamCodec, self._code)
