"""The conformance kit for backend authors. Call these from your own tests.

>>> from orecodes import GF, Frobenius
>>> check_field(GF(9))
>>> check_automorphism(Frobenius(GF(9)))
"""

import random
from collections.abc import Callable, Sequence
from itertools import islice, pairwise, product
from typing import Any

from orecodes.capabilities import Capabilities, Reduction, capabilities_of
from orecodes.linalg import row_reduce
from orecodes.protocols import Automorphism, E, Field, FieldElement
from orecodes.validation import check_integer, missing_members

__all__ = ["check_automorphism", "check_field"]

Laws = dict[str, Callable[..., object]]

_LONGEST_ROW = 7
# Beyond it, normal elements and residue fields are too slow to check.
_LARGEST_ORDER = 16


def check_field(field: Field[E], *, samples: int = 30, seed: int = 0) -> None:
    """Raise an AssertionError, naming the law and the elements, if the field breaks a law."""
    _has_members("the field", field, Field)
    _hold({"the field has zero and one": lambda: (field.zero, field.one)})
    zero, one = field.zero, field.one
    _has_members("an element", one, FieldElement)
    _hold({"zero and one differ": lambda: zero != one and zero.is_zero() and not one.is_zero()})
    _hold({"other objects are not in the field": lambda: None not in field and "" not in field})
    elements = _sample(field, samples, seed)
    _hold(
        {
            "random_element depends only on its rng": lambda: (
                elements == _sample(field, samples, seed)
            )
        }
    )
    laws: Laws = {
        "results are in the field": lambda a, b, c: all(
            v in field for v in (a, a + b, a - b, a * b, -a)
        ),
        "a is zero exactly when a == zero": lambda a, b, c: a.is_zero() == (a == zero),
        "a == b exactly when a - b is zero": lambda a, b, c: (a == b) == (a - b).is_zero(),
        "zero is neutral": lambda a, b, c: a + zero == a and (a * zero).is_zero(),
        "one is neutral": lambda a, b, c: a * one == a,
        "addition is commutative": lambda a, b, c: a + b == b + a,
        "addition is associative": lambda a, b, c: (a + b) + c == a + (b + c),
        "negation inverts addition": lambda a, b, c: (a + -a).is_zero(),
        "subtraction undoes addition": lambda a, b, c: (a - b) + b == a,
        "multiplication is commutative": lambda a, b, c: a * b == b * a,
        "multiplication is associative": lambda a, b, c: (a * b) * c == a * (b * c),
        "multiplication distributes": lambda a, b, c: a * (b + c) == a * b + a * c,
        "there are no zero divisors": lambda a, b, c: (a * b).is_zero() == (a == zero or b == zero),
        "division undoes multiplication": lambda a, b, c: (
            b == zero or (a / b) * b == a == a * b / b
        ),
        "quotients are in the field": lambda a, b, c: b == zero or a / b in field,
    }
    special = [zero, one, elements[0]]
    for triple in [*product(special, repeat=3), *zip(elements, elements[1:], elements[2:])]:
        _hold(laws, *triple)
    _hold(
        {"operations leave operands unchanged": lambda: elements == _sample(field, samples, seed)}
    )


