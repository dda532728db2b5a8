"""The engines of one connected problem, which take turns."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.search.claims import Claims
from hybrid_wdp.search.engines.protocol import Engine, Role, Sliced
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.scheduling.parallel import ParallelEngine, least_charge
from hybrid_wdp.search.scheduling.shares import Kind, Shares
from hybrid_wdp.search.scheduling.threads import Threads
from hybrid_wdp.search.strategy import Strategy

#: A turn grows by this fraction of the work so far, so that scheduling costs ever less of the time.
TURN_GROWTH = 1 / 8
#: The time limit and Ctrl-C are noticed only between turns.
LONGEST_TURN = 20_000_000
#: A restart discards the exact engines' trees, so it is allowed only during their first work: this
#: much for each cell of the tableau, and a fixed amount more.
RESTART_WORK_PER_CELL, RESTART_WORK = 30, 3_000_000


class Portfolio:
    def __init__(
        self,
        best: Incumbent,
        kinds: Sequence[Kind],
        strategy: Strategy,
        random: np.random.Generator,
        threads: Threads,
    ) -> None:
        self.best = best
        self._strategy = strategy
        self._structure = Structure(best.problem, strategy)
        self._random = random
        self._threads = threads
        self._started: dict[Kind, Engine] = {}
        self._parallel: dict[Kind, ParallelEngine] = {}
        #: For each engine, the work by which it is ahead of its share.
        self._leads: dict[Kind, float] = {}
        self.shares = Shares(self._structure, best, kinds, self._started)

    def advance(self, *, exact: bool) -> int:
        """Give the engine that is most behind its share a turn, and return the work done."""
        shares = self.shares.now(exact=exact)
        work = min(self._strategy.first_turn + int(TURN_GROWTH * self.shares.spent), LONGEST_TURN)
        # An engine that joins late, or that has rested, is owed nothing for the time before.
        leads = {kind: self._leads.get(kind, work) for kind in shares}
        kind = min(shares, key=lambda kind: leads[kind] / shares[kind])
        waited = leads[kind] / shares[kind]
        self._leads = {other: leads[other] - waited * shares[other] for other in shares}
        value, overlapped = self.best.value, self._threads.overlapped
        spent = max(self._engine(kind).advance(work), least_charge(work))
        # Shares are of all threads' work, or an engine that must work alone would lose by it.
        effort = self._leads[kind] = spent + self._threads.overlapped - overlapped
        self.shares.note(kind, spent, effort, improved=self.best.value > value)
        return spent

    def worth_a_restart(self) -> bool:
        """Whether reduced costs have decided enough bids, early enough, to presolve again."""
        exact_work = sum(work for kind, work in self.shares.work.items() if kind.role is Role.EXACT)
        too_late = exact_work > RESTART_WORK_PER_CELL * self._structure.cells + RESTART_WORK
        if self.best.dual_bound is None or too_late:
            return False
        undecided = self.undecided()
        return bool(np.count_nonzero(undecided) <= self._strategy.restart_below * len(undecided))

    def undecided(self) -> Mask:
        """The bids that reduced costs leave open. There must be dual prices."""
        best = self.best
        assert best.dual_bound is not None
        # A bid stays where the incumbent disagrees, so that the incumbent stays feasible.
        agrees = best.chosen == (best.dual_bound.reduced_costs > 0)
        return ~(best.dual_bound.decided(best.to_beat) & agrees)

    @property
    def claim(self) -> int:
        """The least upper bound, if other solvers are believed."""
        bounds = (claims.tightened(self.best.bound) for claims in self._claims())
        return min(bounds, default=self.best.bound)

    @property
    def has_refuted_claims(self) -> bool:
        return any(claims.are_refuted for claims in self._claims())

    def dismiss(self) -> None:
        for engine in self._started.values():
            engine.dismiss()

    def counters(self) -> Counter[str]:
        counters: Counter[str] = Counter()
        for kind, engine in self._started.items():
            counters.update(self._parallel.get(kind, engine).counters())
        return counters

    def _claims(self) -> list[Claims]:
        return [claims for engine in self._started.values() if (claims := engine.claims)]

    def _engine(self, kind: Kind) -> Sliced:
        if kind not in self._started:
            self._started[kind] = kind.start(
                self._structure, self.best, self._random, self._threads
            )
        engine = self._started[kind]
        # An engine starts alone, since only the caller's thread may wait for the compiler.
        if kind not in self._parallel and self.shares.work[kind] >= self._strategy.work_alone:
            size = int(min(self._threads.size, engine.most_threads(self._structure)))
            if size > 1:
                self._parallel[kind] = ParallelEngine(engine, size, self._threads, self._random)
        return self._parallel.get(kind, engine)
