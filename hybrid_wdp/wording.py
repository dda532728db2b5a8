"""Phrases that every output for people shares."""

import decimal
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.result import Result

#: Up to this many goods are named one by one.
FEW_GOODS = 24
#: Stands in for any claim of a proof while the reading of a sheet has open doubts.
CHECK_THE_READING = "check the reading"

_LEADING_SIGNS = tuple("$£¥₹₩")
_TWO_DIGITS_UP = decimal.Context(prec=2, rounding=decimal.ROUND_CEILING)
_SMALLEST_PLAIN = Decimal("1e-9")
_CENT = Decimal("0.01")


class Words(NamedTuple):
    """The words in which a seller, or a buyer, speaks of a result."""

    good: str
    allocation: str
    #: What a result is judged by, and what may be said of another result.
    measure: str
    is_better: str
    is_equal: str


def words_for(auction: Auction) -> Words:
    if auction.side == "sell":
        measure = "value" if auction.reserves else "revenue"
        return Words("good", "allocation", measure, "is worth more", "earns the same")
    if auction.reserves or any(bidder.adjust_percent for bidder in auction.bidders):
        return Words("lot", "award", "value", "has a lower value", "has the same value")
    return Words("lot", "award", "cost", "costs less", "costs the same")


def currency_of(auction: Auction) -> str:
    return printable(table_of(auction).currency)


def sign_leads(currency: str) -> bool:
    return currency.endswith(_LEADING_SIGNS)


def in_currency(digits: str, currency: str) -> str:
    """An amount as it is usually written: `$120`, but `120 EUR`."""
    if not sign_leads(currency):
        return f"{digits} {currency}".rstrip()
    unsigned = digits.lstrip("+-")
    return digits.removesuffix(unsigned) + currency + unsigned


def with_cents(amount: Decimal) -> Decimal:
    """The same amount with no decimals, with two, or with as many more as it needs."""
    if int(amount.as_tuple().exponent) >= 0:
        return amount
    return money.EXACT.add(amount.normalize(money.EXACT), money.EXACT.subtract(_CENT, _CENT))


def amount_text(amount: Decimal, currency: str, separators: bool) -> str:
    return in_currency(format(with_cents(amount), ",f" if separators else "f"), currency)


def number_text(number: Decimal) -> str:
    return money.spell(number.normalize(money.EXACT))


def percent_text(part: Decimal, whole: Decimal) -> str:
    """A share to one decimal, or to two digits if it is smaller than that shows."""
    share = 100 * float(part) / float(whole)
    if 0 < abs(share) < 0.1:
        return f"{money.spell(Decimal(f'{share:.2g}'))}%"
    return f"{share:.1f}%"


def optimal_to_within(margin: Decimal, currency: str = "") -> str:
    """The margin is rounded up, so that the claim stays true."""
    margin = _TWO_DIGITS_UP.normalize(margin)
    digits = f"{margin:e}" if 0 < margin < _SMALLEST_PLAIN else money.spell(margin)
    return f"optimal to within {in_currency(digits, currency)}"


def optimality(result: Result, currency: str = "", *, in_doubt: bool = False) -> str:
    """What was proved. With rounded prices, that is less than exact optimality."""
    if in_doubt:
        unproved = f"{CHECK_THE_READING}; not proved"
        return CHECK_THE_READING if result.status == "optimal" else unproved
    if result.status != "optimal":
        return "not proved optimal"
    if result.rounded_to is None:
        return "proved optimal"
    return optimal_to_within(money.EXACT.subtract(result.bound, result.value).copy_abs(), currency)


def rounding_clause(result: Result) -> str:
    if result.rounded_to is None:
        return ""
    way = "down" if result.side == "buy" else "up"
    return f", as the search rounded prices {way} to multiples of {money.spell(result.rounded_to)}"


def contents(auction: Auction) -> str:
    """What an auction holds, so that a misread file is noticed."""
    table = table_of(auction)
    bids, unnamed = len(table.ids), sum(bidder is None for bidder in table.bidders)
    if unnamed == bids:
        bidders = "with no bidders named"
    else:
        bidders = f"from {counted(len(set(table.bidders) - {None}), 'bidder')}"
        bidders += f" ({unnamed:,} with no bidder named)" if unnamed else ""
    goods = counted(len(table.names), words_for(auction).good)
    text = f"{counted(bids, 'bid')} {bidders}, for {goods}"
    if not 0 < len(table.names) <= FEW_GOODS:
        return text
    return f"{text}: {names_text(table.names)}"


def names_text(names: Iterable[str], most: int | None = None) -> str:
    """A list of names, which ends in a count if there are more than `most`."""
    every = list(names)
    shown = every[:most]
    text = ("; " if any("," in name for name in shown) else ", ").join(shown)
    return f"{text} and {len(every) - len(shown):,} more" if len(shown) < len(every) else text


def bundle_text(goods: Mapping[str, int]) -> str:
    return ", ".join(name if units == 1 else f"{name} x{units}" for name, units in goods.items())


def offer_text(bid: Bid) -> str:
    """The goods of a bid, with the range of units if it is divisible."""
    if bid.unit_price is None:
        return bundle_text(bid.goods)
    ((good, most),) = bid.goods.items()
    return bundle_text(bid.goods) if bid.least == most else f"{good} x{bid.least} to {most}"


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
