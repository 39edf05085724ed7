"""What the encoder adds to the parity checks: how a stream ends."""

import numpy as np

from orecodes.convolutional.code import ConvolutionalCode
from orecodes.fields.arrays import Labels
from orecodes.fields.arrays.sequences import taps_of


def termination_checks(code: ConvolutionalCode) -> Labels:
    """Entry [s, lane, c] is the weight, in check c, of step s of the last few steps of a stream.

    An input whose Forney index is below the memory could go on for the difference and still
    give a codeword of this length. Each check says that one such message symbol is zero. There
    are none if the indices are equal.
    """
    inputs = [
        (column, late)
        for column, index in enumerate(code.forney_indices)
        for late in range(code.memory - index)
    ]
    if not inputs:
        return np.zeros((0, code.length, 0), np.int64)
    inverse = taps_of(code.right_inverse)
    checks = np.zeros((len(inverse) - 1 + code.memory, code.length, len(inputs)), np.int64)
    for check, (column, late) in enumerate(inputs):
        checks[late : late + len(inverse), :, check] = inverse[::-1, :, column]
    return checks
