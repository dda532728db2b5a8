"""Presolves a problem, and gives its independent parts turns until all are closed."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.presolve.folding import unfold
from hybrid_wdp.search.presolve.pipeline import presolve
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.scheduling.portfolio import Portfolio
from hybrid_wdp.search.scheduling.shares import Kind
from hybrid_wdp.search.scheduling.threads import Threads
from hybrid_wdp.search.strategy import Strategy

#: More threads would gain little: each needs its own copy of an engine, and all wait for one.
MOST_THREADS = 8
#: A report reads every bid, so the turns of many small parts first do this much work for each bid.
REPORT_WORK_PER_BID = 4


@dataclass
class _Part:
    portfolio: Portfolio
    #: The position of each of its bids in the whole problem.
    bids: IntVector
    #: Whether it is one of the few that may hold exact engines.
    exact: bool = False
    #: How far another solver's claim lies below its proved bound.
    claimed: int = 0


class PartScheduler:
    """The open parts, which take turns, and the allocation and the bound that they add up to."""

    def __init__(self, run: Run, kinds: Sequence[Kind], strategy: Strategy) -> None:
        self._run = run
        self._kinds = kinds
        self._strategy = strategy
        self._threads = Threads(min(run.control.threads, MOST_THREADS))
        self._parts: deque[_Part] = deque()
        self._exact_parts = 0
        self._chosen = run.chosen.copy()
        self._folded: list[IntVector] = []
        self._improved = False
        #: The sum of the parts' bounds and of the prices of the winners outside them.
        self._bound = run.value
        #: How far other solvers' claims lie below that bound.
        self._claimed = 0
        #: The work done since the last report to the run.
        self._unreported = 0

    def until_done(self) -> None:
        run = self._run
        everything = np.ones(len(self._chosen), np.bool_)
        if run.within_gap or not self._split(run.problem, np.arange(len(everything)), everything):
            return
        self._report()
        while self._parts and not run.should_stop():
            self._take_turn(self._parts[0])

    def finish(self) -> None:
        while self._parts:
            self._close()
        self._threads.dismiss()
        self._offer()
        self._pass_on_claims()

    @cached_property
    def _random(self) -> np.random.Generator:
        """Seeding is slow beside a small solve, which presolve often finishes by itself."""
        return np.random.default_rng(self._run.control.seed)

    def _split(self, problem: Problem, bids: IntVector, undecided: Mask) -> bool:
        """Presolve a problem and queue its parts, unless the solve must stop first."""
        control = self._run.control
        reduced = presolve(problem, self._chosen[bids], undecided, control, self._strategy)
        if reduced is None:
            return False
        self._bound += reduced.value - int(problem.prices @ self._chosen[bids])
        self._chosen[bids] = reduced.chosen
        self._improved = True
        self._folded += [bids[singles] for singles in reduced.folded]
        for part in reduced.parts:
            if control.must_stop:
                return False
            best = Incumbent(part.problem, reduced.chosen[part.bids], control)
            self._bound += best.bound - best.value
            portfolio = Portfolio(best, self._kinds, self._strategy, self._random, self._threads)
            self._parts.append(_Part(portfolio, bids[part.bids]))
        return True

    def _take_turn(self, part: _Part) -> None:
        portfolio, best = part.portfolio, part.portfolio.best
        if not part.exact and portfolio.shares.provable:
            part.exact = self._exact_parts < self._strategy.most_exact_parts
            self._exact_parts += part.exact
        value, bound = best.value, best.bound
        best.floor = self._run.floor - (self._bound - bound)
        spent = portfolio.advance(exact=part.exact)
        self._bound += best.bound - bound
        self._take_stock(part, value)
        changed = (best.value, best.bound) != (value, bound)

        believed = 0 if self._run.claims.are_refuted else part.claimed
        if best.bound - believed <= best.cutoff or self._is_hopeless(portfolio):
            self._close()
        elif changed and portfolio.worth_a_restart():
            self._close()
            self._bound -= best.bound - best.value
            self._claimed -= part.claimed
            self._run.counters["restarts"] += 1
            if not self._split(best.problem, part.bids, portfolio.undecided()):
                return
        else:
            self._parts.rotate(-1)
        self._unreported += spent
        if self._unreported >= REPORT_WORK_PER_BID * len(self._chosen) or not self._parts:
            self._report()

    def _take_stock(self, part: _Part, earlier_value: int) -> None:
        best = part.portfolio.best
        if best.value > earlier_value:
            self._chosen[part.bids], self._improved = best.chosen, True
        self._claimed -= part.claimed
        part.claimed = best.bound - part.portfolio.claim
        self._claimed += part.claimed

    def _is_hopeless(self, portfolio: Portfolio) -> bool:
        """With no proof in reach and no time limit, the search has to end by itself."""
        unlimited = self._run.control.time_limit == np.inf
        return unlimited and not portfolio.shares.provable and portfolio.shares.stalled

    def _close(self) -> None:
        part = self._parts.popleft()
        value = part.portfolio.best.value
        part.portfolio.dismiss()
        self._take_stock(part, value)
        self._exact_parts -= part.exact
        self._run.claims.are_refuted |= part.portfolio.has_refuted_claims
        self._run.counters += part.portfolio.counters()

    def _offer(self) -> None:
        if self._improved:
            self._run.offer(unfold(self._run.problem, self._chosen, self._folded))
            self._improved = False

    def _report(self) -> None:
        self._unreported = 0
        self._offer()
        self._run.tighten(max(self._bound, self._run.floor))
        self._pass_on_claims()

    def _pass_on_claims(self) -> None:
        if self._claimed:
            self._run.claim(max(self._bound - self._claimed, self._run.floor))
