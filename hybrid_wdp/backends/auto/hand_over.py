"""CP-SAT as one more engine for a part of a packing problem. Only `auto` adds it."""

from collections import Counter
from typing import Self

import numpy as np

from hybrid_wdp.backends.auto.turns import Turns, promise_of
from hybrid_wdp.backends.core_job import Core
from hybrid_wdp.backends.packing_job import model_of
from hybrid_wdp.search.claims import Claims
from hybrid_wdp.search.engines.protocol import Engine, Role, Situation, ThreadPool
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.plain import repair

#: Up to this gap CP-SAT gets its full share. Where it is wider, the local searches need the time.
NARROW_GAP = 0.005
#: Its share is multiplied by this until we have solved the LP, which it would have to solve too.
BEFORE_THE_LP = 0.25
#: It rests between its turns, and with this weight gets the very next one when that is due.
AT_ONCE = 1000.0


class HandOver(Engine):
    """Gives CP-SAT the bids that reduced costs leave open, and asks it to beat the incumbent.

    With a thread to spare, CP-SAT takes that one while the other engines go on.
    """

    role = Role.BOUND
    waits_for_prices = False

    def __init__(self, best: Incumbent, random: np.random.Generator, pool: ThreadPool) -> None:
        super().__init__(best, random)
        self._pool = pool
        self._turns = Turns(len(best.problem.rows), best.control)
        self._claims = Claims(self._turns.counters)
        self._our_work = 0
        #: The gap when our engines last halved it, and their work by then.
        self._gap, self._halved_at = best.bound - best.cutoff, 0
        self._due = self._beside = False

    @classmethod
    def start(
        cls, structure: Structure, best: Incumbent, random: np.random.Generator, pool: ThreadPool
    ) -> Self:
        return cls(best, random, pool)

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return True

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        our_work = now.spent - now.work[cls]
        wanted = started.review(now, our_work) if started else Turns.in_sight(our_work)
        return AT_ONCE if wanted else 0.0

    def advance(self, work: int) -> int:
        if not self._due:
            return 0
        if self._beside:
            self._collect()
            return 0
        self._turns.start(model_of(self.best.problem), self._core(), self._our_work)
        if self._pool.size > 1 and self._turns.current:
            self._beside = True
            self._pool.size -= 1
            return 0
        return self._collect()

    def dismiss(self) -> None:
        self._collect(early=True)

    @property
    def claims(self) -> Claims:
        self._claims.test(self.best.value)
        return self._claims

    @property
    def gave_up(self) -> bool:
        return self._turns.failed or (self.claims.are_refuted and not self._beside)

    def counters(self) -> Counter[str]:
        return self._turns.counters

    def review(self, now: Situation, our_work: int) -> bool:
        """Whether a turn should start or end now."""
        self._our_work = our_work
        if self._beside:
            self._due = self._turns.end_is_due(our_work)
        else:
            if 2 * (gap := self.best.bound - self.best.cutoff) < self._gap:
                self._gap, self._halved_at = gap, our_work
            forecast = min(engine.work_left() for engine in now.started.values())
            self._due = self._turns.start_is_due(our_work, forecast, self._promise(now))
        return self._due

    def _promise(self, now: Situation) -> float:
        if now.structure.is_knapsack:  # Its gap is narrow from the start, and no cuts close it.
            return 0.0
        promise = promise_of(self.best.cutoff, self.best.bound, NARROW_GAP)
        if self._pool.size > 1:  # On a thread of its own, a turn holds nothing up.
            return promise
        exact = [engine for engine in now.started.values() if engine.role is Role.EXACT]
        if exact and not any(engine.relaxed for engine in exact):
            promise *= BEFORE_THE_LP
        # Only our work since the gap was last halved shows that we are stuck.
        return promise * (1 - self._halved_at / max(self._our_work, 1))

    def _core(self) -> Core:
        best = self.best
        lowest, highest = np.zeros_like(best.problem.prices), np.ones_like(best.problem.prices)
        if best.dual_bound:
            decided = best.dual_bound.decided(best.cutoff)
            lowest[decided] = highest[decided] = best.reduced_costs[decided] > 0
        return Core(lowest, highest, best.cutoff, best.bound)

    def _collect(self, *, early: bool = False) -> int:
        self._pool.size += self._beside
        self._due = self._beside = False
        job, work = self._turns.end(early=early)
        if job is None:
            return 0
        if job.solution is not None:
            self.best.offer(repair(self.best.problem, np.flatnonzero(job.solution)))
        self._gap = min(self._gap, self.best.bound - self.best.cutoff)
        self._claims.take(job.bound, self.best.value)
        return work
