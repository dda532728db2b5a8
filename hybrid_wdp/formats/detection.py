"""The formats that are not spreadsheets, and which of them a text has."""

import re
from collections.abc import Callable

from hybrid_wdp.formats import cats, json_auction, lau_goh, orlib, sats, set_problems
from hybrid_wdp.formats.linear import lp, mps
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.auction import auction_of
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets.complaints import Complaint, Remedy, complaint

#: A parser returns every auction in the file.
PARSERS: dict[str, Callable[[Source], list[BidTable]]] = {
    "json": json_auction.parse,
    "cats": cats.parse,
    "lau-goh": lau_goh.parse,
    "orlib": orlib.parse,
    "spp": set_problems.parse_packing,
    "scp": set_problems.parse_covering,
    "spa": set_problems.parse_partitioning,
    "sats": sats.parse,
    "lp": lp.parse,
    "mps": mps.parse,
}
_UNMISTAKABLE = {"sats": sats.resembles, "lp": lp.resembles, "mps": mps.resembles}

_NUMBER = re.compile(r"[-+]?[0-9][0-9.e+]*", re.I)


def parse(source: Source, format: str | None, index: int | None) -> BidTable:
    tables = PARSERS[format](source) if format else _read_by_content(source)
    if index is None and len(tables) > 1:
        cause = f"of its {len(tables)} auctions, only the first is read; --index chooses"
        source.warnings.append(f"{source.name}: {cause}")
    if (index := index or 0) >= len(tables):
        held = "one auction" if len(tables) == 1 else f"{len(tables)} auctions"
        raise InputError(f"{source.name}: no index {index}; the file holds {held}, counted from 0")
    return tables[index]


def could_be_a_sheet(source: Source) -> bool:
    return not (source.text.lstrip().startswith("{") or _unmistakable(source))


def is_recognised(source: Source) -> bool:
    """Whether the text begins as one of these formats does."""
    try:
        return bool(_candidates(source))
    except InputError:
        return False


def _unmistakable(source: Source) -> list[str]:
    return [format for format, resembles in _UNMISTAKABLE.items() if resembles(source)]


def _read_by_content(source: Source) -> list[BidTable]:
    candidates = _candidates(source)
    if len(candidates) == 1:
        return PARSERS[candidates[0]](source)
    readings: dict[str, tuple[Source, list[BidTable]]] = {}
    errors = []
    for format in candidates:
        attempt = Source(source.name, source.text)
        try:
            readings[format] = attempt, PARSERS[format](attempt)
        except InputError as error:
            errors.append(error)
    if not readings:
        another = Remedy("format", when="for another layout")
        raise InputError(complaint("", f"{errors[0]} (read as {candidates[0]})", another))
    (attempt, tables), *others = readings.values()
    if any(list(map(auction_of, tables)) != list(map(auction_of, other)) for _, other in others):
        choices = (Remedy("format", format, when=f"if it is {format}") for format in readings)
        raise InputError(complaint(source.name, "more than one layout fits", *choices))
    if twin := _twin(next(iter(readings)), source):
        source.warnings.append(twin)
    source.warnings += attempt.warnings
    return tables


def _twin(format: str, source: Source) -> Complaint | None:
    """A warning, if the content that was read as a sale is laid out just like a tender."""
    if format == "spp":
        cause = "this is read as set packing, a sale, but set covering has the same layout"
        twin = "scp"
    elif format == "lau-goh" and set_problems.counts_each_bundle(source):
        cause = "this is read as a sale in Lau and Goh's layout, but looks like set partitioning"
        twin = "spa"
    else:
        return None
    sale = Remedy("format", format, when="if it is a sale")
    return complaint(source.name, cause, sale, Remedy("format", twin, when="if it is a tender"))


def _candidates(source: Source) -> list[str]:
    """The formats that the content could have, the likeliest first."""
    if formats := _unmistakable(source):
        return formats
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
        f"({', '.join(PARSERS)}); a spreadsheet needs a header row over several columns",
    )


def _numeric_layouts(source: Source, header: list[str]) -> list[str]:
    if len(header) != 2:
        return ["orlib", "spp"]
    if header[1].isdigit() and float(header[1]) > limits.BIDS.most:
        return ["lau-goh"]  # Too many bids for any layout; this parser refuses them soonest.
    one_line_a_bid = str(sum(1 for _ in source.lines()) - 1) == header[1]
    if not one_line_a_bid and set_problems.has_usual_lines(source):
        return ["spp", "lau-goh", "orlib"]
    return ["lau-goh", "spp", "orlib"]
