"""The winning and the losing bids, and the goods that nobody gets."""

from decimal import Decimal

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.report.content.reasons import Reasons
from hybrid_wdp.report.document import Cell, Listing
from hybrid_wdp.wording import offer_text

LOSERS = "Losing bids"


def winner_listing(clearing: Clearing) -> Listing:
    prices = unit_prices(clearing)
    rows = [_row(clearing, bid, prices.get(bid.id)) for bid in clearing.result.winners]
    return Listing("Winning bids", _header(clearing), rows, "No bid wins.")


def loser_listing(clearing: Clearing, reasons: Reasons) -> Listing:
    rows = [[*_row(clearing, bid, bid.unit_price), why] for bid, why in reasons.losers()]
    note = (
        "A reason looks only at putting that one bid in. The command hybrid-wdp explain "
        "considers every other change too, and finds the price at which a bid would have won."
    )
    header = [*_header(clearing), "Why"]
    return Listing(LOSERS, header, rows, "Every bid wins.", note if not clearing.is_plain else "")


def leftover_listing(clearing: Clearing, reasons: Reasons) -> Listing:
    auction, explained = clearing.auction, not clearing.is_plain
    rows: list[list[Cell]] = [
        [good, units, auction.supply[good], auction.reserves.get(good)]
        for good, units in clearing.result.unsold.items()
    ]
    if explained:
        rows = [[*row, reasons.why_left(str(row[0]))] for row in rows]
    last = ["Reserve for each", *(["Why"] if explained else [])]
    if clearing.buying:
        header = ["Lot", "Units left", "Demand", *last]
        return Listing("Lots not awarded", header, rows)
    return Listing("Unsold goods", ["Good", "Unsold", "Supply", *last], rows, "Everything is sold.")


def unit_prices(clearing: Clearing) -> dict[str | None, Decimal]:
    """The unit price of each divisible bid, by its id. A result's winners do not hold it."""
    table = clearing.table
    return {
        table.ids[position]: divisible.unit_price for position, divisible in table.divisible.items()
    }


def _header(clearing: Clearing) -> list[str]:
    goods, divisible = f"{clearing.words.good.title()}s", bool(clearing.table.divisible)
    return ["Bid", "Bidder", "Group", goods, *(["Unit price"] if divisible else []), "Price"]


def _row(clearing: Clearing, bid: Bid, unit_price: Decimal | None) -> list[Cell]:
    price = bid.price if bid.price or bid.unit_price is None else None
    prices = [unit_price, price] if clearing.table.divisible else [price]
    return [bid.id, bid.bidder, bid.group, offer_text(bid), *prices]
