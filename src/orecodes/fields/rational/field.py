"""F_q(t): rational functions, always in lowest terms with a monic denominator."""

import random
from collections.abc import Iterable, Sequence
from typing import Literal, final

from orecodes.fields.element import Element
from orecodes.fields.finite import FiniteField, FiniteFieldElement, check_rng, element_at, label_of
from orecodes.fields.interning import Interned
from orecodes.fields.rational.polynomials import WORD_LIMIT, Polynomial, Polynomials, lcm
from orecodes.fields.rational.text import read_rational
from orecodes.limits import MAX_DEGREE_IN_T, MAX_POLYNOMIAL_BITS, ROOM_FOR_ARITHMETIC
from orecodes.notation.printing import fraction_text, polynomial_text
from orecodes.validation import as_integer, check_choice, check_sequence, check_type, describe


class RationalFunction(Element):
    """An immutable element of a `RationalFunctionField`.

    >>> from orecodes import GF
    >>> t = RationalFunctionField(GF(5)).gen
    >>> (t**2 - 1) / (2 * t**2 + 2 * t)
    <(3*t + 2)/t in GF(5)(t)>
    """

    __slots__ = ("_bottom", "_top")
    _field: "RationalFunctionField"

    def __init__(self, field: "RationalFunctionField", top: Polynomial, bottom: Polynomial) -> None:
        self._field, self._top, self._bottom = field, top, bottom

    @property
    def field(self) -> "RationalFunctionField":
        return self._field

    @property
    def numerator(self) -> tuple[FiniteFieldElement, ...]:
        """The numerator's coefficients, lowest first."""
        return self._field._coefficients(self._top)

    @property
    def denominator(self) -> tuple[FiniteFieldElement, ...]:
        """The monic denominator's coefficients, lowest first."""
        return self._field._coefficients(self._bottom)

    @property
    def degree(self) -> int:
        """The larger of the degrees of numerator and denominator."""
        return max(self._top.degree(), self._bottom.degree())

    def is_zero(self) -> bool:
        return self._top.is_zero()

    def _add(self, other: "RationalFunction") -> "RationalFunction":
        if self._top.is_zero() or other._top.is_zero():
            return other if self._top.is_zero() else self
        product, shared = self._field._ring.product, self._bottom.gcd(other._bottom)
        mine, theirs = self._bottom // shared, other._bottom // shared
        # Only what the denominators share can cancel.
        top, shared = _cancel(product(self._top, theirs) + product(other._top, mine), shared)
        return self._result(top, mine * theirs * shared)

    def _multiply(self, other: "RationalFunction") -> "RationalFunction":
        if other._bottom.is_one() and other._top.is_one():
            return self
        product = self._field._ring.product
        my_top, their_bottom = _cancel(self._top, other._bottom)
        their_top, my_bottom = _cancel(other._top, self._bottom)
        return self._result(product(my_top, their_top), product(my_bottom, their_bottom))

    def _result(self, top: Polynomial, bottom: Polynomial) -> "RationalFunction":
        limit = ROOM_FOR_ARITHMETIC * self._field._max_degree
        _check_degree("the result", max(top.degree(), bottom.degree()), limit)
        return RationalFunction(self._field, top, bottom)

    def __neg__(self) -> "RationalFunction":
        return RationalFunction(self._field, -self._top, self._bottom)

    def _inverse(self) -> "RationalFunction":
        return self._field._coprime(self._bottom, self._top)

    def _power(self, exponent: int) -> "RationalFunction":
        if self.degree == 0:
            return self._field(self.numerator[0] ** exponent)
        _check_degree("the power", self.degree * exponent, self._field._max_degree)
        return RationalFunction(
            self._field, _raise(self._top, exponent), _raise(self._bottom, exponent)
        )

    def _from_integer(self, number: int) -> "RationalFunction":
        return self._field(number)

    def _labels(self) -> tuple[list[int], list[int]]:
        ring = self._field._ring
        return ring.labels(self._top), ring.labels(self._bottom)

    def __eq__(self, other: object, /) -> bool:
        if isinstance(other, RationalFunction):
            same_field = other in self._field
            return same_field and self._top == other._top and self._bottom == other._bottom
        if (number := as_integer(other)) is None:
            return NotImplemented
        return self.degree == 0 and (self.numerator or (0,))[0] == number

    def __hash__(self) -> int:
        top, bottom = self._labels()
        return hash(sum(top) if self.degree == 0 else (tuple(top), tuple(bottom)))

    def __str__(self) -> str:
        base, (top, bottom) = self._field.base, self._labels()
        names = {label: str(element_at(base, label)) for label in {*top, *bottom}}
        return fraction_text(*(polynomial_text([names[c] for c in p], "t") for p in (top, bottom)))

    def __reduce__(self) -> tuple[object, ...]:
        return RationalFunctionField._from_labels, (self._field, *self._labels())


