"""The best possible erasure decoding of any convolutional code, by elimination within a band."""

from orecodes.codecs.stream.erasures.solver import ErasureSolver, Filled
from orecodes.codecs.stream.erasures.termination import termination_checks

__all__ = ["ErasureSolver", "Filled", "termination_checks"]
