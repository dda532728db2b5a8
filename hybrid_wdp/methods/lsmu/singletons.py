"""Singleton vectors: for each good, the best revenue from its own bids for each number of units."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask, entries_of, starts_of
from hybrid_wdp.model.money import LARGEST_TOTAL
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.control import Control

#: A good whose vector would be longer keeps its bids as they are.
LONGEST_VECTOR = 200


class Lot(NamedTuple):
    """An entry of a vector: some of a good's singleton bids, which win or lose together."""

    units: int
    price: int
    bids: tuple[int, ...]


class SingletonVectors:
    """A problem in which lots take the place of the bids on one good alone.

    The lots of a good share a row of supply 1, so no bid can win twice. A bid in a group has
    two rows, and so stays out of the vectors.
    """

    def __init__(self, problem: Problem, goods: int, control: Control) -> None:
        self._original = problem
        self._singletons: dict[int, list[int]] = {}
        self.lots: dict[int, list[Lot]] = {}
        room = LARGEST_TOTAL - int(problem.prices.sum())
        for good, bids in _singletons_by_good(problem, goods).items():
            lots = None if control.must_stop else _vector(problem, good, bids)
            if lots and (total := sum(lot.price for lot in lots)) <= room:
                room -= total
                self._singletons[good], self.lots[good] = bids, lots
        replaced = [bid for bids in self._singletons.values() for bid in bids]
        self._others = np.delete(np.arange(len(problem.prices)), replaced)
        self._flat = [lot for lots in self.lots.values() for lot in lots]
        self.problem = self._with_lots()

    def to_bids(self, chosen: Mask) -> Mask:
        bids = np.zeros(len(self._original.prices), np.bool_)
        bids[self._others] = chosen[: len(self._others)]
        for lot in np.flatnonzero(chosen[len(self._others) :]).tolist():
            bids[list(self._flat[lot].bids)] = True
        return bids

    def from_bids(self, bids: Mask) -> Mask:
        """The allocation in which each good's singleton winners give way to a lot as good."""
        problem, chosen = self._original, bids[self._others].tolist()
        for good, lots in self.lots.items():
            winners = [bid for bid in self._singletons[good] if bids[bid]]
            units = int(problem.units[problem.starts[winners]].sum())
            fitting = sum(lot.units <= units for lot in lots)
            chosen += [place == fitting - 1 for place in range(len(lots))]
        return np.array(chosen, np.bool_)

    def _with_lots(self) -> Problem:
        problem, first_row = self._original, len(self._original.supply)
        entries = entries_of(problem.starts, self._others)
        rows = [
            row
            for place, (good, lots) in enumerate(self.lots.items())
            for row in [good, first_row + place] * len(lots)
        ]
        lengths = _joined(np.diff(problem.starts)[self._others], [2] * len(self._flat))
        return Problem(
            _joined(problem.prices[self._others], [lot.price for lot in self._flat]),
            _joined(problem.supply, [1] * len(self.lots)),
            starts_of(lengths),
            _joined(problem.rows[entries], rows),
            _joined(problem.units[entries], [n for lot in self._flat for n in (lot.units, 1)]),
        )


def _joined(array: IntVector, more: list[int]) -> IntVector:
    return np.concatenate([array, np.array(more, np.int64)])


def _singletons_by_good(problem: Problem, goods: int) -> dict[int, list[int]]:
    bids = np.flatnonzero(np.diff(problem.starts) == 1)
    by_good = defaultdict(list)
    for bid, row in zip(bids.tolist(), problem.rows[problem.starts[bids]].tolist(), strict=True):
        if row < goods:
            by_good[row].append(bid)
    return by_good


def _vector(problem: Problem, good: int, bids: list[int]) -> list[Lot] | None:
    """A knapsack by dynamic programming, which keeps a lot only if no smaller one earns as much."""
    supply, lots = int(problem.supply[good]), [Lot(0, 0, ())]
    for bid in bids:
        units, price = int(problem.units[problem.starts[bid]]), int(problem.prices[bid])
        grown = [
            Lot(lot.units + units, lot.price + price, (*lot.bids, bid))
            for lot in lots
            if lot.units + units <= supply
        ]
        candidates, lots = sorted(lots + grown, key=lambda lot: (lot.units, -lot.price)), []
        for lot in candidates:
            if not lots or lot.price > lots[-1].price:
                lots.append(lot)
        if len(lots) > LONGEST_VECTOR:
            return None
    return lots[1:]
