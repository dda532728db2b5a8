"""Reading a file: which format its content has, and which of its auctions is meant."""

import dataclasses
import numbers
import re
import warnings
from collections.abc import Callable, Mapping

import numpy as np

from hybrid_wdp.formats import cats, json_auction, lau_goh, orlib, set_packing
from hybrid_wdp.formats.source import FilePath, Source, load
from hybrid_wdp.model.auction import Auction, as_supply, auction_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote, unknown_choice
from hybrid_wdp.model.table import BidTable, unknown_good

#: A reader returns every auction in the file.
READERS: dict[str, Callable[[Source], list[BidTable]]] = {
    "json": json_auction.parse,
    "cats": cats.parse,
    "lau-goh": lau_goh.parse,
    "orlib": orlib.parse,
    "spp": set_packing.parse,
}
MOST_WARNINGS = 5

_NUMBER = re.compile(r"[-+]?[0-9][0-9.e+]*", re.I)


def read(
    path: FilePath,
    format: str | None = None,
    index: int = 0,
    supply: Mapping[str, int] | None = None,
) -> Auction:
    """Read an auction from a file, or from standard input if `path` is `-`.

    `format` is one of `json`, `cats`, `lau-goh`, `orlib` and `spp`; by default the content decides.
    `index` picks one of a file's several auctions, from 0. `supply` replaces the file's supply of
    the goods that it names.
    """
    if format is not None and format not in READERS:
        raise unknown_choice("format", format, READERS)
    if not isinstance(index, numbers.Integral) or index < 0:
        raise InputError(f"index must be a whole number from 0, not {quote(index)}")
    source = load(path)
    tables = READERS[format](source) if format else _read_by_content(source)
    if index >= len(tables):
        held = "one auction" if len(tables) == 1 else f"{len(tables)} auctions"
        raise InputError(f"{source.name}: no index {index}; the file holds {held}, counted from 0")
    _raise_warnings(source)
    return auction_of(tables[index] if supply is None else _with_supply(tables[index], supply))


def _read_by_content(source: Source) -> list[BidTable]:
    candidates = _candidates(source)
    if len(candidates) == 1:
        return READERS[candidates[0]](source)
    readings: dict[str, tuple[Source, list[BidTable]]] = {}
    errors = []
    for format in candidates:
        attempt = Source(source.name, source.text)
        try:
            readings[format] = attempt, READERS[format](attempt)
        except InputError as error:
            errors.append(error)
    if not readings:
        raise InputError(f"{errors[0]} (read as {candidates[0]}; --format chooses another layout)")
    (attempt, tables), *others = readings.values()
    if any(list(map(auction_of, tables)) != list(map(auction_of, other)) for _, other in others):
        choices = " or ".join(f"--format {format}" for format in readings)
        raise InputError(f"{source.name}: more than one layout fits; say which with {choices}")
    source.warnings += attempt.warnings
    return tables


def _candidates(source: Source) -> list[str]:
    """The formats that the content could have, the likeliest first."""
    if json_auction.resembles(source):
        return ["json"]
    if cats.resembles(source):
        return ["cats"]
    line, header = next(source.lines())
    if all(map(_NUMBER.fullmatch, header)):
        return _numeric_layouts(source, header)
    if orlib.has_titles(source):
        return ["orlib"]
    raise source.error(
        line,
        f"{quote(' '.join(header))} does not begin any format that can be read "
        f"({', '.join(READERS)})",
    )


def _numeric_layouts(source: Source, header: list[str]) -> list[str]:
    if len(header) != 2:
        return ["orlib", "spp"]
    one_line_a_bid = str(sum(1 for _ in source.lines()) - 1) == header[1]
    if not one_line_a_bid and set_packing.has_usual_lines(source):
        return ["spp", "lau-goh", "orlib"]
    return ["lau-goh", "spp", "orlib"]


def _raise_warnings(source: Source) -> None:
    messages = source.warnings[:MOST_WARNINGS]
    if more := len(source.warnings) - len(messages):
        messages.append(f"{source.name}: {more} more warnings are not shown")
    for message in messages:
        warnings.warn(message, AuctionWarning, stacklevel=3)


def _with_supply(table: BidTable, given: Mapping[str, int]) -> BidTable:
    supply = dict(zip(table.names, table.supply.tolist(), strict=True))
    for name, units in as_supply(given).items():
        if name not in supply:
            raise InputError(f"supply: {unknown_good(name, supply)}")
        supply[name] = units
    return dataclasses.replace(table, supply=np.array(list(supply.values()), np.int64))
