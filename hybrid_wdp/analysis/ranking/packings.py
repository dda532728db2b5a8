"""The regions of a packing problem. Each only forces bids in or out, so every engine takes it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybrid_wdp.analysis.ranking.order import Finding, Rank
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.award import Award
from hybrid_wdp.payments.awards import foreign_result
from hybrid_wdp.solving.packings.resolver import NO_BIDS, OptimumBeaten, Resolver


class Region(NamedTuple):
    taken: IntVector
    left_out: tuple[int, ...]


class Packings:
    """A bid with the price 0 is in no set, so no bid can be added to the best set of a region."""

    def __init__(self, resolver: Resolver, optimum: Award) -> None:
        self._resolver, self._prices = resolver, resolver.problem.prices
        resolver.remember(np.isin(np.arange(len(self._prices)), list(optimum)))
        self.whole = self._finding(Region(NO_BIDS, ()), list(optimum))

    def split(self, region: Region, best: Award) -> Iterator[Region]:
        """Each winner in turn is the first that is missing.

        The dearest come first. The large regions then lose much, and the small ones, which are
        quickly searched, give the cutoff for them.
        """
        free = np.setdiff1d(np.array(list(best), np.int64), region.taken)
        dearest_first = free[np.argsort(-self._prices[free], kind="stable")]
        winners = np.concatenate([region.taken, dearest_first])
        for count in range(len(region.taken), len(winners)):
            yield Region(winners[:count], (*region.left_out, winners.item(count)))

    def search(self, region: Region, bound: Rank, cutoff: Rank | None) -> Finding[Region] | None:
        allowed = self._resolver.possible.copy()
        allowed[list(region.left_out)] = False
        floor = -1 if cutoff is None else -cutoff.loss
        try:
            chosen = self._resolver.best(allowed, region.taken, floor, -bound.loss)
        except OptimumBeaten:
            raise foreign_result() from None
        return None if chosen is None else self._finding(region, np.flatnonzero(chosen).tolist())

    def _finding(self, region: Region, winners: list[int]) -> Finding[Region]:
        return Finding(Rank(0, -int(self._prices[winners].sum())), region, dict.fromkeys(winners))
