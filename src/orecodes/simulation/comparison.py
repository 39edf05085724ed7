"""Times codes on their backends, checking every answer."""

import random
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from orecodes.codecs.block import BlockCodec
from orecodes.codes.bch import SkewBCHCode
from orecodes.codes.protocol import Code
from orecodes.fields.finite import FiniteField
from orecodes.fields.rational import RationalFunction, RationalFunctionField
from orecodes.limits import MAX_TABLE_FIELD_ORDER
from orecodes.protocols import E
from orecodes.simulation.counts import wilson_interval

T = TypeVar("T")
Words = list[list[Any]]

_ARRAY_SYMBOLS = 160_000


class WrongAnswerError(Exception):
    """A decoder returned something other than what was sent."""


@dataclass(frozen=True)
class Measurement:
    """Times are in seconds, and for one word except `build`. None means "does not apply"."""

    name: str
    field: str
    backend: str
    length: int
    dimension: int
    words: int
    build: float
    encode: float
    decode_auto: float
    decode_sugiyama: float | None = None
    key_equation_failure_rate: float | None = None
    key_equation_failure_interval: tuple[float, float] | None = None


def compare(name: str, build: Callable[[], Code[Any]], words: int, seed: int) -> list[Measurement]:
    """Measure a code on every backend that its field has, all on the same words."""
    code, built = _timed(build)
    field, rng = code.field, random.Random(seed)
    messages = [[field.random_element(rng) for _ in range(code.dimension)] for _ in range(words)]
    errors = [list(code.random_error(code.radius, rng=rng)) for _ in range(words)]
    first, sent = _measure(name, code, built, messages, errors)
    if isinstance(field, FiniteField) and field.order <= MAX_TABLE_FIELD_ORDER:
        return [first, _measure_arrays(name, code, field, messages, sent, errors)]
    if not isinstance(field, RationalFunctionField) or field.backend != "nmod":
        return [first]

    other = RationalFunctionField(field.base, backend="fq")
    twin, built = _timed(lambda: _moved(code, other))
    second, twin_sent = _measure(
        name, twin, built, _mapped(other, messages), _mapped(other, errors)
    )
    same_failures = first.key_equation_failure_rate == second.key_equation_failure_rate
    _confirm(name, "the two backends", same_failures and _mapped(other, sent) == twin_sent)
    return [first, second]


def _moved(value: Any, field: RationalFunctionField) -> Any:
    """A code, or one of the arguments that rebuild it, on the other backend."""
    match value:
        case RationalFunction():
            return field(value)
        case RationalFunctionField():
            return field
        case tuple():
            return tuple(_moved(part, field) for part in value)
        case int():
            return value
    build, arguments = value.__reduce__()
    return build(*_moved(arguments, field))


def _measure(
    name: str, code: Code[E], built: float, messages: list[list[E]], errors: list[list[E]]
) -> tuple[Measurement, list[list[E]]]:
    count, field = len(messages), code.field
    _, first = _timed(lambda: code.encode(messages[0]))
    sent, encoding = _timed(lambda: [list(code.encode(message)) for message in messages])
    received = _with_errors(sent, errors)
    _, preparing = _timed(lambda: code.decode(received[0]))
    auto, auto_time = _timed(lambda: [code.decode(word) for word in received])
    _confirm(name, "method auto", [list(r.message) for r in auto] == messages)
    published_time = rate = None
    if isinstance(code, SkewBCHCode):
        published, seconds = _timed(lambda: [code.decode(w, method="sugiyama") for w in received])
        _confirm(name, "method sugiyama", [list(r.message) for r in published] == messages)
        published_time = seconds / count
        rate = sum(code.explain(word).key_equation_failed for word in received) / count
    backend = "elements"
    if isinstance(field, RationalFunctionField):
        backend = "nmod_poly" if field.backend == "nmod" else "fq_default_poly"
    return Measurement(
        name,
        str(field),
        backend,
        code.length,
        code.dimension,
        count,
        build=built + first + preparing,
        encode=encoding / count,
        decode_auto=auto_time / count,
        decode_sugiyama=published_time,
        key_equation_failure_rate=rate,
        key_equation_failure_interval=None if rate is None else wilson_interval(rate, count),
    ), sent


def _measure_arrays(
    name: str, code: Code[Any], field: FiniteField, messages: Words, sent: Words, errors: Words
) -> Measurement:
    copies = -(-_ARRAY_SYMBOLS // (len(messages) * code.length))
    message_rows, sent_rows, received_rows = (
        np.tile(_mapped(field.to_int, words), (copies, 1))
        for words in (messages, sent, _with_errors(sent, errors))
    )
    codec, built = _timed(lambda: BlockCodec(code))
    _, preparing = _timed(lambda: (codec.encode(message_rows[:1]), codec.decode(received_rows[:1])))
    encoded, encoding = _timed(lambda: codec.encode(message_rows))
    result, decoding = _timed(lambda: codec.decode(received_rows))
    right = (result.message == message_rows).all() and (encoded == sent_rows).all()
    _confirm(name, "arrays", bool(right and result.ok.all()))
    count = len(message_rows)
    return Measurement(
        name,
        str(field),
        "arrays",
        code.length,
        code.dimension,
        count,
        build=built + preparing,
        encode=encoding / count,
        decode_auto=decoding / count,
    )


def _with_errors(sent: list[list[E]], errors: list[list[E]]) -> list[list[E]]:
    return [[c + e for c, e in zip(word, error)] for word, error in zip(sent, errors)]


def _mapped(convert: Callable[[Any], T], table: Iterable[Iterable[Any]]) -> list[list[T]]:
    return [[convert(symbol) for symbol in row] for row in table]


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def _confirm(name: str, what: str, right: bool) -> None:
    if not right:
        raise WrongAnswerError(f"{name}: {what} gave a wrong answer")
