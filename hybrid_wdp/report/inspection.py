"""How a file was read, for a person and for a program."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.text import Text

from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.formats.sheets.sheet import tidy
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.as_json import bid_fields
from hybrid_wdp.report.document import Cell, Listing
from hybrid_wdp.report.screen_tables import plain_table
from hybrid_wdp.report.wording import bundle_text

VERSION = 1
#: Longer tables are cut, since `--json` serves them better than a screen does.
MOST_ROWS = 1000
_TABLES = {"bids": "the bids", "goods": "the list of goods"}


def inspection_fields(reading: Reading, warnings: Sequence[str]) -> dict[str, object]:
    auction, _, account = reading
    bids = [{**bid_fields(bid), "group": bid.group} for bid in auction.bids]
    for position, bid in enumerate(bids if account else ()):
        assert account is not None
        bid |= {
            "place": account.place_of(position),
            "written": _written(account.bids[position].written),
        }
        bid["working"] = account.bids[position].working
    return {
        "version": VERSION,
        "columns": [column._asdict() for column in account.columns] if account else [],
        "goods": [
            {"name": good, "supply": units, "reserve": auction.reserves.get(good)}
            for good, units in auction.supply.items()
        ],
        "bidders": list(_bidders(reading)),
        "bids": bids,
        "warnings": list(warnings),
    }


def inspection_view(reading: Reading) -> Iterator[RenderableType]:
    for number, listing in enumerate(_listings(reading)):
        if number:
            yield Text()
        yield Text(f"{listing.title}: {len(listing.rows)}", "bold")
        if listing.rows:
            yield _table(listing)
        if (more := len(listing.rows) - MOST_ROWS) > 0:
            yield Text(f"... and {more} more; --json lists them all.")


def _written(cell: str | None) -> str | None:
    return cell and tidy(cell)


def _bidders(reading: Reading) -> Counter[str]:
    return Counter(bid.bidder for bid in reading.auction.bids if bid.bidder is not None)


def _listings(reading: Reading) -> Iterator[Listing]:
    auction, _, account = reading
    if account:
        apart = any(column.table != "bids" for column in account.columns)
        columns = [
            [c.heading, c.role, _TABLES[c.table] if apart else None] for c in account.columns
        ]
        yield Listing("Columns", ["Heading", "Read as", "In"], columns)
    wanted = Counter(good for bid in auction.bids for good in bid.goods)
    goods = [[g, n, auction.reserves.get(g), wanted[g]] for g, n in auction.supply.items()]
    yield Listing("Goods", ["Good", "Supply", "Reserve", "Bids"], goods)
    yield Listing("Bidders", ["Bidder", "Bids"], list(_bidders(reading).items()))
    bids: list[list[Cell]] = []
    for position, bid in enumerate(auction.bids):
        written = _written(account.bids[position].written) if account else None
        understood = bundle_text(bid.goods)
        working = account.bids[position].working if account else None
        as_written = written if written != understood else None
        bids.append([bid.id, bid.bidder, bid.group, bid.price, working, understood, as_written])
    yield Listing("Bids", ["Bid", "Bidder", "Group", "Price", "From", "Goods", "Written"], bids)


def _table(listing: Listing) -> RenderableType:
    table, rows = plain_table(), listing.rows[:MOST_ROWS]
    filled = [c for c in range(len(listing.header)) if any(row[c] is not None for row in rows)]
    for column in filled:
        words = any(isinstance(row[column], str) for row in rows)
        table.add_column(
            listing.header[column], justify="left" if words else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(_shown(row[column])) for column in filled))
    return table


def _shown(cell: Cell) -> str:
    if isinstance(cell, str | int):
        return printable(str(cell))
    return "" if cell is None else spell(cell)
