"""Which engines suit a problem, and how much of the time each deserves.

Every decision rests on the problem's structure and on counted work, never on the clock, so a
search that ends by itself gives the same winners on every run.
"""

import math
import statistics
from collections import Counter, deque
from collections.abc import Mapping
from typing import Any

import numpy as np

from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.engines.bitset.graph import conflict_matrix, degrees
from hybrid_wdp.search.engines.bitset.search import BitsetSearch
from hybrid_wdp.search.engines.first_order import FirstOrder
from hybrid_wdp.search.engines.local.annealing import Annealing
from hybrid_wdp.search.engines.local.districts import Districts, district_size
from hybrid_wdp.search.engines.local.neighbourhoods import Neighbourhoods
from hybrid_wdp.search.engines.local.swaps import Swaps
from hybrid_wdp.search.engines.lp.search import LpSearch
from hybrid_wdp.search.engines.lp.tableau import cells_for
from hybrid_wdp.search.engines.protocol import Incumbent
from hybrid_wdp.search.greedy import bundle_sizes
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.subproblem import has_single_units

#: Where this share of the pairs of bids conflict, an LP bound is too weak to be worth its cost.
DENSE = 0.65
#: Below this share, the bitset search waits until the LP's bound is seen to be weak.
SPARSE = 0.3
#: The share of the time for an engine that is not expected to win, but might.
TRICKLE = 0.02
#: The local searches wait this long for the root's LP and its dive.
SHORT_ROOT = 30_000_000
#: Within this gap, a root LP that is still being solved may well lead to a proof.
NARROW_GAP = 0.02

#: The exact engines have this share of the time limit before their forecast counts against them.
FAIR_TRIAL = 0.1
#: The least and the most time that the local searches get for each unit of the exact engines'.
WITH_PROOF, WITHOUT_PROOF = 0.08, 6
WORK_PER_SECOND = 500_000_000
#: The seconds that stand in for a time limit where there is none.
LONGEST_WAIT = 3600


