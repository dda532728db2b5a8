"""A live auction's bids as a `Problem` that grows: the paper's combination table."""

import functools
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.live.digits import Digits
from hybrid_wdp.live.kernels.questions import new_question, raise_unit_prices
from hybrid_wdp.live.kernels.quick import new_quick
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model import money
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.problem import Problem

FIRST_CAPACITY = 256
#: Dual prices are computed again once new bids exceed them by this fraction of their sum.
STALE = 0.02


class Book:
    """The goods' rows come first. Each group has a row, and so has a bid that asks for nothing."""

    def __init__(self, terms: Terms) -> None:
        supply, self._surplus = terms.supply, terms.surplus
        self.goods = len(supply)
        self._rows: dict[object, int] = {name: row for row, name in enumerate(supply)}
        #: What each bid offers above its reserves.
        self.offers: list[Decimal] = []
        #: For each bid, its rows as the bits of one number.
        self.masks: list[int] = []
        self._several_units = sum(1 << row for row, n in enumerate(supply.values()) if n > 1)
        #: For each set of rows that have single units, the best price bid for exactly those.
        self._best_for: dict[int, Decimal] = {}
        self.scale = money.Scale(Decimal(1))
        self._digits = Digits()
        self._rows_before = 0
        self._unpriced: list[int] = []
        self._excess = 0.0
        empty = np.zeros(0, np.int64)
        stock = np.array(list(supply.values()), np.int64)
        self._arrays = Problem(empty, stock, np.zeros(1, np.int64), empty, empty)
        #: Whether each bid may still win.
        self.alive = np.zeros(0, np.bool_)
        self._signatures = empty
        #: For each row, the best unit price (the paper's h) and the dual price from a recent LP.
        self.unit_prices = self.row_prices = np.zeros(0)
        self._make_room(FIRST_CAPACITY, self.goods + FIRST_CAPACITY, FIRST_CAPACITY)
        self._expose()

    def append(self, bid: Bid) -> int:
        """Add a bid, and return its position. Its integer price is 0 until it is admitted."""
        position = len(self.offers)
        rows, units = [self._rows[good] for good in bid.goods], list(bid.goods.values())
        if bid.group is not None or not rows:
            key = position if bid.group is None else (bid.bidder, bid.group)
            rows.append(self._rows.setdefault(key, len(self._rows)))
            units.append(1)
        start = self._arrays.starts.item(position)
        end = start + len(rows)
        arrays = self._arrays
        if (
            position >= len(arrays.prices)
            or len(self._rows) > len(arrays.supply)
            or end > len(arrays.rows)
        ):
            self._make_room(2 * position + 2, 2 * len(self._rows), 2 * end)
            arrays = self._arrays
        arrays.rows[start:end], arrays.units[start:end] = rows, units
        arrays.starts[position + 1] = end
        mask = sum([1 << row for row in rows])
        self._signatures[position] = sum({1 << row % 63 for row in rows}) if mask >> 63 else mask
        self.offers.append(self._surplus(bid))
        self.masks.append(mask)
        self._expose()
        return position

    def try_out(self, bid: Bid) -> int:
        """Add a bid only for a quote. `withdraw` must then remove it."""
        self._rows_before = len(self._rows)
        return self.append(bid)

    def withdraw(self) -> None:
        while len(self._rows) > self._rows_before:
            self._rows.popitem()
        self.offers.pop()
        self.masks.pop()
        self._expose()

    def admit(self, bid: int) -> int:
        """Make a bid alive, and return SUMH: an upper bound on the revenue of the supply it leaves.

        The prices may get a new scale. A bid that is losing on arrival is never admitted, and so
        does not affect the rounding.
        """
        if self._digits.include(self.offers[bid]):
            self._rescale()
        return self._enter(bid)

    def scaled(self, bid: int) -> int:
        """A bid's integer price at the present scale, whether or not the bid is alive."""
        return self._digits.scaled(self.offers[bid])

    def prices_are_stale(self) -> bool:
        """Whether the bids admitted since the last LP offer much more than its dual prices."""
        prices, _, starts, rows, units = self.problem
        recent, self._unpriced = self._unpriced, []
        spans = ((bid, slice(starts[bid], starts[bid + 1])) for bid in reversed(recent))
        for bid, at in spans:
            self._excess += max(0.0, prices[bid] - units[at] @ self.row_prices[rows[at]])
        if stale := self._excess > STALE * self.row_prices.sum():
            self._excess = 0.0
        return stale

    def has_single_units(self, bid: int) -> bool:
        return not self.masks[bid] & self._several_units

    def winners_within(self, bid: int, winners: list[int]) -> list[int] | None:
        """The winners that conflict with a bid, if its single-unit rows contain all of theirs."""
        masks, bid_mask = self.masks, self.masks[bid]
        if not self.has_single_units(bid):
            return None
        touched = [winner for winner in winners if masks[winner] & bid_mask]
        for winner in touched:
            if masks[winner] & ~bid_mask:
                return None
        return touched

    def is_outbid(self, bid: int) -> bool:
        """Whether an earlier bid offered as much for the same rows, or this bid offers 0."""
        return self.offers[bid] <= self._best_for.get(self.masks[bid], 0)

    def revenue(self, bids: list[int]) -> int:
        return sum(map(self.problem.prices.item, bids))

    def offered(self, bids: list[int]) -> Decimal:
        return functools.reduce(money.EXACT.add, map(self.offers.__getitem__, bids), Decimal(0))

    def _enter(self, bid: int) -> int:
        self.alive[bid] = True
        self.problem.prices[bid] = price = self.scaled(bid)
        if self.scale.rounded_to is not None:
            self.scale = self.scale.allowing_for([self.offers[bid]], [price])
        self._unpriced.append(bid)
        if self.has_single_units(bid):
            mask = self.masks[bid]
            self._best_for[mask] = max(self._best_for.get(mask, Decimal(0)), self.offers[bid])
        return raise_unit_prices(self.problem, self.goods, bid, self.unit_prices)

    def _expose(self) -> None:
        prices, supply, starts, rows, units = self._arrays
        count = len(self.offers)
        end = starts.item(count)
        self.problem = Problem(
            prices[:count], supply[: len(self._rows)], starts[: count + 1], rows[:end], units[:end]
        )

    def _make_room(self, bids: int, rows: int, entries: int) -> None:
        old = self._arrays
        self._arrays = Problem(
            _padded(old.prices, bids),
            _padded(old.supply, rows, 1),
            _padded(old.starts, bids + 1),
            _padded(old.rows, entries),
            _padded(old.units, entries),
        )
        self.alive, self._signatures = _padded(self.alive, bids), _padded(self._signatures, bids)
        self.unit_prices = _padded(self.unit_prices, rows)
        self.row_prices = _padded(self.row_prices, rows)
        self.question = new_question(self._signatures, len(self.unit_prices))
        self.quick = new_quick(self.question)

    def _rescale(self) -> None:
        self.scale = self._digits.scale()
        self.problem.prices[:] = 0
        self.unit_prices[:] = self.row_prices[:] = 0
        for bid in np.flatnonzero(self.alive).tolist():
            self._enter(bid)


def _padded(array: NDArray[Any], size: int, filling: int = 0) -> NDArray[Any]:
    return np.concatenate([array, np.full(max(size - len(array), 0), filling, array.dtype)])
