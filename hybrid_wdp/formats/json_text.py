"""JSON with exact decimals, and with a line number for any value in it."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from json.encoder import encode_basestring, encode_basestring_ascii
from typing import Any

import numpy as np

from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.money import spell

#: The keys and positions that lead from the top of a document to a value.
Route = tuple[str | int, ...]

_SEPARATOR = re.compile(r"[\s,:]*")
_ALL_BUT_BRACKETS = re.compile(r"""(?:"(?:[^"\\]++|\\.)*+"?|[^][{}"]++)++""", re.S)
_SKIPPER = json.JSONDecoder(parse_int=str, parse_float=str)
_LONGEST_INTEGER = 100


class JsonObject(dict[str, Any]):
    """An object that remembers a repeated key, of which a plain `dict` would drop one value."""

    repeated: str | None = None


def loads(source: Source) -> Any:
    source.require_unicode()
    _check_shape(source)
    try:
        return json.loads(
            source.text,
            object_pairs_hook=_object,
            parse_float=_decimal,
            parse_int=_integer,
            parse_constant=Decimal,
        )
    except json.JSONDecodeError as error:
        if not source.text[error.pos :].strip():
            last_line = source.line_at(len(source.text.rstrip()))
            raise source.error(last_line, "the JSON is cut off") from None
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise source.error(error.lineno, f"invalid JSON at column {error.colno}: {cause}") from None


def check_count(source: Source, key: str, limit: limits.Limit) -> None:
    """Count the objects with this key in the text, since loading too many would fill the memory."""
    if source.text.count(f'"{key}"') > limit.most:
        limit.check(sum(1 for _ in re.finditer(rf'"{key}"\s*:', source.text)), source.name)


def _check_shape(source: Source) -> None:
    containers = source.text.count("[") + source.text.count("{")
    limits.JSON_CONTAINERS.check(containers, source.name)
    if containers > limits.JSON_NESTING.most:
        brackets = np.frombuffer(_ALL_BUT_BRACKETS.sub("", source.text).encode(), np.uint8)
        steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
        limits.JSON_NESTING.check(int(steps.cumsum(dtype=np.int32).max(initial=0)), source.name)


def _object(pairs: list[tuple[str, Any]]) -> JsonObject:
    found = JsonObject(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                found.repeated = key
            seen.add(key)
    return found


def _decimal(digits: str) -> Decimal | str:
    try:
        return Decimal(digits)
    except InvalidOperation:  # An absurd exponent. As text it is refused where its place is known.
        return digits


def _integer(digits: str) -> int | Decimal:
    return int(digits) if len(digits) <= _LONGEST_INTEGER else Decimal(digits)


def line_of(source: Source, route: Route) -> int:
    """The line of the value at `route`, or of the nearest value around it that exists."""
    offset = _skip_separators(source.text, 0)
    for step in route:
        inner = next((at for key, at in _members(source.text, offset) if key == step), None)
        if inner is None:
            break
        offset = inner
    return source.line_at(offset)


def _members(text: str, offset: int) -> Iterator[tuple[str | int, int]]:
    """The key or position, and the offset, of each member of the container at `offset`."""
    if (opening := text[offset]) not in "{[":
        return
    position = 0
    offset = _skip_separators(text, offset + 1)
    while text[offset] not in "}]":
        key: str | int = position
        if opening == "{":
            key, offset = _SKIPPER.raw_decode(text, offset)
            offset = _skip_separators(text, offset)
        yield key, offset
        offset = _skip_separators(text, _SKIPPER.raw_decode(text, offset)[1])
        position += 1


def _skip_separators(text: str, offset: int) -> int:
    match = _SEPARATOR.match(text, offset)
    return match.end() if match else offset


def dumps(value: object) -> str:
    """JSON on one line, in which a `Decimal` is a number with its exact digits."""
    if isinstance(value, str):
        # Names stay readable, but control characters must not reach a terminal.
        return (encode_basestring if value.isprintable() else encode_basestring_ascii)(value)
    if type(value) is int:
        return str(value)
    if isinstance(value, Decimal):
        return spell(value)
    if value is None:
        return "null"
    if isinstance(value, Mapping):
        return (
            "{" + ", ".join([f"{dumps(key)}: {dumps(item)}" for key, item in value.items()]) + "}"
        )
    if isinstance(value, Sequence):
        return "[" + ", ".join(map(dumps, value)) + "]"
    return json.dumps(value)
