"""Phrases that every output for people shares."""

import decimal
from decimal import Decimal

from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.result import Result

#: Up to this many goods are named one by one.
FEW_GOODS = 24

_LEADING_SIGNS = tuple("$£¥₹₩")
_TWO_DIGITS_UP = decimal.Context(prec=2, rounding=decimal.ROUND_CEILING)
_SMALLEST_PLAIN = Decimal("1e-9")


def sign_leads(currency: str) -> bool:
    return currency.endswith(_LEADING_SIGNS)


def in_currency(digits: str, currency: str) -> str:
    """An amount as it is usually written: `$120`, but `120 EUR`."""
    return currency + digits if sign_leads(currency) else f"{digits} {currency}".rstrip()


def optimal_to_within(margin: Decimal, currency: str = "") -> str:
    """The margin is rounded up, so that the claim stays true."""
    margin = _TWO_DIGITS_UP.normalize(margin)
    digits = f"{margin:e}" if 0 < margin < _SMALLEST_PLAIN else money.spell(margin)
    return f"optimal to within {in_currency(digits, currency)}"


def optimality(result: Result, currency: str = "") -> str:
    """What was proved. With rounded prices, that is less than exact optimality."""
    if result.status != "optimal":
        return "not proved optimal"
    if result.rounded_to is None:
        return "proved optimal"
    return optimal_to_within(money.EXACT.subtract(result.bound, result.value), currency)


def rounding_clause(result: Result) -> str:
    if result.rounded_to is None:
        return ""
    return f", as the search rounded prices up to multiples of {money.spell(result.rounded_to)}"


def contents(auction: Auction) -> str:
    """What an auction holds, so that a misread file is noticed."""
    table = table_of(auction)
    bids, unnamed = len(table.ids), sum(bidder is None for bidder in table.bidders)
    if unnamed == bids:
        bidders = "with no bidders named"
    else:
        bidders = f"from {counted(len(set(table.bidders) - {None}), 'bidder')}"
        bidders += f" ({unnamed:,} with no bidder named)" if unnamed else ""
    text = f"{counted(bids, 'bid')} {bidders}, for {counted(len(table.names), 'good')}"
    if not 0 < len(table.names) <= FEW_GOODS:
        return text
    separator = "; " if any("," in name for name in table.names) else ", "
    return f"{text}: {separator.join(table.names)}"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
