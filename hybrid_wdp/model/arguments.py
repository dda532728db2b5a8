"""Checks for the arguments that an auction is built from."""

import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from hybrid_wdp.model.bid import Bid, as_name, as_units
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote
from hybrid_wdp.model.money import Price, as_price
from hybrid_wdp.model.table import BidTable, TableBuilder, with_reserves
from hybrid_wdp.model.terms import Terms
from hybrid_wdp.model.validation import doubts_about_bidders, with_terms


def as_supply(given: Mapping[Any, int], role: str = "supply") -> dict[str, int]:
    if not isinstance(given, Mapping):
        raise InputError(f"{role} must map names of goods to units, not be {quote(given)}")
    supply: dict[str, int] = {}
    for good, units in given.items():
        list_good(supply, good, units, role)
    return supply


def list_good(supply: dict[str, int], good: object, units: object, role: str = "supply") -> None:
    """Check a good's name and units, and enter them in `supply`."""
    name = as_name(good, "name of a good")
    if name in supply:
        raise InputError(f"the good {quote(name)} is listed twice")
    supply[name] = as_units(units, role, name)


def checked_table(
    bids: Iterable[Bid], supply: dict[str, int], reserves: Mapping[Any, Price] | None, terms: Terms
) -> BidTable:
    if not isinstance(bids, Iterable):
        raise InputError(f"bids must be a list of Bid objects, not a {type(bids).__name__}")
    builder = TableBuilder(supply, lists_all_goods=False)
    for position, bid in enumerate(bids):
        try:
            if not isinstance(bid, Bid):
                raise InputError(f"{quote(bid)} is not a Bid")
            builder.add(bid)
        except InputError as error:
            raise InputError(f"bids[{position}]: {error}") from None
    table = builder.table()
    table = with_terms(
        table if reserves is None else with_reserves(table, _amounts(reserves)), terms
    )
    for position, cause in doubts_about_bidders(table):
        warnings.warn(f"bidders[{position}]: {cause}", AuctionWarning, stacklevel=3)
    return table


def as_terms(rules: object, bidders: object, tags: Any, attributes: Any) -> Terms:
    return Terms(
        rules=as_tuple(rules, "rules"),
        bidders=as_tuple(bidders, "bidders"),
        tags={} if tags is None else tags,
        attributes={} if attributes is None else attributes,
    )


def as_tuple(given: object, role: str) -> tuple[Any, ...]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{role} must be a list, not a {type(given).__name__}")
    return tuple(given)


def _amounts(given: Mapping[Any, Price]) -> dict[str, Decimal]:
    if not isinstance(given, Mapping):
        raise InputError(f"reserves must map names of goods to amounts, not be {quote(given)}")
    reserves = {}
    for good, amount in given.items():
        try:
            reserves[as_name(good, "name of a good")] = as_price(amount)
        except InputError as error:
            raise InputError(f"the reserve of {quote(good)}: {error}") from None
    return reserves