def check_automorphism(sigma: Automorphism[E], *, samples: int = 30, seed: int = 0) -> None:
    """The same for an automorphism, its stated order, and any capabilities that it offers."""
    _has_members("sigma", sigma, Automorphism)
    _has_members("sigma's field", sigma.field, Field)
    _hold({"sigma has a positive order": lambda: sigma.order >= 1})
    field, order, rng = sigma.field, sigma.order, random.Random(seed)
    elements = _sample(field, samples, seed)
    laws: Laws = {
        "images are in the field": lambda a, b, k: sigma(a, k) in field,
        "sigma fixes one": lambda a, b, k: sigma(field.one, k) == field.one,
        "sigma is additive": lambda a, b, k: sigma(a + b, k) == sigma(a, k) + sigma(b, k),
        "sigma is multiplicative": lambda a, b, k: sigma(a * b, k) == sigma(a, k) * sigma(b, k),
        "power 0 is the identity, and 1 the default": lambda a, b, k: (
            sigma(sigma(a, 0)) == sigma(a, 1)
        ),
        "powers compose": lambda a, b, k: sigma(sigma(a, k)) == sigma(a, k + 1),
        "negative powers invert": lambda a, b, k: sigma(sigma(a, k), -k) == a,
        "power `order` is the identity": lambda a, b, k: sigma(sigma(a, order - 1)) == a,
    }
    powers = [1, 0, -1, order, *(rng.randint(-2 * order, 2 * order) for _ in elements)]
    for a, b, power in zip([*elements, field.zero], [*elements[1:], field.one, field.one], powers):
        _hold(laws, a, b, power)
    # In a tiny field a few samples may all lie in a subfield by chance.
    witnesses = _sample(field, max(samples, 100), seed)
    for divisor in (d for d in range(1, order // 2 + 1) if order % d == 0):
        if all(sigma(a, divisor) == a for a in witnesses):
            raise AssertionError(
                f"broken law: `order` is the least; power {divisor} fixes {elements!r}"
            )
    _check_capabilities(sigma, [*(a for a in elements if not a.is_zero()), field.one], rng)


def _check_capabilities(sigma: Automorphism[E], nonzero: Sequence[E], rng: random.Random) -> None:
    offered, default, zero = capabilities_of(sigma), Capabilities(sigma), sigma.field.zero

    laws: Laws = {
        "`capabilities` is an instance of Capabilities": lambda: isinstance(
            getattr(sigma, "capabilities", offered), Capabilities
        ),
        "normal candidates are in the field": lambda: all(
            c in sigma.field for c in islice(offered.normal_candidates(), 5)
        ),
        "point and representative candidates are in the field": lambda: all(
            c in sigma.field
            for candidates in (offered.point_candidates(), offered.representative_candidates())
            for c in islice(candidates, 5)
        ),
    }
    _hold(laws)

    def row(length: int) -> list[E]:
        return [
            rng.choice(nonzero) if j in (0, length - 1) or rng.random() < 0.8 else zero
            for j in range(length)
        ]

    def agree(name: str, *arguments: object) -> None:
        law = {
            f"the capability {name} equals its default": lambda *a: (
                getattr(offered, name)(*a) == getattr(default, name)(*a)
            )
        }
        _hold(law, *arguments)

    for size in range(1, _LONGEST_ROW + 1):
        short, long, matrix = row(size), row(size + size % 3), [row(size), row(size)]
        agree("dot", row(size - 1), row(size - 1))
        agree("conjugates", rng.choice([zero, *nonzero]), min(size - 1, sigma.order), 3 - size)
        agree("multiply", long, short[: size // 2] + short[-1:])
        agree("right_divmod", long, short)
        agree("left_divmod", long, short)
        agree("extend", long, short, len(long) + size % 4)
        law = "the capability linear_map equals its default"
        _hold(
            {law: lambda m, v: offered.linear_map(m)(v) == default.linear_map(m)(v)}, matrix, short
        )
    if sigma.order <= _LARGEST_ORDER:
        for alpha in (zero, sigma.field.one, nonzero[0], nonzero[0] - sigma(nonzero[0])):
            agree("is_normal", alpha)
        for reduction in islice(offered.reductions(), 2):
            _check_reduction(sigma, reduction, nonzero)


def _check_reduction(
    sigma: Automorphism[E], reduction: Reduction[E, Any], elements: Sequence[E]
) -> None:
    reduce, small = reduction.reduce, reduction.sigma
    check_field(small.field, samples=5)

    def spans(a: E, b: E) -> bool:
        word = [reduce(a), reduce(b), reduce(a + b)]
        rows = reduction.lift_span(word)
        lifted = [[reduce(value) for value in row] for row in rows]
        fixed = all(sigma(value) == value for row in rows for value in row)
        return fixed and len(row_reduce(small.field, [*lifted, word])) == len(
            row_reduce(small.field, lifted)
        )

    laws: Laws = {
        "a reduction keeps the order": lambda a, b: small.order == sigma.order,
        "a reduction is additive": lambda a, b: reduce(a + b) == reduce(a) + reduce(b),
        "a reduction is multiplicative": lambda a, b: reduce(a * b) == reduce(a) * reduce(b),
        "a reduction commutes with sigma": lambda a, b: reduce(sigma(a)) == small(reduce(a)),
        "lift_span gives fixed rows that span the word": spans,
    }
    for a, b in pairwise(elements):
        try:
            reduce(a), reduce(b)
        except ZeroDivisionError:
            continue
        _hold(laws, a, b)


def _has_members(name: str, value: object, protocol: type) -> None:
    if missing := missing_members(value, protocol):
        raise AssertionError(f"broken law: {name} has every member; it lacks {', '.join(missing)}")


def _sample(field: Field[E], count: int, seed: int) -> list[E]:
    rng, size = random.Random(seed), check_integer("samples", count, 3)
    _hold(
        {"random_element gives an element": lambda: field.random_element(random.Random(0)) in field}
    )
    return [field.random_element(rng) for _ in range(size)]


def _hold(laws: Laws, *values: object) -> None:
    """Raised by hand, so that it works under `python -O` too."""
    for name, law in laws.items():
        try:
            holds, cause = law(*values), None
        except Exception as error:
            holds, cause = False, error
        if not holds:
            details = [f"for {values!r}"] * bool(values) + [f"it raised {cause!r}"] * bool(cause)
            raise AssertionError("; ".join([f"broken law: {name}", *details])) from cause
