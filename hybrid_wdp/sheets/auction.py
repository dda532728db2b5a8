"""From sheets to an auction."""

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets import doubts, sides, tables
from hybrid_wdp.sheets.account import Account
from hybrid_wdp.sheets.bid_rows import read_bid_rows
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.listing import Listing
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import Complaints, Sheet, Table, complaint, key_of


def read_sheets(
    name: str,
    sheets: list[Sheet],
    supply_sheets: list[Sheet] | None,
    bidders: list[str],
    options: ReadOptions,
    complaints: Complaints,
) -> tuple[BidTable, Goods, Account]:
    """The bids, their goods, and an account of how they were read. `bidders` are those listed."""
    naming, goods = options.naming, Goods()
    bids, listed = tables.choose(
        name, sheets, supply_sheets, naming, options.index or 0, complaints
    )
    _check_headings_exist(naming, bids, listed, complaints)
    listing = listed and Listing(listed, naming)
    if bids.tabulated:
        from hybrid_wdp.sheets.tabulation.reader import read_tabulation

        _check_it_can_be_read(bids, options)
        table, account = read_tabulation(bids, listing, goods, bidders, options, complaints)
    else:
        table, account = read_bid_rows(bids, listing, goods, options, complaints)
    for cause in (*doubts.about_goods(goods), *doubts.about_bidders(table)):
        complaints.warn(name, cause)
    if not table.ids:
        complaints.warn(name, "there is a header, but no bid was found under it")
    account.columns.extend(listing.columns(goods) if listing else ())
    return table, goods, account


def listed_goods(sheets: list[Sheet], options: ReadOptions, complaints: Complaints) -> Goods:
    """The goods of a supply file by itself."""
    listing = Listing(tables.required_list(sheets, options.naming), options.naming)
    comma_separated = listing.sheet.comma_separated
    numbers = Numbers(listing.amounts(), given=options.decimal, comma_separated=comma_separated)
    listing.read(goods := Goods(), numbers, complaints)
    complaints.raise_any()
    return goods


def _check_it_can_be_read(tabulation: Table, options: ReadOptions) -> None:
    needs = [sides.WHICH_SIDE] * (options.side is None)
    if tabulation.corner is None:
        needs.append(
            "give --rows lots or --rows bidders, as its corner does not say which the rows are"
        )
    if needs:
        other = (
            ""
            if options.side
            else ". If one column has all the prices, give --column price=HEADING"
        )
        place = (
            tabulation.sheet.file
            if tabulation.sheet.turned
            else tabulation.sheet.place(tabulation.header.number)
        )
        cause = f"this is a table with a price in each cell; {'; and '.join(needs)}{other}"
        raise InputError(complaint(place, cause))


def _check_headings_exist(
    naming: Naming, bids: Table, listed: Table | None, complaints: Complaints
) -> None:
    own = bids.header.cells
    if bids.tabulated:  # A heading may be on either side of it.
        own = [
            *own,
            *(
                row.cells[bids.corner or 0]
                for row in bids.sheet.rows
                if row > bids.header and len(row.cells) > (bids.corner or 0)
            ),
        ]
    headers = [own, *([listed.header.cells] if listed else [])]
    cells = [cell.strip() for header in headers for cell in header if cell.strip()]
    place = bids.sheet.place(bids.header.number)
    for name in naming.ignored:
        if not any(key_of(cell) == key_of(name) for cell in cells):
            complaints.error(place, f"there is no column {quote(name)} to ignore")
    for role, name in naming.given.items():
        anywhere = role == "measure" or (role == "reserve" and bids.tabulated)
        of_the_list = role in ("good", "supply", "reserve") and not anywhere
        among = headers if anywhere else headers[1:] if of_the_list else headers[:1]
        if all(naming.given_column(role, header) is None for header in among):
            where = " in a list of the goods" * of_the_list
            cause = f"there is no column {quote(name)}{where} to be the {role}"
            complaints.error(place, cause + suggestion(name, cells) * (not of_the_list))
    complaints.raise_any()
