"""How a file was read, for a person and for a program."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.text import Text

from hybrid_wdp.clearing.doubts import Doubt, without_doubts
from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.as_json import account_fields, bid_fields, doubt_fields
from hybrid_wdp.report.content.discounts import offer
from hybrid_wdp.report.content.reading import (
    account_listings,
    agreement_statement,
)
from hybrid_wdp.report.document import Cell, Listing
from hybrid_wdp.report.screen_tables import doubts_view, plain_table
from hybrid_wdp.sheets.sheet import tidy
from hybrid_wdp.wording import names_text, offer_text, words_for

VERSION = 1
#: Longer tables are cut, since `--json` serves them better than a screen does.
MOST_ROWS = 1000
_TABLES = {"bids": "the bids", "goods": "the list of goods"}


def inspection_fields(
    reading: Reading, warnings: Sequence[str], doubts: Sequence[Doubt]
) -> dict[str, object]:
    auction, account = reading.auction, reading.account
    bids = [{**bid_fields(bid), "group": bid.group} for bid in auction.bids]
    for position, bid in enumerate(bids if account else ()):
        assert account is not None
        bid |= {
            "place": account.place_of(position),
            "written": _written(account.bids[position].written),
        }
        bid["working"] = account.bids[position].working
    discounts, _ = _term_listings(auction)
    return {
        "version": VERSION,
        "side": auction.side,
        "columns": [column._asdict() for column in account.columns] if account else [],
        "goods": [
            {"name": good, "supply": units, "reserve": auction.reserves.get(good)}
            for good, units in auction.supply.items()
        ],
        "bidders": list(_bidders(reading)),
        "bids": bids,
        "discounts": [{"bidder": bidder, "offer": words} for bidder, words in discounts.rows],
        "rules": [
            {"name": rule.name, "sentence": rule.sentence, "scenarios": list(rule.scenarios)}
            for rule in auction.rules
        ],
        "warnings": without_doubts(warnings),
        **doubt_fields(doubts),
        **account_fields(account),
    }


def inspection_view(reading: Reading, doubts: Sequence[Doubt]) -> Iterator[RenderableType]:
    yield from doubts_view(doubts)
    if reading.auction.side == "buy":
        yield Text("This is a tender: the lowest prices win.\n")
    if sums := agreement_statement(reading.account):
        yield Text(f"{sums}\n")
    for number, listing in enumerate(inspection_listings(reading)):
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


def inspection_listings(reading: Reading) -> Iterator[Listing]:
    auction, account = reading.auction, reading.account
    if account:
        apart = any(column.table != "bids" for column in account.columns)
        columns = [
            [c.heading, c.role, _TABLES[c.table] if apart else None] for c in account.columns
        ]
        yield Listing("Columns", ["Heading", "Read as", "In"], columns)
    yield from account_listings(account)
    yield _good_listing(auction)
    yield _bidder_listing(reading)
    yield _bid_listing(reading)
    yield from (listing for listing in _term_listings(auction) if listing.rows)


def _good_listing(auction: Auction) -> Listing:
    terms, word = table_of(auction).terms, words_for(auction).good.title()
    wanted = Counter(good for bid in auction.bids for good in bid.goods)
    measures = list(
        dict.fromkeys(name for attributes in terms.attributes.values() for name in attributes)
    )
    rows: list[list[Cell]] = [
        [
            *(good, units, auction.reserves.get(good), _names(terms.tags.get(good, ()))),
            *map(terms.attributes.get(good, {}).get, measures),
            wanted[good],
        ]
        for good, units in auction.supply.items()
    ]
    header = [word, terms.quantity.title(), "Reserve", "Tags", *measures, "Bids"]
    return Listing(f"{word}s", header, rows)


def _bidder_listing(reading: Reading) -> Listing:
    bids, listed = _bidders(reading), {bidder.name: bidder for bidder in reading.auction.bidders}
    rows: list[list[Cell]] = []
    for name in dict.fromkeys([*bids, *listed]):
        terms: list[Cell] = [None] * 4
        if bidder := listed.get(name):
            adjustment = f"{bidder.adjust_percent:+f}%" if bidder.adjust_percent else None
            fixed_cost = bidder.fixed_cost if bidder.fixed_cost > 0 else None
            terms = [_names(bidder.tags), fixed_cost, bidder.credit or None, adjustment]
        rows.append([name, *terms, bids[name]])
    header = ["Bidder", "Tags", "Fixed cost", "Credit", "Adjustment", "Bids"]
    return Listing("Bidders", header, rows)


def _bid_listing(reading: Reading) -> Listing:
    auction, account = reading.auction, reading.account
    rows: list[list[Cell]] = []
    for position, bid in enumerate(auction.bids):
        written = _written(account.bids[position].written) if account else None
        understood = offer_text(bid)
        working = account.bids[position].working if account else None
        as_written = written if written != understood else None
        prices = bid.unit_price, bid.price if bid.price or bid.unit_price is None else None
        rows.append([bid.id, bid.bidder, bid.group, *prices, working, understood, as_written])
    goods = f"{words_for(auction).good.title()}s"
    header = ["Bid", "Bidder", "Group", "Unit price", "Price", "From", goods, "Written"]
    return Listing("Bids", header, rows)


def _term_listings(auction: Auction) -> tuple[Listing, Listing]:
    table = table_of(auction)
    discounts = [
        [discount.bidder, offer(discount, table, spell)] for discount in table.terms.discounts
    ]
    rules = [[rule.name, rule.sentence, _names(rule.scenarios)] for rule in auction.rules]
    return (
        Listing("Discounts", ["Bidder", "Offer"], discounts),
        Listing("Rules", ["Name", "Rule", "Scenarios"], rules),
    )


def _names(names: Sequence[str]) -> str | None:
    return names_text(names) or None


def _table(listing: Listing) -> RenderableType:
    table, rows = plain_table(), listing.rows[:MOST_ROWS]
    filled = [c for c in range(len(listing.header)) if any(row[c] is not None for row in rows)]
    for column in filled:
        words = any(isinstance(row[column], str) for row in rows)
        table.add_column(
            Text(printable(listing.header[column])),
            justify="left" if words else "right",
            overflow="fold",
        )
    for row in rows:
        table.add_row(*(Text(_shown(row[column])) for column in filled))
    return table


def _shown(cell: Cell) -> str:
    if isinstance(cell, str | int):
        return printable(str(cell))
    return "" if cell is None else spell(cell)
