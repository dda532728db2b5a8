"""Branch and cut as an engine for sales."""

import weakref
from collections import Counter
from typing import Self

import numpy as np

from hybrid_wdp.model.problem import by_row
from hybrid_wdp.search.bounds import dual_bound_at
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.start import search_of
from hybrid_wdp.search.engines.protocol import Engine, Role, Situation, ThreadPool
from hybrid_wdp.search.engines.structure import NARROW_GAP, Structure
from hybrid_wdp.search.incumbent import Incumbent

#: It waits for the other engines to do this many times `Strategy.work_before_cuts` on a small one.
LATER_IF_SMALL = 8
#: On a small tableau, its cuts and its order of nodes pay only within this gap.
VERY_NARROW_GAP = 0.005
#: It leads too if its cuts close this fraction of the gap.
MUCH_CLOSED = 0.25
#: Where it leads within a narrow gap, it forecasts no more than this many times its work so far.
KEEN_FORECAST = 3
#: Its weight where it is expected to win, and beside the LP search on a small tableau.
LEADING, SECOND = 5.0, 0.25
#: Its first LP and dive may take this much work, and more for each entry, whatever the gap.
PATIENCE, PATIENCE_PER_ENTRY = 60_000_000, 600
#: But they get no more than this for each second of the time limit.
PATIENCE_PER_SECOND = 80_000_000
#: Where no tableau fits, it then gives up a gap this wide, and any other after so many times that.
HOPELESS_GAP, ENDURANCE = 0.03, 200
#: Even where most bids conflict, the LP can be tight. It is tried once the other engines have done
#: this much work for each row times each entry.
DENSE_DELAY = 10
#: Within this gap, the other engines wait until it has done this much work.
HEAD_START_GAP, HEAD_START = 0.1, 60_000_000
#: The work of setting up, for each entry.
START_WORK_PER_ENTRY = 30


class SparseSearch(Engine):
    role = Role.EXACT
    waits_for_prices = False

    def __init__(self, best: Incumbent, random: np.random.Generator, structure: Structure) -> None:
        super().__init__(best, random)
        problem, self._structure = best.problem, structure
        bounds = np.zeros_like(problem.prices), np.ones_like(problem.prices)
        limits = np.full_like(problem.supply, -UNLIMITED), problem.supply
        tactics = structure.strategy.tactics
        self._search = search_of(-problem.prices, bounds, by_row(problem), limits, tactics, random)
        weakref.finalize(self, self._search.close)
        self._search.work += START_WORK_PER_ENTRY * len(problem.rows)
        by_size = PATIENCE + PATIENCE_PER_ENTRY * len(problem.rows)
        self._patience = min(by_size, PATIENCE_PER_SECOND * best.control.time_limit)
        self._certified = False

    @classmethod
    def start(
        cls, structure: Structure, best: Incumbent, random: np.random.Generator, pool: ThreadPool
    ) -> Self:
        return cls(best, random, structure)

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return structure.fits_sparse

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        structure, gap = now.structure, now.best.dual_gap
        delay = structure.strategy.work_before_cuts * (1 if structure.is_large else LATER_IF_SMALL)
        if now.spent < delay:
            return 0.0
        on_trial = started is None or started.is_on_trial
        if now.dense and not 0 < gap < NARROW_GAP:
            lines = len(structure.problem.supply) * len(structure.problem.rows)
            return (
                SECOND if on_trial and not now.relaxed and now.spent > DENSE_DELAY * lines else 0.0
            )
        unrelaxed = started is None or not started.relaxed
        if structure.is_large and (gap < NARROW_GAP or (on_trial and unrelaxed)):
            return LEADING
        if started and started.cuts_pay:
            return LEADING
        if not now.has_simplex:  # The LP search does not fit, or has given up.
            return 1.0 if gap < HOPELESS_GAP else SECOND
        # A knapsack's gap is narrow from the start, and no cuts close it.
        if gap < VERY_NARROW_GAP and not structure.is_knapsack:
            return 1.0 if on_trial else SECOND
        return SECOND if started is None or (on_trial and not started.has_cut) else 0.0

    @classmethod
    def goes_first(cls, now: Situation, started: Self | None) -> bool:
        """At first, its own dives and restarts do better than those of the other engines."""
        early = started is None or started.has_head_start
        return (
            early
            and now.structure.is_large
            and now.has_simplex
            and 0 < now.best.dual_gap < HEAD_START_GAP
        )

    @property
    def has_cut(self) -> bool:
        return self._search.cut_bound is not None

    @property
    def cuts_pay(self) -> bool:
        """Whether cuts that the LP search lacks have closed much of the gap at the root."""
        best, search = self.best, self._search
        lacking = search.counters["counting_cuts"] + search.counters["cover_cuts"]
        if not lacking or search.cut_bound is None or best.dual_bound is None:
            return False
        uncut = best.dual_bound.bound
        return uncut + search.cut_bound > MUCH_CLOSED * (uncut - best.to_beat)

    @property
    def has_head_start(self) -> bool:
        return self._search.work < min(HEAD_START, self._patience)

    @property
    def is_on_trial(self) -> bool:
        return self._search.work < self._patience

    @property
    def relaxed(self) -> bool:
        return self._search.prices is not None

    @property
    def gave_up(self) -> bool:
        """A sale that is too large for the other exact engines must still end by itself."""
        search = self._search
        if search.gave_up or self._structure.fits_tableau or self.is_on_trial:
            return search.gave_up
        gap_is_known = self._certified or search.work > 2 * self._patience
        hopeless = gap_is_known and self.best.dual_gap >= HOPELESS_GAP
        return hopeless or search.work > ENDURANCE * self._patience

    def advance(self, work: int) -> int:
        best, search = self.best, self._search
        if -best.cutoff <= search.limit:
            search.lower_limit(-best.cutoff - 1, best.chosen.astype(np.int64))
        known, spent = search.solution, search.advance(work)
        if search.solution is not None and search.solution is not known:
            best.offer(search.solution > 0)
        best.tighten(-search.bound)
        # Its prices could bring on a restart of the part, which would throw its own work away.
        holds_back = self.has_head_start and 0 < best.dual_gap < NARROW_GAP
        if search.prices is not None and not (self._certified or holds_back):
            prices = np.zeros(len(best.problem.supply))
            prices[: len(search.prices)] = -search.prices
            best.take_dual_bound(dual_bound_at(best.problem, prices))
            self._certified = True
        return spent

    def work_left(self) -> float:
        """Within a narrow gap it finds better allocations itself, and so keeps asking for time."""
        forecast = self._search.work_left()
        keen = self.best.dual_gap < NARROW_GAP and (self._structure.is_large or self.cuts_pay)
        return min(forecast, KEEN_FORECAST * self._search.work) if keen else forecast

    def counters(self) -> Counter[str]:
        return self._search.counters
