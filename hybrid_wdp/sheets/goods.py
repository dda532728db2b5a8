"""The goods of a spreadsheet: their names in any case, their supply, reserves and measures."""

import dataclasses
import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model import limits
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
        #: For a unit such as `acre`, its detail, or `None` if the supply is counted in it.
        self.measures: dict[str, Detail | None] = {}
        #: The heading of the supply, which may name its unit: `Supply (t)`.
        self.supply_heading = ""
        self._comparisons = 0
        self._positions: dict[str, int] = {}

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

    def is_supplied_in(self, unit: str) -> bool:
        """Whether the supply is counted in this unit, as `Tonnes available` is in `t`."""
        words = measures.units_in(unit)
        return len(words) == 1 and words[0] in measures.units_in(self.supply_heading)

    def size(self, good: int, per: Per, numbers: Numbers) -> Decimal | None:
        """The acres or the like in one unit of a good, if the list of goods has them."""
        if per.unit not in self.measures:
            return None
        if (detail := self.measures[per.unit]) is None:
            return Decimal(1)
        return self.figure(good, detail, lambda cell: numbers.measure(cell, per))

    def figure(self, good: int, detail: Detail, read: Callable[[str], Decimal]) -> Decimal:
        try:
            return read(detail.cells.get(good, ""))
        except InputError as error:
            what = f"the {quote(tidy(detail.heading))} of {quote(self.names[good])}"
            raise InputError(f"{what}: {error}") from None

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
