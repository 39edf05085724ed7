"""Reads skew polynomials from text. The field reads every part that holds no x."""

from bisect import bisect_left
from collections.abc import Callable

from orecodes.errors import NotationError
from orecodes.limits import MAX_DEGREE_IN_T, MAX_DEGREE_IN_X
from orecodes.notation.algebra import Algebra
from orecodes.notation.parser import Node, names_in
from orecodes.protocols import E
from orecodes.skew.polynomial import SkewPolynomial


def read_polynomial(
    text: str, gen: SkewPolynomial[E], read_constant: Callable[[str], SkewPolynomial[E]]
) -> SkewPolynomial[E]:
    return _PolynomialText(text, gen, read_constant).read(
        {"x": MAX_DEGREE_IN_X, "t": MAX_DEGREE_IN_T}
    )


class _PolynomialText(Algebra[SkewPolynomial[E]]):
    def __init__(
        self, text: str, gen: SkewPolynomial[E], read_constant: Callable[[str], SkewPolynomial[E]]
    ) -> None:
        super().__init__(text, {"x": gen}, gen.ring)
        self._read_constant: Callable[[str], SkewPolynomial[E]] = read_constant
        self._xs = [start for name, start in names_in(text) if name == "x"]

    def read_whole(self, node: Node) -> SkewPolynomial[E] | None:
        if bisect_left(self._xs, node.start) < bisect_left(self._xs, node.stop):
            return None
        try:
            return self._read_constant(self.text[node.start : node.stop])
        except NotationError as error:
            raise NotationError(error.reason, self.text, node.start + error.offset) from None

    def divide(self, dividend: SkewPolynomial[E], divisor: SkewPolynomial[E]) -> SkewPolynomial[E]:
        if dividend.degree > 0 or divisor.degree > 0:
            raise ValueError("only coefficients can be divided: write (1/c)*x or x*(1/c)")
        if divisor.is_zero():
            raise ZeroDivisionError
        return dividend * divisor._left_unit()

    def power(self, base: SkewPolynomial[E], exponent: int) -> SkewPolynomial[E]:
        return base**exponent
