"""Writing our own format, in the earliest version that holds the auction."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from decimal import Decimal

from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import NO_TERMS, Bidder, Discount


def render(table: BidTable) -> Iterator[str]:
    terms = table.terms
    head: dict[str, object] = {"version": _version(table)}
    if terms.buying:
        head |= {"side": terms.side, "coverage": terms.coverage, "surplus": terms.surplus}
    yield dumps(head).removesuffix("}")
    yield from _section("goods", _goods(table))
    if terms.bidders:
        yield from _section("bidders", map(_entry, terms.bidders))
    yield from _section("bids", (_bid(table.bid(bid)) for bid in range(len(table.ids))))
    if terms.discounts:
        yield from _section("discounts", map(_entry, terms.discounts))
    if terms.rules:
        yield from _section("rules", map(_entry, terms.rules))
    yield "}\n"


def _version(table: BidTable) -> int:
    if any(bidder.credit for bidder in table.terms.bidders):
        return 3
    return 1 if table.terms == NO_TERMS and not table.divisible else 2


def _section(key: str, items: Iterable[object]) -> Iterator[str]:
    yield f',\n "{key}": ['
    for position, item in enumerate(items):
        yield f"{',' if position else ''}\n  {dumps(item)}"
    yield "]"


def _goods(table: BidTable) -> Iterator[dict[str, object]]:
    terms = table.terms
    for good, (name, units) in enumerate(zip(table.names, table.supply.tolist(), strict=True)):
        entry: dict[str, object] = {"name": name, terms.quantity: units}
        reserve = table.reserves[good] if table.reserves else Decimal(0)
        if reserve or (terms.buying and name in table.zero_reserves):
            entry["reserve"] = reserve
        if name in terms.tags:
            entry["tags"] = terms.tags[name]
        if name in terms.attributes:
            entry["attributes"] = terms.attributes[name]
        yield entry


def _bid(bid: Bid) -> dict[str, object]:
    entry: dict[str, object] = {"id": bid.id, "bidder": bid.bidder, "group": bid.group}
    entry |= {"price": bid.price, "unit_price": bid.unit_price, "least": bid.least}
    return {key: value for key, value in entry.items() if value is not None} | {"goods": bid.goods}


def _entry(entry: Bidder | Discount | Rule) -> dict[str, object]:
    """Its fields are the keys. Those that say nothing are left out."""
    unsaid = (None, (), 0) if isinstance(entry, Bidder) else (None, ())
    values = {field.name: getattr(entry, field.name) for field in fields(entry)}
    return {key: value for key, value in values.items() if value not in unsaid}
