"""A bid, and the rules for its names and quantities."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import Price, as_price

#: Millions of such quantities still add up within 64 bits.
MOST_UNITS = 10**12

Name = str | int
Bundle = Mapping[Any, int] | Iterable[Name]


@dataclass(frozen=True, init=False, slots=True)
class Bid:
    """An offer of `price` for all of `goods`, or nothing.

    `goods` maps names to units, or lists names, each mention being one unit. Of one bidder's bids
    in one `group`, at most one wins. A bid with no `id` gets its position when it joins an auction.
    """

    goods: Mapping[str, int]
    price: Decimal
    id: str | None
    bidder: str | None
    group: str | None

    def __init__(
        self,
        goods: Bundle,
        price: Price,
        *,
        id: Name | None = None,
        bidder: Name | None = None,
        group: Name | None = None,
    ) -> None:
        if group is not None and bidder is None:
            raise InputError(f"the group {quote(group)} needs a bidder")
        _fill(
            self,
            _as_bundle(goods),
            as_price(price),
            None if id is None else as_name(id, "id"),
            None if bidder is None else as_name(bidder, "bidder"),
            None if group is None else as_name(group, "group"),
        )


def trusted_bid(
    goods: Mapping[str, int], price: Decimal, id: str, bidder: str | None, group: str | None
) -> Bid:
    """A bid from parts that have been checked already."""
    bid = object.__new__(Bid)
    _fill(bid, goods, price, id, bidder, group)
    return bid


def payer_of(id: str | None, bidder: str | None) -> str:
    """A bid with no bidder is its own."""
    return f"bid {id}" if bidder is None else bidder


def _fill(bid: Bid, *values: object) -> None:
    for field, value in zip(Bid.__slots__, values, strict=True):
        object.__setattr__(bid, field, value)


def as_name(given: object, role: str) -> str:
    """Names are text. A whole number stands for its digits."""
    if isinstance(given, str):
        if not given.strip():
            raise InputError(f"the {role} is blank")
        return str(given)
    if isinstance(given, numbers.Integral) and not isinstance(given, bool):
        return str(given)
    raise InputError(f"the {role} must be text, not {quote(given)}")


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
