"""A mapping as a TOML file. Only what differs from the defaults is written."""

import dataclasses
import tomllib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from hybrid_wdp.formats.source import Source
from hybrid_wdp.model.bid import MOST_UNITS
from hybrid_wdp.model.errors import InputError, quote, unknown_choice
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets.complaints import Remedy, as_toml, toml_key
from hybrid_wdp.sheets.mapping import (
    COLUMN_ROLES,
    ROW_ROLES,
    Correction,
    DoubtEntry,
    SheetMapping,
    TableMapping,
)
from hybrid_wdp.sheets.sheet import Number, area_of, cell_at

VERSION = 1

_OPENING = "# How hybrid-wdp reads a sheet. Give this file with --mapping."
_ABOUT_DOUBTS = (
    "# To settle a doubt, write one of its remedies under the bids, or above them if it is for\n"
    "# the whole reading. If the reading is right as it is, change its line settled to true."
)
#: Checks the value of a key, and returns it as the mapping holds it.
Reader = Callable[[Any], Any]


def mapping_text(mapping: SheetMapping) -> str:
    sections = ("bids", "lots", "corrections", "doubts")
    values = _changed(mapping)
    lines = [_OPENING, f"version = {VERSION}"]
    lines += _lines({key: value for key, value in values.items() if key not in sections})
    for table in mapping.bids:
        lines += ["", "[[bids]]", *_lines(_changed(table))]
    if mapping.lots:
        lines += ["", "[lots]", *_lines(_changed(mapping.lots))]
    for correction in mapping.corrections:
        lines += ["", "[[corrections]]", *_lines(_given(correction._asdict()))]
    lines += ["", _ABOUT_DOUBTS] if mapping.doubts else []
    for entry in mapping.doubts:
        fields = entry._asdict() | {
            "refuses": entry.refuses or None,
            "remedies": None,
            "held": None,
        }
        lines += ["", "[[doubts]]", *_lines(_given(fields))]
        for key in (key for key in ("remedies", "held") if getattr(entry, key)):
            given = (_given(r._asdict() | {"when": r.when or None}) for r in getattr(entry, key))
            lines += [f"{key} = [", *(f"  {as_toml(remedy)}," for remedy in given), "]"]
    return "\n".join(lines) + "\n"


def _changed(part: Any) -> dict[str, Any]:
    default = type(part)()
    keys = (field.name for field in dataclasses.fields(part))
    return {key: getattr(part, key) for key in keys if getattr(part, key) != getattr(default, key)}


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _lines(values: Mapping[str, Any], path: str = "") -> Iterator[str]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _lines(value, f"{path}{toml_key(key)}.")
        else:
            alone = isinstance(value, tuple) and len(value) == 1
            yield f"{path}{toml_key(key)} = {as_toml(value[0] if alone else value)}"


