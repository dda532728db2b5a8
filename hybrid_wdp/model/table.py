"""An auction stored by column, so that a million bids need no million objects."""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import zip_longest

import numpy as np

from hybrid_wdp.model import limits, money
from hybrid_wdp.model.arrays import IntVector, Mask, entries_of
from hybrid_wdp.model.bid import Bid, Divisible, trusted_bid
from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.terms import NO_TERMS, Terms

NO_GROUP = -1

_ONE_UNIT = array("q", [1])


@dataclass(frozen=True, eq=False)
class BidTable:
    """Bid `j` wants `units[k]` of good `goods[k]` for `k` from `starts[j]` to `starts[j + 1]`."""

    names: tuple[str, ...]
    #: In a tender, the demand.
    supply: IntVector
    ids: tuple[str, ...]
    prices: tuple[Decimal, ...]
    bidders: tuple[str | None, ...]
    #: For each bid, a position in `group_names`, or `NO_GROUP`. Each bidder's groups are apart.
    groups: IntVector
    group_names: tuple[str, ...]
    starts: IntVector
    goods: IntVector
    units: IntVector
    #: The reserve for one unit of each good, or nothing if all are 0.
    reserves: tuple[Decimal, ...] = ()
    #: The sign or code that a sheet gave its amounts, such as `$` or `EUR`. Only reports use it.
    currency: str = ""
    #: The goods whose reserve was given as 0. In a tender, that is not the same as having none.
    zero_reserves: frozenset[str] = frozenset()
    #: The bids that have a unit price, by position. Their `units` are the most that they offer.
    divisible: Mapping[int, Divisible] = field(default_factory=FrozenDict)
    terms: Terms = NO_TERMS

    @property
    def complication(self) -> str | None:
        """What makes this more than a plain sale, in words that follow "this is", if anything."""
        if self.terms.buying:
            return "a tender"
        if self.terms.in_force:
            return "a sale with rules"
        return "a sale with divisible bids" if self.divisible else None

    def require_plain(self, taker: str) -> None:
        """Refuse in the name of something that would misread any terms."""
        if self.complication:
            raise InputError(f"{taker} takes only a plain sale, and this is {self.complication}")

    @property
    def has_reserve(self) -> Mask:
        pairs = zip_longest(self.names, self.reserves)
        return np.array(
            [bool(reserve) or name in self.zero_reserves for name, reserve in pairs], np.bool_
        )

    @cached_property
    def needed(self) -> Mask:
        """The goods that a tender can be short of."""
        if not (self.reserves or self.zero_reserves):
            return np.full(len(self.names), self.terms.buying)
        return ~self.has_reserve & self.terms.buying

    @cached_property
    def surpluses(self) -> tuple[Decimal, ...]:
        """What each bid offers above the reserves of its bundle, which is what a search weighs."""
        self.require_plain("this search")
        if not self.reserves:
            return self.prices
        gains = (money.EXACT.subtract(p, self.reserve_of(n)) for n, p in enumerate(self.prices))
        return tuple(max(gain, Decimal(0)) for gain in gains)

    @cached_property
    def all_reserves(self) -> Decimal:
        """The value of an allocation that sells nothing."""
        return money.total(map(money.EXACT.multiply, self.reserves, self.supply.tolist()))

    def reserve_of(self, position: int) -> Decimal:
        span = slice(self.starts[position], self.starts[position + 1] if self.reserves else 0)
        reserves = map(self.reserves.__getitem__, self.goods[span].tolist())
        return money.total(map(money.EXACT.multiply, reserves, self.units[span].tolist()))

    def bids_at(self, entries: Mask) -> IntVector:
        """The bid of each of these entries of `goods`."""
        return self.starts.searchsorted(entries.nonzero()[0], "right") - 1

    def with_one_group_each(self) -> "BidTable":
        """The auction in which all of a bidder's bids are one group."""
        numbers: dict[str, int] = {}
        groups = [
            NO_GROUP if b is None else numbers.setdefault(b, len(numbers)) for b in self.bidders
        ]
        return replace(self, groups=np.array(groups, np.int64), group_names=("xor",) * len(numbers))

    def bid(self, position: int) -> Bid:
        span = slice(self.starts.item(position), self.starts.item(position + 1))
        names = map(self.names.__getitem__, self.goods[span].tolist())
        group = self.groups.item(position)
        return trusted_bid(
            FrozenDict(zip(names, self.units[span].tolist(), strict=True)),
            self.prices[position],
            self.ids[position],
            self.bidders[position],
            None if group == NO_GROUP else self.group_names[group],
            self.divisible.get(position),
        )

    def awarded(self, position: int, units: int | None) -> Bid:
        """A bid as it wins. A divisible one has the units awarded, and what they come to."""
        bid = self.bid(position)
        if units is None or bid.unit_price is None:
            return bid
        price = money.EXACT.fma(bid.unit_price, units, bid.price)
        goods = FrozenDict((good, units) for good in bid.goods)
        return trusted_bid(goods, price, self.ids[position], bid.bidder, bid.group)

    def unsold(self, winners: IntVector) -> IntVector:
        """The units of each good that these bids leave; negative where they oversell."""
        left = self.supply.copy()
        entries = entries_of(self.starts, winners)
        np.subtract.at(left, self.goods[entries], self.units[entries])
        return left

    def allows(self, winners: IntVector) -> bool:
        """Whether these bids are distinct, fit the supply and respect the groups."""
        groups = [group for group in self.groups[winners].tolist() if group != NO_GROUP]
        return (
            len(set(winners.tolist())) == len(winners)
            and len(set(groups)) == len(groups)
            and bool((self.unsold(winners) >= 0).all())
        )