def _cancel(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    if bottom.is_one() or (shared := top.gcd(bottom)).is_one():
        return top, bottom
    return top // shared, bottom // shared


def _raise(polynomial: Polynomial, exponent: int) -> Polynomial:
    """A power. FLINT takes seconds over that of a monomial, which is only a shift."""
    degree = polynomial.degree()
    mirrored = polynomial.reverse(degree)
    if mirrored.degree() == 0:
        return (mirrored**exponent).left_shift(degree * exponent)
    return polynomial**exponent


def _check_degree(what: str, degree: int, limit: int) -> None:
    if degree > limit:
        raise ValueError(f"{what} must have degree at most {limit} in t, got {describe(degree)}")


Constant = FiniteFieldElement | int | str


@final
class RationalFunctionField:
    """The field F_q(t), over which skew codes are convolutional.

    `backend` names FLINT's polynomial type: "nmod" for a word-size prime field, "fq" for any
    field, "auto" for the faster. The two backends count as different fields.

    >>> from orecodes import GF
    >>> L = RationalFunctionField(GF(8))
    >>> L("(t + a)/t^2") == L.from_coefficients([L.base.gen, 1], denominator=[0, 0, 1])
    True
    """

    _instances: Interned["RationalFunctionField"] = Interned()
    _ring: Polynomials
    _max_degree: int
    _backend: Literal["nmod", "fq"]

    def __new__(
        cls, base: FiniteField, backend: Literal["auto", "nmod", "fq"] = "auto"
    ) -> "RationalFunctionField":
        check_type("base", base, FiniteField)
        check_choice("backend", backend, ("auto", "nmod", "fq"))
        fits_nmod = base.degree == 1 and base.order < WORD_LIMIT
        if backend == "nmod" and not fits_nmod:
            raise ValueError(f"backend 'nmod' needs a prime field below 2^64, got {base}")
        on_nmod = fits_nmod and backend != "fq"

        def build() -> RationalFunctionField:
            field = object.__new__(cls)
            field._ring, field._backend = Polynomials(base, on_nmod), "nmod" if on_nmod else "fq"
            bits = (base.order - 1).bit_length()
            field._max_degree = min(MAX_DEGREE_IN_T, MAX_POLYNOMIAL_BITS // bits)
            return field

        # By identity, since equal bases may differ in the names that they read.
        return cls._instances.get((id(base), on_nmod), build)

    @property
    def base(self) -> FiniteField:
        return self._ring.base

    @property
    def backend(self) -> Literal["nmod", "fq"]:
        return self._backend

    @property
    def zero(self) -> RationalFunction:
        return from_polynomial(self, self._ring.zero)

    @property
    def one(self) -> RationalFunction:
        return from_polynomial(self, self._ring.one)

    @property
    def gen(self) -> RationalFunction:
        """The variable `t`."""
        return from_polynomial(self, self._ring.gen)

    def __call__(self, value: RationalFunction | Constant, /) -> RationalFunction:
        """The element for some text, a constant, or a function over the same base field."""
        if isinstance(value, str):
            return read_rational(value, self.base, self._from_labels, self._max_degree)
        if isinstance(value, RationalFunction) and value._field.base == self.base:
            return value if value._field is self else self._from_labels(*value._labels())
        if value not in self.base and as_integer(value) is None:
            raise TypeError(
                f"value must be text, an integer, or an element of {self!r} or of its base, "
                f"got {describe(value)}"
            )
        return self._from_labels(self._read_labels("value", [value]))

    def from_coefficients(
        self, coefficients: Iterable[Constant], denominator: Iterable[Constant] | None = None
    ) -> RationalFunction:
        """A polynomial, or a quotient of two, from coefficients listed lowest first."""
        top = self._read_labels("coefficients", coefficients)
        bottom = [1] if denominator is None else self._read_labels("denominator", denominator)
        if not any(bottom):
            raise ZeroDivisionError("denominator must not be zero")
        return self._from_labels(top, bottom)

    def random_element(self, rng: random.Random, /) -> RationalFunction:
        """A quotient of random polynomials of degrees at most 2 and 1."""
        labels = [check_rng(rng).randrange(self.base.order) for _ in range(5)]
        return self._from_labels(labels[:3], labels[3:] if any(labels[3:]) else [1])

    def _read_labels(self, name: str, values: Iterable[object]) -> list[int]:
        coefficients = check_sequence(name, values)
        _check_degree(name, len(coefficients) - 1, self._max_degree)
        return [label_of(self.base(value)) for value in coefficients]  # type: ignore[arg-type]

    def _from_labels(self, top: Sequence[int], bottom: Sequence[int] = (1,)) -> RationalFunction:
        return self._coprime(*_cancel(self._ring.from_labels(top), self._ring.from_labels(bottom)))

    def _coefficients(self, polynomial: Polynomial) -> tuple[FiniteFieldElement, ...]:
        return tuple(element_at(self.base, label) for label in self._ring.labels(polynomial))

    def _fraction(self, top: Polynomial, bottom: Polynomial) -> RationalFunction:
        """The quotient, for a monic denominator."""
        return RationalFunction(self, *_cancel(top, bottom))

    def _coprime(self, top: Polynomial, bottom: Polynomial) -> RationalFunction:
        scale = ~bottom.leading_coefficient()
        return RationalFunction(self, top * scale, bottom * scale)

    def __contains__(self, value: object, /) -> bool:
        return isinstance(value, RationalFunction) and (
            value._field is self or value._field == self
        )

    def __eq__(self, other: object, /) -> bool:
        return self is other or (
            isinstance(other, RationalFunctionField) and self.__reduce__() == other.__reduce__()
        )

    def __hash__(self) -> int:
        return hash((self.base, self._backend))

    def __str__(self) -> str:
        return f"{self.base}(t)"

    def __repr__(self) -> str:
        return f"RationalFunctionField({self.base!r}, backend={self._backend!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.base, self._backend)


# What other packages may use besides the public members. None of it checks its arguments.


def polynomials_of(field: RationalFunctionField) -> Polynomials:
    return field._ring


def from_polynomial(field: RationalFunctionField, top: Polynomial) -> RationalFunction:
    return RationalFunction(field, top, field._ring.one)


def numerator_of(value: RationalFunction) -> Polynomial:
    return value._top


def common_denominator(
    field: RationalFunctionField, values: Sequence[RationalFunction]
) -> tuple[list[Polynomial], Polynomial]:
    """The numerators over the least common denominator, and that denominator."""
    ring = field._ring
    common = lcm([ring.one, *(value._bottom for value in values)])
    tops = [
        v._top if v._bottom == common else ring.product(v._top, common // v._bottom) for v in values
    ]
    return tops, common
