"""The engines of one connected problem, and how they share the time.

Every decision rests on the problem's structure and on counted work, never on the clock, so a
search that ends by itself gives the same winners on every run.
"""

import math
import statistics
from collections import Counter, deque
from typing import Any

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.search.bitset.graph import conflict_matrix, degrees
from hybrid_wdp.search.bitset.search import BitsetSearch
from hybrid_wdp.search.engine import Engine, Incumbent
from hybrid_wdp.search.first_order import FirstOrder
from hybrid_wdp.search.local.annealing import Annealing
from hybrid_wdp.search.local.neighbourhoods import Neighbourhoods
from hybrid_wdp.search.lp.search import LpSearch
from hybrid_wdp.search.lp.tableau import cells_for
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.subproblem import has_single_units
from hybrid_wdp.search.team import Crew, Team

LONGEST_TURN = 20_000_000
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

# The exact engines have this share of the time limit to themselves. If their forecast is then so
# many times the limit, the local searches get this much time for each unit of theirs.
FAIR_TRIAL, OUT_OF_REACH, WITHOUT_PROOF = 0.1, 10, 6
WORK_PER_SECOND = 500_000_000
#: The seconds that stand in for a time limit where there is none.
LONGEST_WAIT = 3600


class Portfolio:
    def __init__(
        self, best: Incumbent, strategy: Strategy, random: np.random.Generator, crew: Crew
    ) -> None:
        self.best = best
        self.spent = 0
        self._strategy = strategy
        self._random = random
        self._crew = crew
        self._engines: dict[type, Any] = {}
        self._teams: dict[type, Team] = {}
        self._work: Counter[type] = Counter()
        #: For each engine, the work by which it is ahead of its share.
        self._leads: dict[type, float] = {}
        self._improved_at = 0
        self._forecasts: deque[float] = deque(maxlen=15)
        problem = best.problem
        self._cells = cells_for(problem)
        self._fits_lp = self._cells <= strategy.most_lp_cells
        self._fits_bitset = (
            has_single_units(problem) and len(problem.prices) <= strategy.most_bitset_bids
        )
        self._density = _estimated_density(best) if self._fits_bitset else 0.0

    @property
    def provable(self) -> bool:
        """Whether an exact engine can take the problem."""
        lp = self._engines.get(LpSearch)
        return self._fits_bitset or (self._fits_lp and not (lp and lp.out_of_memory))

    @property
    def stalled(self) -> bool:
        """Whether the local searches have gone long without finding anything."""
        return self.spent > 2 * self._improved_at + 10_000 * len(self.best.problem.rows)

    def advance(self, *, exact: bool) -> int:
        """Give the engine that is most behind its share a turn, and return the work done."""
        shares = {kind: share for kind, share in self._shares(exact).items() if share > 0}
        work = min(self._strategy.first_turn + self.spent // 8, LONGEST_TURN)
        # An engine that joins late, or that has rested, is owed nothing for the time before.
        leads = {kind: self._leads.get(kind, work) for kind in shares}
        kind = min(shares, key=lambda kind: leads[kind] / shares[kind])
        waited = leads[kind] / shares[kind]
        self._leads = {other: leads[other] - waited * shares[other] for other in shares}
        value = self.best.value
        spent = self._leads[kind] = max(self._engine(kind).advance(work), work // 10, 1)
        self.spent += spent
        self._work[kind] += spent
        if self.best.value > value and kind in (Annealing, Neighbourhoods):
            self._improved_at = self.spent
        return spent

    def core(self) -> Mask | None:
        """The bids still undecided, if reduced costs have decided enough to start afresh."""
        best = self.best
        exact_work = self._work[LpSearch] + self._work[BitsetSearch]
        if best.certificate is None or exact_work > 30 * self._cells + 3_000_000:
            return None
        # A bid stays where the incumbent disagrees, so that the incumbent stays feasible.
        agrees = best.chosen == (best.certificate.reduced_costs > 0)
        undecided = ~(best.certificate.decided(max(best.value, best.floor)) & agrees)
        few = np.count_nonzero(undecided) <= self._strategy.restart_below * len(undecided)
        return undecided if few else None

    def counters(self) -> Counter[str]:
        return sum(
            (engine.counters() for engine in (self._engines | self._teams).values()), Counter()
        )

    def _engine(self, kind: type) -> Engine:
        if kind not in self._engines:
            self._engines[kind] = kind(self.best, self._random)
        engine = self._engines[kind]
        if kind not in self._teams and (size := self._team_size(kind)) > 1:
            self._teams[kind] = Team(engine, size, self._crew, self._random)
        return self._teams.get(kind, engine)

    def _team_size(self, kind: type) -> int:
        """An engine starts alone, since only the caller's thread may wait for the compiler."""
        if self._work[kind] < self._strategy.work_alone or kind is FirstOrder:
            return 1
        if kind is not LpSearch:
            return self._crew.size
        affordable = 2 * self._strategy.most_lp_cells // self._cells
        return min(self._crew.size, affordable) if self._engines[kind].searching else 1

    def _shares(self, exact: bool) -> dict[type, float]:
        lp, first_order = self._engines.get(LpSearch), self._engines.get(FirstOrder)
        use_bitset = exact and self._fits_bitset
        use_lp = exact and self._fits_lp and not (lp and lp.out_of_memory)
        estimating = not (first_order and first_order.converged) and not (lp and lp.relaxed)
        local = self._local_share()

        if use_bitset and self._density >= DENSE:
            return {BitsetSearch: 1, Annealing: local / 2, FirstOrder: TRICKLE * estimating}
        if not use_lp:
            guided = self.best.certificate is not None
            walking = self._local_shares(guided * (local if use_bitset else 1))
            return {FirstOrder: 0.5 * estimating, BitsetSearch: 1.0 * use_bitset, **walking}
        bitset = self._bitset_share() if use_bitset else 0.0
        large = self._cells >= self._strategy.least_first_order_cells
        # The simplex's work grows with its cells, and with its rows once more.
        allowance = self._cells * (3 + len(self.best.problem.supply) / 20)
        if estimating and large and self._work[FirstOrder] < allowance:
            return {FirstOrder: 1, BitsetSearch: bitset}
        if not (lp and lp.searching) and self.spent < SHORT_ROOT:
            return {LpSearch: 1, BitsetSearch: bitset}
        exact_shares = {LpSearch: 1 / max(bitset, 1), BitsetSearch: min(bitset, 1)}
        return exact_shares | self._local_shares(local)

    def _local_share(self) -> float:
        """Much while the local searches keep finding, and less and less once they stop."""
        if not self._strategy.local_search:
            return 0.0
        if self._proof_is_out_of_reach():
            return WITHOUT_PROOF
        return max(0.08, 0.5 * (self._improved_at + 1) / (self.spent + 1))

    def _local_shares(self, total: float) -> dict[type, float]:
        """Kicks do best on single units, and neighbourhoods on several unless they are many."""
        annealing = 0.85 if self._fits_bitset else 0.1 if self._fits_lp else 0.6
        return {Annealing: total * annealing, Neighbourhoods: total * (1 - annealing)}

    def _proof_is_out_of_reach(self) -> bool:
        horizon = min(self.best.control.time_limit, LONGEST_WAIT) * WORK_PER_SECOND
        if self.spent < FAIR_TRIAL * horizon:
            return False
        lp, bitset = self._engines.get(LpSearch), self._engines.get(BitsetSearch)
        forecasts = [bitset.work_left()] if bitset else []
        if lp and (lp.searching or self._gap() < NARROW_GAP):
            forecasts.append(lp.work_left())
        # Forecasts swing widely from turn to turn.
        self._forecasts.append(min(forecasts, default=math.inf))
        return statistics.median(self._forecasts) > OUT_OF_REACH * horizon

    def _gap(self) -> float:
        best = self.best
        return 1 - max(best.value, best.floor) / best.bound if best.certificate else 0.0

    def _bitset_share(self) -> float:
        """The bitset search's time for each unit of the LP search's."""
        bitset, gap = self._engines.get(BitsetSearch), self._gap()
        if bitset is None:
            return 1.0 if self._density >= SPARSE or gap > 0.1 else 0.0
        # The weaker the LP's bound, the longer the bitset search is worth waiting for.
        patience = (self.spent + 2_000_000) * math.exp(25 * gap)
        return min(max(patience / (bitset.work_left() + 1), TRICKLE), 1 / TRICKLE)


def _estimated_density(best: Incumbent) -> float:
    """The share of the pairs of bids that conflict, from a sample of them."""
    problem = best.problem
    count = len(problem.prices)
    sample = np.arange(count) if count <= 128 else np.arange(128) * count // 128
    return float(degrees(conflict_matrix(problem, sample)).sum()) / len(sample) ** 2
