"""An auction: goods, bids and terms. A tender is an auction that buys."""

from collections.abc import Iterable, Mapping
from dataclasses import FrozenInstanceError, replace
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any, NoReturn, Self, cast

from numpy.typing import ArrayLike

from hybrid_wdp.model.arguments import as_supply, as_terms, as_tuple, checked_table
from hybrid_wdp.model.bid import Bid, Name
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.matrices import SparseMatrix, table_of_arrays
from hybrid_wdp.model.money import Price
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import Bidder, Coverage, Discount, Side
from hybrid_wdp.model.validation import with_terms
from hybrid_wdp.model.values import Names


class Auction:
    """Bids on goods. `supply` lists only the goods that do not have exactly one unit.

    `reserves` gives goods a price for each unit, which the seller keeps unless the bids beat that.
    `rules` limit who may win what. They can refer to the `tags` and `attributes` of goods, which
    are given by the goods' names, and to the tags of `bidders`.
    """

    _table: BidTable

    def __init__(
        self,
        bids: Iterable[Bid] = (),
        supply: Mapping[Any, int] | None = None,
        *,
        reserves: Mapping[Any, Price] | None = None,
        rules: Iterable[Rule] = (),
        bidders: Iterable[Bidder] = (),
        tags: Mapping[Any, Names] | None = None,
        attributes: Mapping[Any, Mapping[str, Price]] | None = None,
    ) -> None:
        terms = as_terms(rules, bidders, tags, attributes)
        stock = as_supply({} if supply is None else supply)
        vars(self)["_table"] = checked_table(bids, stock, reserves, terms)

    @staticmethod
    def from_arrays(
        prices: ArrayLike,
        demand: ArrayLike | SparseMatrix,
        supply: ArrayLike | None = None,
        *,
        bidders: Iterable[Name | None] | None = None,
        xor: bool = False,
    ) -> "Auction":
        """Maximise `prices @ x` over 0/1 vectors `x` with `x @ demand <= supply`.

        `demand` has a row for each bid and a column for each good, and may be one of SciPy's sparse
        matrices. Bids and goods are named by their positions from 0. By default there is one unit
        of each good. `bidders` has each bid's bidder. With `xor`, a bidder wins one bid at most.
        """
        return auction_of(table_of_arrays(prices, demand, supply, bidders, xor=xor))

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
        zeros = sorted(self._table.zero_reserves) if self.side == "buy" else ()
        reserves = dict.fromkeys(zeros, Decimal(0))
        return FrozenDict(reserves | {good: reserve for good, reserve in pairs if reserve})

    @property
    def side(self) -> Side:
        """`sell`, or for a tender `buy`."""
        return self._table.terms.side

    @property
    def rules(self) -> tuple[Rule, ...]:
        """Every rule, those of scenarios too."""
        return self._table.terms.rules

    @property
    def bidders(self) -> tuple[Bidder, ...]:
        """The bidders that were listed, for their tags or terms."""
        return self._table.terms.bidders

    @property
    def tags(self) -> Mapping[str, tuple[str, ...]]:
        """The tags of each good that has any."""
        return self._table.terms.tags

    @property
    def attributes(self) -> Mapping[str, Mapping[str, Decimal]]:
        """The attributes of each good that has any."""
        return self._table.terms.attributes

    @property
    def scenarios(self) -> tuple[str, ...]:
        """The names of the scenarios that the rules mention."""
        return self._table.terms.scenarios

    def under(self, scenario: Name | None) -> Self:
        """The auction with one scenario's rules in force, or with `None` the baseline."""
        terms = self._table.terms.under(scenario)
        return cast("Self", auction_of(replace(self._table, terms=terms)))

    def with_rules(self, rules: Iterable[Rule]) -> Self:
        """The auction with these rules in place of its own."""
        terms = replace(self._table.terms, rules=as_tuple(rules, "rules"))
        return cast("Self", auction_of(with_terms(self._table, terms)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Auction):
            return NotImplemented
        parts = attrgetter("_table.terms", "supply", "reserves", "bids")
        return bool(parts(self) == parts(other))

    def __hash__(self) -> int:
        return hash((self._table.ids, self._table.prices))

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {len(self.goods)} goods with {len(self._table.ids)} bids>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return auction_of, (self._table,)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise FrozenInstanceError("an Auction cannot be changed; build a new one")

    __delattr__ = __setattr__


class Tender(Auction):
    """An auction that buys. `demand` lists only the goods of which not exactly one unit is wanted.

    Its value is, over the winning bidders, (prices - discounts + fixed cost) * adjustment, plus the
    reserves of the units that go to nobody. The least value is the best.

    Args:
        reserves: What one unit costs if it goes to nobody. A tender is never short of such a good.
        coverage: `most` leaves as few units short as possible. With `all`, none may be short.
        surplus: Whether a good may be bought beyond its demand, the excess being paid for.
    """

    def __init__(
        self,
        bids: Iterable[Bid] = (),
        demand: Mapping[Any, int] | None = None,
        *,
        reserves: Mapping[Any, Price] | None = None,
        rules: Iterable[Rule] = (),
        discounts: Iterable[Discount] = (),
        bidders: Iterable[Bidder] = (),
        tags: Mapping[Any, Names] | None = None,
        attributes: Mapping[Any, Mapping[str, Price]] | None = None,
        coverage: Coverage = "most",
        surplus: bool = False,
    ) -> None:
        terms = replace(
            as_terms(rules, bidders, tags, attributes),
            side="buy",
            coverage=coverage,
            surplus=surplus,
            discounts=as_tuple(discounts, "discounts"),
        )
        wanted = as_supply({} if demand is None else demand, "demand")
        vars(self)["_table"] = checked_table(bids, wanted, reserves, terms)

    @staticmethod
    def from_arrays(*arrays: object, **named: object) -> NoReturn:
        raise InputError("from_arrays builds only a sale; build a tender with Tender(bids, demand)")

    @property
    def demand(self) -> Mapping[str, int]:
        """The units wanted of every good."""
        return self.supply

    @property
    def discounts(self) -> tuple[Discount, ...]:
        return self._table.terms.discounts

    @property
    def coverage(self) -> Coverage:
        return self._table.terms.coverage

    @property
    def surplus(self) -> bool:
        return self._table.terms.surplus


def auction_of(table: BidTable) -> Auction:
    auction = object.__new__(Tender if table.terms.buying else Auction)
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
