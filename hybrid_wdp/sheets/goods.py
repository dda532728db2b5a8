"""The goods of a spreadsheet: their names in any case, their supply, reserves and measures."""

import dataclasses
import re
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model import limits, money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable, unknown_good
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.measures import Per
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import key_of, tidy

#: Suggestions for unknown names stop once this many known ones have been looked through.
MOST_COMPARISONS = 200_000


class Detail(NamedTuple):
    """A further column of the list of goods, or a further row of a grid, such as `Acres`."""

    heading: str
    #: The cell of each good.
    cells: dict[int, str]


class Goods:
    def __init__(self) -> None:
        self.names: list[str] = []
        self.supply: list[int] = []
        self.reserves: list[Decimal] = []
        #: The goods whose reserve was given as 0, which in a tender is not the same as none.
        self.zero_reserves: set[int] = set()
        #: The decimal mark of the cells in `details`, where their file has shown it.
        self.decimal: str | None = None
        #: Whether a list of all the goods has been read, so that any other name is a mistake.
        self.closed = False
        self.details: list[Detail] = []
        #: The detail that the user has named as the measure.
        self.measure: Detail | None = None
        #: The heading of the supply, which may name its unit: `Supply (t)`.
        self.supply_heading = ""
        self._comparisons = 0
        self._positions: dict[str, int] = {}
        self._details: dict[Per, Detail | None] = {}

    def __contains__(self, name: str) -> bool:
        return key_of(name) in self._positions

    def add(self, name: str) -> int:
        if name in self:
            raise InputError(f"the good {quote(tidy(name))} is listed twice")
        limits.GOODS.check(len(self.names) + 1)
        self._positions[key_of(name)] = len(self.names)
        self.names.append(tidy(name))
        self.supply.append(1)
        self.reserves.append(Decimal(0))
        return len(self.names) - 1

    def position(self, name: str) -> int:
        """A good's position. Unless the goods are closed, a new name is a new good."""
        return self.known(name) if self.closed or name in self else self.add(name)

    def known(self, name: str) -> int:
        """The position of a good that must have been entered already."""
        if name in self:
            return self._positions[key_of(name)]
        compared = self.names if self._comparisons < MOST_COMPARISONS else []
        self._comparisons += len(compared)
        # `Route 5` is no misspelling of `Route 4`.
        digits = re.findall("[0-9]+", name)
        error = unknown_good(tidy(name), (n for n in compared if re.findall("[0-9]+", n) == digits))
        hint = "" if str(error).endswith("?") else "; if it is one, add it to the list of goods"
        raise InputError(f"{error}{hint}")

    def detail_for(self, per: Per) -> Detail | None:
        if per not in self._details:
            named = dict(enumerate(detail.heading for detail in self.details))
            found = None if self.measure else measures.column_for(per, named)
            self._details[per] = self.measure if found is None else self.details[found]
        return self._details[per]

    def is_supplied_in(self, unit: str) -> bool:
        """Whether the supply is counted in this unit, as `Tonnes available` is in `t`."""
        words = measures.units_in(unit)
        return len(words) == 1 and words[0] in measures.units_in(self.supply_heading)

    def details_used(self) -> list[Detail]:
        return [detail for detail in self._details.values() if detail]

    def size(self, good: int, per: Per, numbers: Numbers) -> Decimal | None:
        """The acres or the like in one unit of a good, if they are known."""
        if self.is_supplied_in(per.unit):
            return Decimal(1)
        if (detail := self.detail_for(per)) is None:
            return None
        what = f"the {quote(tidy(detail.heading))} of {quote(self.names[good])}"
        if self.supply[good] > 1 and measures.per_in(detail.heading) is None:
            raise InputError(
                f"{what} could be for one unit or for all {self.supply[good]}; give it for one, "
                f"under the heading {quote(f'{tidy(detail.heading)} each')}"
            )
        try:
            return numbers.measure(detail.cells.get(good, ""), per)
        except InputError as error:
            raise InputError(f"{what}: {error}") from None

    def set_reserve(self, good: int, cell: str, heading: str, numbers: Numbers) -> None:
        """A reserve per acre is multiplied by the acres. One per tonne of many is for each."""
        reserve, per = numbers.rate(cell)
        if measures.scale_in(heading) != numbers.scale:
            raise InputError("give reserves and prices alike: both in full, or both in thousands")
        if (per := per or measures.rate_in(heading)) and per != measures.EACH:
            size = self.size(good, per, numbers)
            if size is None and self.supply[good] <= 1:
                raise InputError(f"this is per {per}, but no column says how many there are")
            reserve = money.EXACT.multiply(measures.divided(reserve, per), size or 1)
        self.give_reserve(good, reserve)

    def give_reserve(self, good: int, reserve: Decimal) -> None:
        self.reserves[good] = reserve
        if not reserve:
            self.zero_reserves.add(good)

    def given_to(self, table: BidTable, currency: str) -> BidTable:
        """A table of bids on these goods, with their names, supply and reserves."""
        return dataclasses.replace(
            table,
            names=tuple(self.names),
            supply=np.array(self.supply, np.int64),
            reserves=tuple(self.reserves) if any(self.reserves) else (),
            currency=currency,
        )