class TableBuilder:
    """Collects bids one at a time, and refuses a repeated id or an unknown good as it comes."""

    def __init__(self, supply: Mapping[str, int], *, lists_all_goods: bool) -> None:
        self._lists_all_goods = lists_all_goods
        self._position = {name: good for good, name in enumerate(supply)}
        self._supply = list(supply.values())
        self._ids: dict[str, None] = {}
        self._prices: list[Decimal] = []
        self._bidders: list[str | None] = []
        self._group_numbers: dict[tuple[str | None, str], int] = {}
        # Arrays, since millions of Python's integers would take five times the memory.
        self._groups, self._starts = array("q"), array("q", [0])
        self._goods, self._units = array("q"), array("q")
        self._divisible: dict[int, Divisible] = {}

    @property
    def count(self) -> int:
        """The bids so far."""
        return len(self._prices)

    def add(self, bid: Bid) -> None:
        goods = [self._good(name) for name in bid.goods]
        self.add_numbered(
            goods,
            bid.price,
            units=bid.goods.values(),
            id=bid.id,
            bidder=bid.bidder,
            group=bid.group,
            divisible=None if bid.unit_price is None else Divisible(bid.unit_price, bid.least or 1),
        )

    def add_numbered(
        self,
        goods: list[int],
        price: Decimal,
        *,
        units: Iterable[int] | None = None,
        id: str | None = None,
        bidder: str | None = None,
        group: str | None = None,
        divisible: Divisible | None = None,
    ) -> None:
        """Add a bid on distinct goods, given by position; on one unit of each by default."""
        limits.BIDS.check(len(self._prices) + 1)
        self._claim_id(id)
        if divisible:
            self._divisible[len(self._prices)] = divisible
        self._prices.append(price)
        self._bidders.append(bidder)
        numbers = self._group_numbers
        self._groups.append(
            NO_GROUP if group is None else numbers.setdefault((bidder, group), len(numbers))
        )
        self._goods.fromlist(goods)
        self._units.extend(_ONE_UNIT * len(goods) if units is None else units)
        self._starts.append(len(self._goods))

    def table(self) -> BidTable:
        limits.GOODS.check(len(self._supply))
        return BidTable(
            names=tuple(self._position),
            supply=np.array(self._supply, np.int64),
            ids=tuple(self._ids),
            prices=tuple(self._prices),
            bidders=tuple(self._bidders),
            groups=np.array(self._groups, np.int64),
            group_names=tuple(name for _, name in self._group_numbers),
            starts=np.array(self._starts, np.int64),
            goods=np.array(self._goods, np.int64),
            units=np.array(self._units, np.int64),
            divisible=FrozenDict(self._divisible),
        )

    def _claim_id(self, given: str | None) -> None:
        id = str(len(self._ids)) if given is None else given
        if id in self._ids:
            reason = " (a bid with no id gets its position)" if given is None else ""
            raise InputError(f"the id {quote(id)} is used twice{reason}")
        self._ids[id] = None

    def _good(self, name: str) -> int:
        if name not in self._position:
            if self._lists_all_goods:
                raise unknown_good(name, self._position)
            self._position[name] = len(self._supply)
            self._supply.append(1)
        return self._position[name]


def with_reserves(table: BidTable, given: Mapping[str, Decimal]) -> BidTable:
    """`given` has only the goods with a reserve, which may be 0."""
    known = set(table.names)
    if (stray := next((name for name in given if name not in known), None)) is not None:
        raise InputError(f"reserves: {unknown_good(stray, table.names)}")
    reserves = tuple(given.get(name, Decimal(0)) for name in table.names)
    zeros = frozenset(name for name, reserve in given.items() if not reserve)
    return replace(table, reserves=reserves if any(reserves) else (), zero_reserves=zeros)


def unknown_good(name: str, known: Iterable[str]) -> InputError:
    return InputError(f"unknown good {quote(name)}{suggestion(name, known)}")
