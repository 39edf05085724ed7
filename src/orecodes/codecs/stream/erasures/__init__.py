"""The best possible erasure decoding of any convolutional code, by elimination within a band."""

from orecodes.codecs.stream.erasures.messages import termination_checks, unknown_rows
from orecodes.codecs.stream.erasures.solver import ErasureSolver, Filled

__all__ = ["ErasureSolver", "Filled", "termination_checks", "unknown_rows"]
