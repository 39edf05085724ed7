"""Substitutes (a t + b)/(c t + d) for t in a rational function."""

from orecodes.fields.rational.field import RationalFunctionField
from orecodes.fields.rational.function import RationalFunction
from orecodes.fields.rational.polynomials import Polynomial
from orecodes.fields.rational.projective import Homography


class Substitution:
    def __init__(self, field: RationalFunctionField, matrix: Homography) -> None:
        a, b, c, d = matrix.a, matrix.b, matrix.c, matrix.d
        # With c != 0 the image is a/c + (b - a d/c)/(c t + d): two affine maps and an inversion.
        outer = [a / c, b - a * d / c] if c else [b / d, a / d]
        self._outer = field.from_coefficients(outer)._top
        self._inner = field.from_coefficients([d, c])._top if c else None

    def __call__(self, value: RationalFunction) -> RationalFunction:
        top, bottom = (self._cleared(part, value.degree) for part in (value._top, value._bottom))
        return value.field._coprime(top, bottom)

    def _cleared(self, polynomial: Polynomial, degree: int) -> Polynomial:
        """The image times (c t + d)^degree, which keeps coprime polynomials coprime."""
        composed = polynomial.compose(self._outer)
        return composed if self._inner is None else composed.reverse(degree).compose(self._inner)
