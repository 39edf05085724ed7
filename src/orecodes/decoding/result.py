"""What `decode` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic

from orecodes.linalg import nonzero_positions
from orecodes.protocols import E
from orecodes.skew.polynomial import SkewPolynomial
from orecodes.skew.unchecked import padded, polynomial


@dataclass(frozen=True)
class DecodeResult(Generic[E]):
    """A decoded word. `error` is the received word minus `codeword`.

    An erased position that held no field element counts as having held zero.
    """

    codeword: tuple[E, ...]
    error: tuple[E, ...]
    _generator: SkewPolynomial[E] = field(repr=False)

    @cached_property
    def message(self) -> tuple[E, ...]:
        """What was encoded. It costs a division, which is made on first use."""
        generator = self._generator
        quotient, _ = polynomial(generator.ring, self.codeword).right_divmod(generator)
        return tuple(padded(quotient, len(self.codeword) - generator.degree))

    @property
    def error_positions(self) -> tuple[int, ...]:
        """Where `error` is nonzero, erased positions included."""
        return tuple(nonzero_positions(self.error))