def parse_mapping(source: Source) -> SheetMapping:
    source.require_unicode()
    try:
        given = tomllib.loads(source.text, parse_float=Number)
        version = given.pop("version", None)
        if type(version) is not int or version < 1:
            raise InputError(f"a mapping begins with the line version = {VERSION}")
        if version > VERSION:
            raise InputError(f"this mapping has version {version}, and needs a later hybrid-wdp")
        mapping: SheetMapping = _MAPPING(given)
        if not mapping.bids:
            raise InputError("a mapping needs a section [[bids]]")
        return mapping
    except (InputError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{source.name}: {error}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{source.name}: this is no mapping") from None


def _of_type(kind: type, words: str) -> Reader:
    def read(value: Any) -> Any:
        if type(value) is not kind:
            raise InputError(f"this must be {words}, not {quote(value)}")
        return value

    return read


_flag = _of_type(bool, "true or false")
_string = _of_type(str, "text in quotation marks")


def _count(value: Any) -> int:
    if type(value) is not int or not 0 <= value <= MOST_UNITS:
        raise InputError(f"this must be a whole number from 0 to {MOST_UNITS}, not {quote(value)}")
    return value


def _text(value: Any) -> str:
    """A name or a cell may be written as a bare number."""
    return Number(value) if type(value) in (int, Number) else _string(value)


def _checked_by(check: Callable[[str], object]) -> Reader:
    def read(value: Any) -> str:
        check(text := _text(value))
        return text

    return read


def _one_of(*choices: str) -> Reader:
    def read(value: Any) -> Any:
        if value not in choices:
            raise unknown_choice("value", value, choices)
        return value

    return read


def _several(read: Reader) -> Reader:
    """A list, of which a single item needs no brackets."""
    return lambda value: tuple(map(read, value if isinstance(value, list) else [value]))


def _keyed(reader_of: Callable[[str], Reader]) -> Reader:
    def read(given: Any) -> FrozenDict[str, Any]:
        values = {}
        for key, value in _of_type(dict, "a section, with keys")(given).items():
            reader = reader_of(key)
            try:
                values[key] = reader(value)
            except InputError as error:
                raise InputError(f"{quote(key)[1:-1]}: {error}") from None
        return FrozenDict(values)

    return read


def _known(kind: str, readers: Mapping[str, Reader]) -> Reader:
    def reader_of(key: str) -> Reader:
        if key not in readers and kind == "key" and key in _SETTINGS:
            raise InputError(
                f"{key} is for the whole reading, and belongs above the first [[bids]]"
            )
        if key not in readers:
            raise unknown_choice(kind, key, readers)
        return readers[key]

    return _keyed(reader_of)


def _record(build: Callable[..., Any], needs: tuple[str, ...] = (), **readers: Reader) -> Reader:
    def read(given: Any) -> Any:
        values = _known("key", readers)(given)
        if lacking := [key for key in needs if key not in values]:
            raise InputError(f"the key {lacking[0]} is missing")
        return build(**values)

    return read


_texts = _several(_text)
_TABLE = _record(
    TableMapping,
    files=_texts,
    sheets=_texts,
    separator=_one_of(",", ";", "\t", "|"),
    range=_checked_by(area_of),
    turned=_flag,
    header=_several(_count),
    names=_count,
    block=_texts,
    bidders=_texts,
    columns=_known("role", dict.fromkeys(COLUMN_ROLES, _texts)),
    rows=_known("role", dict.fromkeys(ROW_ROLES, _texts)),
    fill=_texts,
    join=_string,
    whole_lots=_flag,
    price=_string,
    per=_text,
    reserve_per=_text,
    measures=_keyed(lambda _: _text),
    tiers=_flag,
    prevails=_one_of("rate", "price"),
    package_price=_one_of("sum", "repeated"),
    merged=_one_of("package", "each"),
    zero=_one_of("no bid", "price"),
    only=_several(_string),
)
_SETTINGS: dict[str, Reader] = {
    "side": _one_of("buy", "sell"),
    "decimal": _one_of("point", "comma"),
    "encoding": _string,
    "coverage": _one_of("most", "all"),
    **dict.fromkeys(("xor", "split", "units", "surplus", "literal"), _flag),
    "bundles": _keyed(lambda _: _texts),
    "spellings": _keyed(lambda _: _text),
    "supply": _keyed(lambda _: _count),
}
REMEDY_KEYS = (*_SETTINGS, *TableMapping.__dataclass_fields__, "file", "format", "settled")
_REMEDY = _record(
    Remedy,
    ("key",),
    key=_one_of(*REMEDY_KEYS),
    value=lambda v: v if type(v) is bool else _texts(v) if isinstance(v, list) else _text(v),
    subject=_text,
    when=_string,
)
_PLACE: dict[str, Reader] = {"cell": _checked_by(cell_at), "sheet": _text, "file": _string}
_MAPPING = _record(
    SheetMapping,
    (),
    **_SETTINGS,
    bids=_several(_TABLE),
    lots=_TABLE,
    corrections=_several(
        _record(
            Correction,
            ("cell", "old", "new", "reason"),
            old=_text,
            new=_text,
            reason=_string,
            **_PLACE,
        )
    ),
    doubts=_several(
        _record(
            DoubtEntry,
            ("about",),
            about=_string,
            cause=_string,
            remedies=_several(_REMEDY),
            held=_several(_REMEDY),
            refuses=_flag,
            settled=_flag,
            **_PLACE,
        )
    ),
)


def check_edited(mapping: SheetMapping) -> SheetMapping:
    """A mapping to which anyone's remedies were applied, once it is known to be sound."""
    return parse_mapping(Source("the mapping", mapping_text(mapping)))
