"""The rules of a live auction, which are fixed when it is created."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from hybrid_wdp.methods import CASS, LDS, Auto, Method, as_method
from hybrid_wdp.model.arguments import as_supply
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import Price, as_price
from hybrid_wdp.model.settings import one_of
from hybrid_wdp.model.table import unknown_good
from hybrid_wdp.search.options import checked_control


@dataclass(frozen=True)
class Terms:
    supply: Mapping[str, int]
    min_increment: Decimal | None
    #: The quote that a bid must pass by the increment.
    increment_over: str
    time_limit: float | None
    search: Method

    def check_bundle(self, bid: Bid) -> None:
        for good, units in bid.goods.items():
            if good not in self.supply:
                raise unknown_good(good, self.supply)
            if units > self.supply[good]:
                raise InputError(
                    f"{units} units of {quote(good)} are more than the {self.supply[good]} on sale"
                )


def checked_terms(
    supply: Mapping[Any, int],
    min_increment: Price | None,
    increment_over: str,
    time_limit: float | None,
    search: Method | str,
) -> Terms:
    goods, method = as_supply(supply), as_method(search)
    if not goods:
        raise InputError("a live auction needs at least one good")
    if not isinstance(method, Auto | CASS | LDS):
        raise InputError(f"search must be auto, cass or lds, not {quote(method)}")
    if method.needs_single_units and max(goods.values()) > 1:
        raise InputError(f"the search {method} needs a single unit of each good; auto would work")
    try:
        increment = None if min_increment is None else as_price(min_increment)
    except InputError as error:
        raise InputError(f"min_increment: {error}") from None
    limit = checked_control(time_limit).time_limit
    return Terms(
        FrozenDict(goods),
        increment,
        one_of("to_win", "to_stay").apply("increment_over", increment_over),
        None if limit == float("inf") else limit,
        method,
    )
