"""The engines of one connected problem, which take turns."""

from collections import Counter
from typing import Any

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.search.engines.bitset.search import BitsetSearch
from hybrid_wdp.search.engines.first_order import FirstOrder
from hybrid_wdp.search.engines.local.districts import Districts
from hybrid_wdp.search.engines.lp.search import LpSearch
from hybrid_wdp.search.engines.protocol import Engine, Incumbent
from hybrid_wdp.search.scheduling.parallel import ParallelEngine, Threads
from hybrid_wdp.search.scheduling.shares import Shares
from hybrid_wdp.search.strategy import Strategy

LONGEST_TURN = 20_000_000


class Portfolio:
    def __init__(
        self, best: Incumbent, strategy: Strategy, random: np.random.Generator, threads: Threads
    ) -> None:
        self.best = best
        self._strategy = strategy
        self._random = random
        self._threads = threads
        self._engines: dict[type, Any] = {}
        self._parallel: dict[type, ParallelEngine] = {}
        #: For each engine, the work by which it is ahead of its share.
        self._leads: dict[type, float] = {}
        self.shares = Shares(best, strategy, self._engines)

    def advance(self, *, exact: bool) -> int:
        """Give the engine that is most behind its share a turn, and return the work done."""
        shares = {kind: share for kind, share in self.shares.now(exact=exact).items() if share > 0}
        work = min(self._strategy.first_turn + self.shares.spent // 8, LONGEST_TURN)
        # An engine that joins late, or that has rested, is owed nothing for the time before.
        leads = {kind: self._leads.get(kind, work) for kind in shares}
        kind = min(shares, key=lambda kind: leads[kind] / shares[kind])
        waited = leads[kind] / shares[kind]
        self._leads = {other: leads[other] - waited * shares[other] for other in shares}
        value, overlapped = self.best.value, self._threads.overlapped
        spent = max(self._engine(kind).advance(work), work // 10, 1)
        # Shares are of all threads' work, or an engine that must work alone would lose by it.
        effort = self._leads[kind] = spent + self._threads.overlapped - overlapped
        self.shares.note(kind, spent, effort, improved=self.best.value > value)
        return spent

    def core(self) -> Mask | None:
        """The bids still undecided, if reduced costs have decided enough to start afresh."""
        best = self.best
        exact_work = self.shares.work[LpSearch] + self.shares.work[BitsetSearch]
        if best.certificate is None or exact_work > 30 * self.shares.cells + 3_000_000:
            return None
        # A bid stays where the incumbent disagrees, so that the incumbent stays feasible.
        agrees = best.chosen == (best.certificate.reduced_costs > 0)
        undecided = ~(best.certificate.decided(max(best.value, best.floor)) & agrees)
        few = np.count_nonzero(undecided) <= self._strategy.restart_below * len(undecided)
        return undecided if few else None

    def counters(self) -> Counter[str]:
        return sum(
            (engine.counters() for engine in (self._engines | self._parallel).values()), Counter()
        )

    def _engine(self, kind: type) -> Engine:
        if kind not in self._engines:
            more = (self._threads, self.shares.district) if kind is Districts else ()
            self._engines[kind] = kind(self.best, self._random, *more)
        engine = self._engines[kind]
        if kind not in self._parallel and (size := self._thread_count(kind)) > 1:
            self._parallel[kind] = ParallelEngine(engine, size, self._threads, self._random)
        return self._parallel.get(kind, engine)

    def _thread_count(self, kind: type) -> int:
        """An engine starts alone, since only the caller's thread may wait for the compiler."""
        if self.shares.work[kind] < self._strategy.work_alone or kind in (FirstOrder, Districts):
            return 1
        if kind is not LpSearch:
            return self._threads.size
        affordable = 2 * self._strategy.most_lp_cells // self.shares.cells
        return min(self._threads.size, affordable) if self._engines[kind].searching else 1