class Shares:
    def __init__(self, best: Incumbent, strategy: Strategy, engines: Mapping[type, Any]) -> None:
        self.best = best
        self._strategy = strategy
        #: Those that have been started so far, and the work that each has done.
        self._engines = engines
        self.work: Counter[type] = Counter()
        #: The work of the busiest thread, which stands for time, and that of all threads.
        self.spent = self._effort = 0
        self._improved_at = 0
        self._forecasts: deque[float] = deque(maxlen=15)
        problem = best.problem
        self.cells = cells_for(problem)
        self._fits_lp = self.cells <= strategy.most_lp_cells
        self._fits_bitset = (
            has_single_units(problem) and len(problem.prices) <= strategy.most_bitset_bids
        )
        self._density = _estimated_density(best) if self._fits_bitset else 0.0
        #: How many bids a district has, or 0 if the problem has none.
        self.district = district_size(problem, strategy.most_unordered_bids)
        self._local_mix = self._mix_of_local_searches()

    @property
    def provable(self) -> bool:
        """Whether an exact engine can take the problem."""
        return self._fits_bitset or self._lp_is_usable

    @property
    def stalled(self) -> bool:
        """Whether the local searches have gone long without finding anything."""
        return self.spent > 2 * self._improved_at + 10_000 * len(self.best.problem.rows)

    def note(self, kind: type, spent: int, effort: int, *, improved: bool) -> None:
        self._effort += effort
        self.spent += spent
        self.work[kind] += spent
        if improved and kind in self._local_mix:
            self._improved_at = self.spent

    def now(self, *, exact: bool) -> dict[type, float]:
        """Each engine's share of the time. The exact ones have none unless `exact` allows it."""
        lp, first_order = self._engines.get(LpSearch), self._engines.get(FirstOrder)
        use_bitset = exact and self._fits_bitset
        use_lp = exact and self._lp_is_usable
        estimating = not (first_order and first_order.converged) and not (lp and lp.relaxed)
        local = self._local_share()

        if use_bitset and self._density >= DENSE:
            return {BitsetSearch: 1, Annealing: local / 2, FirstOrder: TRICKLE * estimating}
        if not use_lp:
            guided = self.best.certificate is not None
            walking = self._local_shares(guided * (local if use_bitset else 1))
            return {FirstOrder: 0.5 * estimating, BitsetSearch: 1.0 * use_bitset, **walking}
        bitset = self._bitset_share() if use_bitset else 0.0
        large = self.cells >= self._strategy.least_first_order_cells
        # The simplex's work grows with its cells, and with its rows once more.
        allowance = self.cells * (3 + len(self.best.problem.supply) / 20)
        if estimating and large and self.work[FirstOrder] < allowance:
            return {FirstOrder: 1, BitsetSearch: bitset}
        if not (lp and lp.searching) and self.spent < SHORT_ROOT:
            return {LpSearch: 1, BitsetSearch: bitset}
        exact_shares = {LpSearch: 1 / max(bitset, 1), BitsetSearch: min(bitset, 1)}
        return exact_shares | self._local_shares(local)

    @property
    def _lp_is_usable(self) -> bool:
        lp = self._engines.get(LpSearch)
        return self._fits_lp and not (lp and any(one.out_of_memory for one in (lp, *lp.partners)))

    def _local_share(self) -> float:
        """Much while the local searches keep finding, or where a proof looks out of reach."""
        if not self._strategy.local_search:
            return 0.0
        doubt = min(max(self._limits_to_a_proof(), 1), 100) ** 2
        finding = 0.5 * (self._improved_at + 1) / (self.spent + 1)
        return min(max(WITH_PROOF * doubt, finding), WITHOUT_PROOF)

    def _local_shares(self, total: float) -> dict[type, float]:
        return {kind: total * share for kind, share in self._local_mix.items()}

    def _mix_of_local_searches(self) -> dict[type, float]:
        """Kicks do best on single units, and neighbourhoods on several unless they are many."""
        problem = self.best.problem
        if self.district:
            return {Districts: 0.9, Neighbourhoods: 0.1}
        if _is_knapsack(problem):
            return {Swaps: 0.8, Neighbourhoods: 0.2}
        annealing = 0.85 if self._fits_bitset else 0.1 if self._fits_lp else 0.6
        return {Annealing: annealing, Neighbourhoods: 1 - annealing}

    def _limits_to_a_proof(self) -> float:
        """How many times the time limit a proof is forecast to take."""
        horizon = min(self.best.control.time_limit, LONGEST_WAIT) * WORK_PER_SECOND
        if self.spent < FAIR_TRIAL * horizon:
            return 0
        lp, bitset = self._engines.get(LpSearch), self._engines.get(BitsetSearch)
        forecasts = [bitset.work_left()] if bitset else []
        if lp and (lp.searching or self._gap() < NARROW_GAP):
            forecasts.append(lp.work_left())
        # Forecasts swing widely from turn to turn.
        self._forecasts.append(min(forecasts, default=math.inf))
        return statistics.median(self._forecasts) / max(horizon, 1)

    def _gap(self) -> float:
        best = self.best
        return 1 - max(best.value, best.floor) / best.bound if best.certificate else 0.0

    def _bitset_share(self) -> float:
        """The bitset search's time for each unit of the LP search's."""
        bitset, gap = self._engines.get(BitsetSearch), self._gap()
        if bitset is None:
            return 1.0 if self._density >= SPARSE or gap > 0.1 else 0.0
        # The weaker the LP's bound, the longer the bitset search is worth waiting for.
        patience = (self._effort + 2_000_000) * math.exp(25 * gap)
        effort_left = bitset.work_left() * (1 + len(bitset.partners))
        return min(max(patience / (effort_left + 1), TRICKLE), 1 / TRICKLE)


def _is_knapsack(problem: Problem) -> bool:
    """Whether most bids want some of most rows, and many can win together."""
    cells = len(problem.prices) * len(problem.supply)
    return len(problem.rows) >= cells / 2 and bundle_sizes(problem).mean() < len(problem.supply) / 8


def _estimated_density(best: Incumbent) -> float:
    """The share of the pairs of bids that conflict, from a sample of them."""
    problem = best.problem
    count = len(problem.prices)
    sample = np.arange(count) if count <= 128 else np.arange(128) * count // 128
    return float(degrees(conflict_matrix(problem, sample)).sum()) / len(sample) ** 2
