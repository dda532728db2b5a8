"""A bid, and the rules for its names and quantities."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.mistakes import TermError
from hybrid_wdp.model.money import Price, as_price
from hybrid_wdp.model.values import MOST_UNITS as MOST_UNITS
from hybrid_wdp.model.values import Name as Name
from hybrid_wdp.model.values import as_count, as_number
from hybrid_wdp.model.values import as_name as as_name

Bundle = Mapping[Any, int] | Iterable[Name]


@dataclass(frozen=True, init=False, slots=True)
class Bid:
    """An offer of `price` for all of `goods`, or nothing.

    `goods` maps names to units, or lists names, each mention being one unit. Of one bidder's bids
    in one `group`, at most one wins. A bid with no `id` gets its position when it joins an auction.

    A `unit_price` makes a bid for one good divisible: any whole number of units from `least` (1) up
    to the number in `goods` can be awarded, for `price` (0) + units * `unit_price`.
    """

    goods: Mapping[str, int]
    price: Decimal
    id: str | None
    bidder: str | None
    group: str | None
    unit_price: Decimal | None
    least: int | None

    def __init__(
        self,
        goods: Bundle,
        price: Price | None = None,
        *,
        id: Name | None = None,
        bidder: Name | None = None,
        group: Name | None = None,
        unit_price: Price | None = None,
        least: int | None = None,
    ) -> None:
        if group is not None and bidder is None:
            raise InputError(f"the group {quote(group)} needs a bidder")
        bundle = _as_bundle(goods)
        whole = unit_price is None and least is None
        _fill(
            self,
            bundle,
            as_price(0 if price is None and not whole else price),
            None if id is None else as_name(id, "id"),
            None if bidder is None else as_name(bidder, "bidder"),
            None if group is None else as_name(group, "group"),
            None if whole else as_divisible(bundle, unit_price, least),
        )

    def __repr__(self) -> str:
        shown = Bid.__slots__[:-2] if self.unit_price is None else Bid.__slots__
        return f"Bid({', '.join(f'{field}={getattr(self, field)!r}' for field in shown)})"


class Divisible(NamedTuple):
    unit_price: Decimal
    least: int


def as_divisible(bundle: Mapping[Any, int], unit_price: object, least: object) -> Divisible:
    if unit_price is None:
        raise TermError("least", "least is for a divisible bid, which needs a unit_price")
    if len(bundle) != 1:
        cause = f"a bid with a unit_price must be for one good, and this is for {len(bundle)}"
        raise TermError("unit_price", cause)
    fewest = 1 if least is None else as_count(least, "least", 1, max(bundle.values()))
    return Divisible(as_number(unit_price, "unit_price"), fewest)


def trusted_bid(
    goods: Mapping[str, int],
    price: Decimal,
    id: str,
    bidder: str | None,
    group: str | None,
    divisible: Divisible | None = None,
) -> Bid:
    """A bid from parts that have been checked already."""
    bid = object.__new__(Bid)
    _fill(bid, goods, price, id, bidder, group, divisible)
    return bid


def payer_of(id: str | None, bidder: str | None) -> str:
    """A bid with no bidder is its own."""
    return f"bid {id}" if bidder is None else bidder


def _fill(
    bid: Bid,
    goods: Mapping[str, int],
    price: Decimal,
    id: str | None,
    bidder: str | None,
    group: str | None,
    divisible: Divisible | None,
) -> None:
    put = object.__setattr__  # A million bids pass through here, so there is no loop.
    put(bid, "goods", goods)
    put(bid, "price", price)
    put(bid, "id", id)
    put(bid, "bidder", bidder)
    put(bid, "group", group)
    put(bid, "unit_price", divisible and divisible.unit_price)
    put(bid, "least", divisible and divisible.least)


def as_units(given: Any, role: str, good: str) -> int:
    """Read a count of units of `good`; `role` says in a message what was being counted."""
    if type(given) is int and 0 <= given <= MOST_UNITS:
        return given
    is_number = isinstance(given, numbers.Real) or (
        isinstance(given, Decimal) and given.is_finite()
    )
    if is_number and not isinstance(given, bool) and 0 <= given <= MOST_UNITS:  # noqa: SIM102
        if given == int(given):
            return int(given)
    raise InputError(
        f"the {role} of {quote(good)} must be a whole number from 0 to {MOST_UNITS}, "
        f"not {quote(given)}"
    )


def _as_bundle(goods: Bundle) -> FrozenDict[str, int]:
    if isinstance(goods, str | bytes) or not isinstance(goods, Iterable):
        raise InputError(
            f"goods must be a list of names, or map names to units, not {quote(goods)}"
        )
    pairs = goods.items() if isinstance(goods, Mapping) else ((good, 1) for good in goods)
    bundle: dict[str, int] = {}
    for good, wanted in pairs:
        name = as_name(good, "name of a good")
        if units := as_units(wanted, "quantity", name):
            bundle[name] = as_units(bundle.get(name, 0) + units, "quantity", name)
    return FrozenDict(bundle)
