"""A list or a grid: a table with one bid in each row."""

import contextlib
from collections.abc import Iterator, Sequence

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets import doubts, sides
from hybrid_wdp.sheets.account import Account, Column
from hybrid_wdp.sheets.bids import BidReader
from hybrid_wdp.sheets.bundles.literal import LiteralReader
from hybrid_wdp.sheets.bundles.reader import Bundles
from hybrid_wdp.sheets.bundles.series import as_series
from hybrid_wdp.sheets.columns import ColumnSorter
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.layout import Layout, new_layout
from hybrid_wdp.sheets.listing import Listing
from hybrid_wdp.sheets.notes import check_notes, check_one_bid_each
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.rows import RowSorter
from hybrid_wdp.sheets.sheet import Complaints, Listed, Row, Table, Unreadable


def read_bid_rows(
    bids: Table, listing: Listing | None, goods: Goods, options: ReadOptions, complaints: Complaints
) -> tuple[BidTable, Account]:
    layout = new_layout(bids, options.naming, listing, complaints)
    numbers = Numbers(
        [*_amounts(layout), *(listing.amounts() if listing else ())],
        given=options.decimal,
        comma_separated=bids.sheet.comma_separated,
        heading=layout.heading("price"),
    )
    if listing:
        listing.read(goods, numbers, complaints)
    ColumnSorter(layout, goods, numbers, complaints).sort()
    if options.side is None:
        sides.check_it_is_a_sale(layout, goods.supply_heading, complaints)
    rows = RowSorter(layout, numbers, complaints)
    offers = [row for row in layout.rows if rows.is_bid(row)]
    bundles = _bundle_reader(layout, offers, goods, numbers, options) if layout.is_list else None
    reader = BidReader(layout, goods, bundles, numbers, complaints)
    for row in offers:
        reader.read(row)
    complaints.raise_any()

    numbers.warn_of_any_guess(bids.sheet.file, complaints)
    table = reader.builder.table()
    if options.side == "buy" and "quantity" in layout.roles and not goods.supply_heading:
        _take_demand_from_bids(table, goods)
    table = goods.given_to(table, numbers.currency)
    table = table.with_one_group_each() if options.xor else table
    notes = [*(row for row in bids.sheet.rows[:50] if row < bids.header), *rows.notes]
    check_one_bid_each(bids.sheet, notes, table, complaints)
    check_notes(layout, notes, table, complaints)
    if not options.supply:
        doubts.check_units(layout, goods, table, complaints, buying=options.side == "buy")
    complaints.raise_any()
    _warn_of_doubts(layout, goods, bundles, table, options, complaints)
    if reader.prices.look_like_rates(reader.rows, table):
        cause = 'these prices may be per acre; if they are, add "per acre" to the heading'
        complaints.warn(layout.sheet.place(layout.header.number, layout.roles["price"]), cause)
    roles = dict.fromkeys(layout.measures, "measure") | dict.fromkeys(layout.grid, "good")
    roles |= {column: role for role, column in layout.roles.items()}
    return table, Account(
        layout.sheet, Column.of("bids", bids.header.cells, roles), reader.entries()
    )


def _take_demand_from_bids(table: BidTable, goods: Goods) -> None:
    """Where every bid on a lot has the same quantity, that is the quantity wanted."""
    quantities: dict[int, set[int]] = {}
    for good, units in zip(table.goods.tolist(), table.units.tolist(), strict=True):
        quantities.setdefault(good, set()).add(units)
    for good, own in quantities.items():
        goods.supply[good] = own.pop() if len(own) == 1 and not table.divisible else 1


def _bundle_reader(
    layout: Layout, offers: Sequence[Row], goods: Goods, numbers: Numbers, options: ReadOptions
) -> Bundles:
    column, price = layout.roles["goods"], layout.roles["price"]
    if any(isinstance(row[column], Listed) for _, row in offers):
        return LiteralReader(goods)
    # Each reader has many patterns to compile, which only the sheets that need it wait for.
    if goods.closed:
        from hybrid_wdp.sheets.bundles.listed import ListedReader

        return ListedReader(goods, layout.heading("goods"))
    from hybrid_wdp.sheets.bundles.unlisted import UnlistedReader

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
    layout: Layout,
    goods: Goods,
    bundles: Bundles | None,
    table: BidTable,
    options: ReadOptions,
    complaints: Complaints,
) -> None:
    causes: list[str] = []
    if layout.has_mechlib_shape and not options.xor:
        cause = "this has MechLib's shape, where each bidder wins at most one bid; --xor means that"
        causes.append(cause)
    if bundles:
        causes += (f"{quote(a)} is taken to be {quote(b)}" for a, b in bundles.respelled.items())
    for cause in causes:
        complaints.warn(layout.sheet.file, cause)
    if not goods.closed and "supply" not in layout.special and not layout.has_mechlib_shape:
        for column, cause in doubts.about_columns(layout, table):
            complaints.warn(layout.sheet.place(layout.header.number, column), cause)


def _amounts(layout: Layout) -> Iterator[str]:
    for role in ("price", "rate"):
        yield from layout.cells(layout.roles[role]) if role in layout.roles else ()
    yield from layout.special["reserve"].cells if "reserve" in layout.special else ()
