"""An auction: goods with their supply, and bids."""

from collections.abc import Iterable, Mapping
from dataclasses import FrozenInstanceError
from decimal import Decimal
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybrid_wdp.model.bid import Bid, as_name, as_units
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import Price, as_price
from hybrid_wdp.model.table import BidTable, TableBuilder, with_reserves


class Auction:
    """Bids on goods. `supply` lists only the goods that do not have exactly one unit.

    `reserves` gives goods a price for each unit, which the seller keeps unless the bids beat that.
    """

    _table: BidTable

    def __init__(
        self,
        bids: Iterable[Bid] = (),
        supply: Mapping[Any, int] | None = None,
        *,
        reserves: Mapping[Any, Price] | None = None,
    ) -> None:
        if not isinstance(bids, Iterable):
            raise InputError(f"bids must be a list of Bid objects, not a {type(bids).__name__}")
        builder = TableBuilder(as_supply({} if supply is None else supply), lists_all_goods=False)
        for position, bid in enumerate(bids):
            try:
                if not isinstance(bid, Bid):
                    raise InputError(f"{quote(bid)} is not a Bid")
                builder.add(bid)
            except InputError as error:
                raise InputError(f"bids[{position}]: {error}") from None
        table = builder.table()
        vars(self)["_table"] = (
            table if reserves is None else with_reserves(table, _amounts(reserves))
        )

    @staticmethod
    def from_arrays(
        prices: ArrayLike, demand: ArrayLike, supply: ArrayLike | None = None
    ) -> "Auction":
        """Maximise `prices @ x` over 0/1 vectors `x` with `x @ demand <= supply`.

        `demand` has a row for each bid and a column for each good. Bids and goods are named by
        their positions from 0. By default there is one unit of each good.
        """
        offers, wanted = _as_array(prices, "prices", 1), _as_array(demand, "demand", 2)
        stock: NDArray[Any] = (
            np.ones(wanted.shape[1]) if supply is None else _as_array(supply, "supply", 1)
        )
        if wanted.shape != (len(offers), len(stock)):
            raise InputError(
                f"demand must have a row for each of the {len(offers)} prices and a column for "
                f"each of the {len(stock)} supplies, but its shape is {wanted.shape}"
            )
        builder = TableBuilder(as_supply(dict(enumerate(stock.tolist()))), lists_all_goods=True)
        for position, row in enumerate(wanted.astype(int) if wanted.dtype == bool else wanted):
            goods = np.flatnonzero(row != 0).tolist()
            try:
                units = [as_units(row.item(good), "quantity", str(good)) for good in goods]
                builder.add_numbered(goods, as_price(offers[position]), units=units)
            except InputError as error:
                raise InputError(f"bid {position}: {error}") from None
        return auction_of(builder.table())

    @cached_property
    def bids(self) -> tuple[Bid, ...]:
        """Every bid in the order given, each with its id."""
        return tuple(map(self._table.bid, range(len(self._table.ids))))

    @property
    def goods(self) -> tuple[str, ...]:
        """The name of every good, wanted or not."""
        return self._table.names

    @cached_property
    def supply(self) -> Mapping[str, int]:
        """The units of every good."""
        return FrozenDict(zip(self.goods, self._table.supply.tolist(), strict=True))

    @cached_property
    def reserves(self) -> Mapping[str, Decimal]:
        """The reserve for one unit of each good that has one."""
        pairs = zip(self.goods, self._table.reserves, strict=False)
        return FrozenDict((good, reserve) for good, reserve in pairs if reserve)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Auction):
            return NotImplemented
        return (self.supply, self.reserves, self.bids) == (other.supply, other.reserves, other.bids)

    def __hash__(self) -> int:
        return hash((self._table.ids, self._table.prices))

    def __repr__(self) -> str:
        return f"<Auction of {len(self.goods)} goods with {len(self._table.ids)} bids>"

    def __reduce__(self) -> tuple[Any, ...]:
        return auction_of, (self._table,)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise FrozenInstanceError("an Auction cannot be changed; build a new one")

    __delattr__ = __setattr__


def auction_of(table: BidTable) -> Auction:
    auction = object.__new__(Auction)
    vars(auction)["_table"] = table
    return auction


def table_of(auction: Auction) -> BidTable:
    """The columns behind an auction. They are for this package alone, and must not be changed."""
    if not isinstance(auction, Auction):
        raise InputError(
            f"expected an Auction, not a {type(auction).__name__}; "
            "build one with Auction(bids) or read(path)"
        )
    return vars(auction)["_table"]


def as_supply(given: Mapping[Any, int]) -> dict[str, int]:
    if not isinstance(given, Mapping):
        raise InputError(f"supply must map names of goods to units, not be {quote(given)}")
    supply: dict[str, int] = {}
    for good, units in given.items():
        list_good(supply, good, units)
    return supply


def list_good(supply: dict[str, int], good: object, units: object) -> None:
    """Check a good's name and units, and enter them in `supply`."""
    name = as_name(good, "name of a good")
    if name in supply:
        raise InputError(f"the good {quote(name)} is listed twice")
    supply[name] = as_units(units, "supply", name)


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


def _as_array(given: ArrayLike, role: str, dimensions: int) -> NDArray[Any]:
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"the rows of {role} differ in length") from None
    if array.ndim != dimensions:
        raise InputError(f"{role} must be a {dimensions}-D array, but its shape is {array.shape}")
    return array
