"""The rules of a live auction, which are fixed when it is created."""

import decimal
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from hybrid_wdp.live import closing
from hybrid_wdp.methods import CASS, LDS, Auto, Method, as_method
from hybrid_wdp.model import money
from hybrid_wdp.model.arguments import as_supply
from hybrid_wdp.model.bid import Bid, as_name
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import EXACT, Price, as_price
from hybrid_wdp.model.settings import one_of
from hybrid_wdp.model.table import unknown_good
from hybrid_wdp.model.values import as_number
from hybrid_wdp.search.options import checked_control


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The fields have the names of the arguments of `LiveAuction`."""

    supply: Mapping[str, int]
    #: Both are for one unit, and hold only the goods that have one.
    reserves: Mapping[str, Decimal]
    measures: Mapping[str, Decimal]
    measure_name: str | None
    min_increment: Decimal | None
    increment_percent: Decimal | None
    #: The quote that a bid must pass by the increment.
    increment_over: str
    #: The closing time before any extension.
    closes_at: datetime | None
    extension: Decimal | None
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

    @cached_property
    def all_reserves(self) -> Decimal:
        """The value of selling nothing."""
        return self.reserve_of(self.supply)

    def reserve_of(self, goods: Mapping[str, int]) -> Decimal:
        return _sum_over(goods, self.reserves)

    def surplus(self, bid: Bid) -> Decimal:
        """What a bid offers above its reserves, which is what the searches weigh."""
        if not self.reserves:
            return bid.price
        return max(EXACT.subtract(bid.price, self.reserve_of(bid.goods)), Decimal(0))

    def measure_of(self, goods: Mapping[str, int]) -> Decimal | None:
        """The acres or the like in a bundle, if all of its goods have a measure."""
        is_known = goods and goods.keys() <= self.measures.keys()
        return _sum_over(goods, self.measures) if is_known else None

    @cached_property
    def has_increment(self) -> bool:
        return self.min_increment is not None or self.increment_percent is not None

    def minimum(self, to_win: Decimal, to_stay: Decimal) -> Decimal:
        """The least price that is accepted for a bundle with this quote."""
        if not self.has_increment:
            return Decimal(0)
        over = to_win if self.increment_over == "to_win" else to_stay
        share = _percent_of(over, self.increment_percent) if self.increment_percent else Decimal(0)
        return EXACT.add(over, max(self.min_increment or Decimal(0), share))


def _sum_over(goods: Mapping[str, int], each: Mapping[str, Decimal]) -> Decimal:
    return money.total(EXACT.multiply(each[g], units) for g, units in goods.items() if g in each)


def _percent_of(amount: Decimal, percent: Decimal) -> Decimal:
    """Rounded up to cents, or to the amount's own decimals. Else each raise would add digits."""
    share = EXACT.scaleb(EXACT.multiply(amount, percent), -2)
    step = EXACT.scaleb(1, min(-2, int(EXACT.normalize(amount).as_tuple().exponent)))
    share = share.quantize(step, decimal.ROUND_CEILING, EXACT)
    return Decimal(int(share)) if share == int(share) else share


def checked_terms(
    supply: Mapping[Any, int],
    *,
    min_increment: Price | None,
    increment_over: str,
    time_limit: float | None,
    search: Method | str,
    # Files of version 1 have none of the rest.
    reserves: Mapping[Any, Price] | None = None,
    measures: Mapping[Any, Price] | None = None,
    measure_name: str | None = None,
    increment_percent: Price | None = None,
    closes_at: datetime | str | None = None,
    extension: Price | None = None,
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
    if increment_percent is not None:
        increment_percent = as_number(increment_percent, "increment_percent", most=100)
    if extension is not None:
        extension = as_number(extension, "extension", most=closing.LONGEST_EXTENSION)
        if closes_at is None:
            raise InputError("an extension needs a closing time")
    sizes = _by_good(measures, "measure", goods)
    if empty := [good for good, size in sizes.items() if not size]:
        raise InputError(f"the measure of {quote(empty[0])} is 0; leave it out if it has none")
    limit = checked_control(time_limit).time_limit
    return Terms(
        supply=FrozenDict(goods),
        reserves=_by_good(reserves, "reserve", goods),
        measures=sizes,
        measure_name=None if measure_name is None else as_name(measure_name, "measure_name"),
        min_increment=increment,
        increment_percent=increment_percent,
        increment_over=one_of("to_win", "to_stay").apply("increment_over", increment_over),
        closes_at=None if closes_at is None else closing.as_moment(closes_at),
        extension=extension,
        time_limit=None if limit == float("inf") else limit,
        search=method,
    )


def _by_good(given: object, role: str, goods: Mapping[str, int]) -> Mapping[str, Decimal]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{role}s must map names of goods to numbers, not be {quote(given)}")
    amounts: dict[str, Decimal] = {}
    for good, amount in (given or {}).items():
        if (name := as_name(good, "name of a good")) not in goods:
            raise InputError(f"{role}s: {unknown_good(name, goods)}")
        if name in amounts:
            raise InputError(f"the {role} of {quote(name)} is given twice")
        amounts[name] = as_number(amount, f"the {role} of {quote(name)}")
    return FrozenDict(amounts)
