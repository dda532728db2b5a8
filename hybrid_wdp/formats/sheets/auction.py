"""From sheets to an auction."""

import contextlib
import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.sheets import doubts, tables
from hybrid_wdp.formats.sheets.account import Account, account_of
from hybrid_wdp.formats.sheets.bids import BidReader
from hybrid_wdp.formats.sheets.bundles.listed import ListedReader
from hybrid_wdp.formats.sheets.bundles.reader import Bundles
from hybrid_wdp.formats.sheets.bundles.series import as_series
from hybrid_wdp.formats.sheets.bundles.unlisted import UnlistedReader
from hybrid_wdp.formats.sheets.columns import ColumnSorter
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.headings import Naming
from hybrid_wdp.formats.sheets.layout import Layout, new_layout
from hybrid_wdp.formats.sheets.listing import Listing
from hybrid_wdp.formats.sheets.notes import check_notes
from hybrid_wdp.formats.sheets.numbers import Numbers
from hybrid_wdp.formats.sheets.rows import RowSorter
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Sheet, Unreadable, key_of
from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.model.table import BidTable


def auction_table(
    name: str,
    sheets: list[Sheet],
    supply_sheets: list[Sheet] | None,
    options: ReadOptions,
    complaints: Complaints,
) -> tuple[BidTable, Account]:
    """The auction, and an account of how it was read."""
    naming = options.naming
    bids, listed = tables.choose(
        name, sheets, supply_sheets, naming, options.index or 0, complaints
    )
    _check_headings_exist(naming, bids, listed, complaints)
    listing = listed and Listing(listed, naming)
    layout = new_layout(bids, naming, listing, complaints)
    numbers = Numbers(
        [*_amounts(layout), *(listing.amounts() if listing else ())],
        given=options.decimal,
        comma_separated=bids.sheet.comma_separated,
        heading=layout.heading("price"),
    )
    goods = Goods()
    if listing:
        listing.read(goods, numbers, complaints)
    ColumnSorter(layout, goods, numbers, complaints).sort()
    rows = RowSorter(layout, numbers, complaints)
    offers = [row for row in layout.rows if rows.is_bid(row)]
    bundles = _bundle_reader(layout, offers, goods, numbers, options) if layout.is_list else None
    reader = BidReader(layout, goods, bundles, numbers, complaints)
    for row in offers:
        reader.read(row)
    complaints.raise_any()

    table = with_goods(reader.builder.table(), goods)
    table = dataclasses.replace(table, currency=numbers.currency)
    table = table.with_one_group_each() if options.xor else table
    check_notes(layout, rows.notes, table, complaints)
    if not goods.closed and not options.supply:
        doubts.check_grid(layout, table, complaints)
    if not goods.supply_heading and not options.supply:
        doubts.check_supply_was_found(name, table, complaints)
    complaints.raise_any()
    _warn_of_doubts(name, layout, goods, bundles, table, options, complaints)
    account = account_of(layout, listing, goods, reader)
    if reader.prices.look_like_rates(reader.rows, table):
        cause = 'these prices may be per acre; if they are, add "per acre" to the heading'
        complaints.warn(layout.sheet.place(layout.header.number, layout.roles["price"]), cause)
    return table, account


def listed_goods(sheets: list[Sheet], options: ReadOptions, complaints: Complaints) -> Goods:
    """The goods of a supply file by itself."""
    listing = Listing(tables.required_list(sheets, options.naming), options.naming)
    comma_separated = listing.sheet.comma_separated
    numbers = Numbers(listing.amounts(), given=options.decimal, comma_separated=comma_separated)
    listing.read(goods := Goods(), numbers, complaints)
    complaints.raise_any()
    return goods


def with_goods(table: BidTable, goods: Goods) -> BidTable:
    return dataclasses.replace(
        table,
        names=tuple(goods.names),
        supply=np.array(goods.supply, np.int64),
        reserves=tuple(goods.reserves) if any(goods.reserves) else (),
    )


def _check_headings_exist(
    naming: Naming, bids: tables.Table, listed: tables.Table | None, complaints: Complaints
) -> None:
    headers = [table.header.cells for table in (bids, listed) if table]
    cells = [cell.strip() for header in headers for cell in header if cell.strip()]
    place = bids.sheet.place(bids.header.number)
    for name in naming.ignored:
        if key_of(name) not in map(key_of, cells):
            complaints.error(place, f"there is no column {quote(name)} to ignore")
    for role, name in naming.given.items():
        of_the_list = role in ("good", "supply", "reserve")
        among = headers if role == "measure" else headers[1:] if of_the_list else headers[:1]
        if all(naming.given_column(role, header) is None for header in among):
            where = " in a list of the goods" * of_the_list
            cause = f"there is no column {quote(name)}{where} to be the {role}"
            complaints.error(place, cause + suggestion(name, cells) * (not of_the_list))
    complaints.raise_any()


def _bundle_reader(
    layout: Layout, offers: Sequence[Row], goods: Goods, numbers: Numbers, options: ReadOptions
) -> Bundles:
    if goods.closed:
        return ListedReader(goods, layout.heading("goods"))
    column, price = layout.roles["goods"], layout.roles["price"]
    cells = dict.fromkeys(c for _, row in offers if not isinstance(c := row[column], Unreadable))

    def dearest() -> str:
        amounts = {}
        for _, row in offers:
            with contextlib.suppress(InputError):
                amounts[numbers.rate(row[price])[0]] = row[column]
        return amounts[max(amounts)] if amounts else ""

    try:
        return as_series(goods, cells) or UnlistedReader(
            goods, cells, heading=layout.heading("goods"), literal=options.supply, dearest=dearest
        )
    except InputError as error:
        raise InputError(f"{layout.sheet.file}: {error}") from None


def _warn_of_doubts(
    name: str,
    layout: Layout,
    goods: Goods,
    bundles: Bundles | None,
    table: BidTable,
    options: ReadOptions,
    complaints: Complaints,
) -> None:
    causes = [*doubts.about_goods(goods), *doubts.about_bidders(table)]
    if layout.has_mechlib_shape and not options.xor:
        cause = "this has MechLib's shape, where each bidder wins at most one bid; --xor means that"
        causes.insert(0, cause)
    if isinstance(bundles, UnlistedReader):
        causes += (f"{quote(a)} is taken to be {quote(b)}" for a, b in bundles.respelled.items())
    for cause in causes:
        complaints.warn(name, cause)
    if not goods.closed and "supply" not in layout.special and not layout.has_mechlib_shape:
        for column, cause in doubts.about_columns(layout, table):
            complaints.warn(layout.sheet.place(layout.header.number, column), cause)


def _amounts(layout: Layout) -> Iterator[str]:
    for role in ("price", "rate"):
        yield from layout.cells(layout.roles[role]) if role in layout.roles else ()
    yield from layout.special["reserve"].cells if "reserve" in layout.special else ()
