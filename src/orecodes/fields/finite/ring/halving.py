"""The reduced norm for a sigma of even order, from two norms for its square.

With y = x^2, the even and odd parts of f and of x f are a 2 by 2 matrix over L[y; sigma^2].
Euclid makes it triangular, and the norm of f is the product of the norms on the diagonal.
"""

from collections.abc import Sequence
from itertools import zip_longest
from typing import TypeVar, cast

from orecodes.fields.finite.field import FiniteField, FiniteFieldElement, frobenius_power
from orecodes.fields.frobenius import Frobenius
from orecodes.linalg import trim

T = TypeVar("T", bound=FiniteFieldElement)


def norm_by_halving(field: FiniteField, power: int, f: Sequence[T]) -> list[T]:
    in_y, in_z = Frobenius(field, 2 * power).capabilities, Frobenius(field, 0).capabilities
    rows = [list[FiniteFieldElement](f), [field.zero, *(frobenius_power(c, power) for c in f)]]
    (even, odd), (next_even, next_odd) = ((trim(row[::2]), trim(row[1::2])) for row in rows)
    while next_even:
        if len(even) >= len(next_even):
            quotient, even = in_y.right_divmod(even, next_even)
            multiple = in_y.multiply(quotient, next_odd) if next_odd else []
            odd = [a - b for a, b in zip_longest(odd, multiple, fillvalue=field.zero)]
        even, odd, next_even, next_odd = next_even, next_odd, trim(even), trim(odd)
    return cast(list[T], in_z.multiply(in_y.reduced_norm(even), in_y.reduced_norm(next_odd)))
