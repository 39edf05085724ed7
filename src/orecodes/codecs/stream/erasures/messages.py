"""What the encoder adds to the parity checks: how a stream ends, and which rows it fixes."""

import numpy as np

from orecodes.convolutional.code import ConvolutionalCode
from orecodes.fields.arrays import Labels, Mask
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


def unknown_rows(code: ConvolutionalCode, unknown: Mask) -> Mask:
    """The message rows that a terminated stream's `unknown` entries may leave undetermined.

    If no equation was violated, the right inverse of the filled stream is correct in all other
    rows, even where it reads unknown entries. For the filled stream is off by a codeword on those
    entries. That splits into codewords wherever the checks cannot bridge a gap, and under a
    minimal encoder a codeword on steps a to b has its message on rows a to b - the least index.
    """
    steps = np.flatnonzero(unknown.any(axis=1))
    span = 1 + max(entry.degree for row in code.check_matrix for entry in row)
    rows = np.zeros(len(unknown) - code.memory, np.bool_)
    if len(steps):
        for cluster in np.split(steps, np.flatnonzero(np.diff(steps) >= span) + 1):
            rows[cluster[0] : max(cluster[-1] + 1 - code.forney_indices[0], 0)] = True
    return rows
