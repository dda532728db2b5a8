"""From sheets to an auction."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hybrid_wdp.formats.sheets import doubts, headings
from hybrid_wdp.formats.sheets.bids import BidReader
from hybrid_wdp.formats.sheets.goods import Goods, check_variety, read_supply
from hybrid_wdp.formats.sheets.layout import Layout, new_layout, sort_columns
from hybrid_wdp.formats.sheets.numbers import Numbers
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Sheet
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable

NO_BIDS_HEADER = 'no header row was found; it needs a column "price" and a column of goods'
NO_SUPPLY_HEADER = 'no header row was found; it needs the columns "good" and "supply" or "reserve"'


@dataclass(frozen=True)
class SheetOptions:
    index: int | None = 0
    xor: bool = False
    #: The decimal mark, if the user has said.
    decimal: str | None = None
    ignore_columns: Sequence[str] = ()


def auction_table(
    name: str,
    sheets: list[Sheet],
    supply_sheets: list[Sheet] | None,
    options: SheetOptions,
    complaints: Complaints,
) -> tuple[BidTable, Callable[[int], str]]:
    """The auction, and a function that says where the bid at a position stands."""
    sheet, header = _bids_sheet(name, sheets, options.index or 0, complaints)
    layout = new_layout(sheet, header, options.ignore_columns, complaints)
    listing = _supply_sheet(sheets if supply_sheets is None else supply_sheets)
    if supply_sheets and listing is None:
        raise InputError(f"{supply_sheets[0].file}: {NO_SUPPLY_HEADER}")
    for other in sheets:
        if other.rows and other is not sheet and not (listing and other is listing[0]):
            complaints.warn(name, f"the sheet {quote(other.name)} is not read")

    amounts = [*_amounts(layout), *_listed_amounts(listing)]
    numbers = Numbers(amounts, given=options.decimal, comma_separated=sheet.comma_separated)
    goods = Goods()
    if layout.is_list:
        check_variety([row.cells[layout.roles["goods"]] for row in layout.rows], name)
    if listing:
        read_supply(*listing, goods, numbers, complaints)
    sort_columns(layout, goods, numbers, complaints)
    reader = BidReader(layout, goods, numbers, complaints)
    for row in layout.rows:
        reader.read(row)
    complaints.raise_any()

    if layout.has_mechlib_shape and not options.xor:
        cause = "this has MechLib's shape, where each bidder wins at most one bid; --xor means that"
        complaints.warn(name, cause)
    table = with_goods(reader.builder.table(), goods)
    table = dataclasses.replace(table, currency=numbers.currency)
    table = table.with_one_group_each() if options.xor else table
    _warn_of_doubts(name, layout, goods, table, complaints)
    return table, lambda bid: sheet.place(reader.rows[bid])


def listed_goods(sheets: list[Sheet], decimal: str | None, complaints: Complaints) -> Goods:
    """The goods of a supply file by itself."""
    if (listing := _supply_sheet(sheets)) is None:
        raise InputError(f"{sheets[0].file}: {NO_SUPPLY_HEADER}")
    comma_separated = listing[0].comma_separated
    numbers = Numbers(_listed_amounts(listing), given=decimal, comma_separated=comma_separated)
    read_supply(*listing, goods := Goods(), numbers, complaints)
    complaints.raise_any()
    return goods


def _warn_of_doubts(
    name: str, layout: Layout, goods: Goods, table: BidTable, complaints: Complaints
) -> None:
    causes = [*doubts.about_goods(goods), *doubts.about_bidders(table)]
    if layout.is_list and not goods.closed:
        causes += doubts.about_listed_bundles(goods)
    for cause in causes:
        complaints.warn(name, cause)
    if not goods.closed and "supply" not in layout.special and not layout.has_mechlib_shape:
        for column, cause in doubts.about_columns(layout, table):
            complaints.warn(layout.sheet.place(layout.header.number, column), cause)


def _bids_sheet(
    name: str, sheets: list[Sheet], index: int, complaints: Complaints
) -> tuple[Sheet, Row]:
    found = _with_header(sheets, headings.is_bids_header)
    if not found:
        raise InputError(f"{name}: {NO_BIDS_HEADER}")
    if index >= len(found):
        raise InputError(f"{name}: no index {index}; sheets of bids: {len(found)}, counted from 0")
    if len(found) > 1:
        taken = quote(found[index][0].name)
        complaints.warn(name, f"of {len(found)} sheets of bids, {taken} is read; --index chooses")
    return found[index]


def _supply_sheet(sheets: list[Sheet]) -> tuple[Sheet, Row] | None:
    others = [s for s in sheets if not headings.header_among(s.rows, headings.is_bids_header)]
    found = _with_header(others, headings.is_supply_header)
    if len(found) > 1:
        names = " and ".join(quote(sheet.name) for sheet, _ in found)
        raise InputError(f"{sheets[0].file}: the sheets {names} each list goods; keep one")
    return found[0] if found else None


def _with_header(
    sheets: list[Sheet], is_header: Callable[[Sequence[str]], bool]
) -> list[tuple[Sheet, Row]]:
    headers = ((sheet, headings.header_among(sheet.rows, is_header)) for sheet in sheets)
    return [(sheet, header) for sheet, header in headers if header]


def _amounts(layout: Layout) -> Iterator[str]:
    yield from (row.cells[layout.roles["price"]] for row in layout.rows)
    yield from layout.special["reserve"].cells if "reserve" in layout.special else ()


def _listed_amounts(listing: tuple[Sheet, Row] | None) -> list[str]:
    if listing is None:
        return []
    column = headings.roles_of(listing[1].cells, headings.SUPPLY_COLUMNS).get("reserve")
    return [] if column is None else [row.cells[column] for row in headings.below(*listing)]


def with_goods(table: BidTable, goods: Goods) -> BidTable:
    return dataclasses.replace(
        table,
        names=tuple(goods.names),
        supply=np.array(goods.supply, np.int64),
        reserves=tuple(goods.reserves) if any(goods.reserves) else (),
    )
