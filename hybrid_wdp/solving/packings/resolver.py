"""Many exact solves of one problem, with a few bids forced in or left out each time."""

from collections import deque
from collections.abc import Callable

import numpy as np

from hybrid_wdp.backends.dispatch import check_allocation, solve_with
from hybrid_wdp.backends.first_run import waits_for_compiler
from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.model.errors import SolverError, Unproved
from hybrid_wdp.model.problem import Problem, supply_left
from hybrid_wdp.search.bounds import dual_bound_at
from hybrid_wdp.search.control import Control, NotCompiled
from hybrid_wdp.search.engines.dense_lp.root import root_prices
from hybrid_wdp.search.greedy import pack
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.subproblem import restrict

#: How many recent allocations are kept as starting points.
REMEMBERED = 20
NO_BIDS = np.empty(0, np.int64)


class OptimumBeaten(SolverError):
    """An allocation earns more than what was given as the optimum of the whole problem."""


class Resolver:
    """Each solve starts from recent allocations, and from the dual prices of the whole problem."""

    def __init__(
        self, problem: Problem, control: Control, backend: str, pulse: Callable[[], object]
    ) -> None:
        self.problem, self.control, self.backend, self.pulse = problem, control, backend, pulse
        self._known: deque[IntVector] = deque(maxlen=REMEMBERED)
        # A bid that cannot fit would only loosen the LP's bound.
        self.possible = np.zeros(len(problem.prices), np.bool_)
        self.possible[restrict(problem, np.arange(len(problem.prices))).bids] = True
        # A problem small enough to enumerate need not wait for the simplex to be compiled.
        priced = self.possible & (np.count_nonzero(self.possible) > Strategy.small)
        self._dual_bound = dual_bound_at(problem, self._row_prices(priced))

    def remember(self, chosen: Mask) -> None:
        self._known.append(np.flatnonzero(chosen))

    def poll(self) -> None:
        """Report progress, and stop if that is due."""
        self.pulse()
        self.stop_if_due()

    def stop_if_due(self) -> None:
        """Raise if Ctrl-C was pressed or the time is up."""
        if self.control.must_stop:
            raise KeyboardInterrupt if self.control.interrupted else Unproved

    def could_win_above(self, floor: int) -> Mask:
        """The bids whose reduced costs allow them in an allocation that earns above `floor`."""
        bound, reduced_costs = self._dual_bound
        return self.possible & (bound + reduced_costs >= floor + 1)

    def best(
        self, allowed: Mask, taken: IntVector = NO_BIDS, floor: int = -1, ceiling: int | None = None
    ) -> Mask | None:
        """The best allocation of the `taken` bids and some `allowed` ones, if it is above `floor`.

        The taken bids must fit together. `ceiling` is the whole problem's optimum, if it is known.
        """
        self.poll()
        prices = self.problem.prices
        start = self._start(allowed, taken)
        value, held = int(prices @ start), int(prices[taken].sum())
        free = allowed & self.could_win_above(max(value, floor))
        free[taken] = False
        problem, bids = restrict(self.problem, np.flatnonzero(free), taken)
        run = Run(problem, self.control, lambda _: self.pulse(), floor=max(value, floor) - held)
        run.offer(start[bids])
        if ceiling is not None:
            run.claim(max(ceiling - held, run.floor))
        if not run.within_gap:
            solve_with(self.backend, run)
        if self.control.interrupted:
            raise KeyboardInterrupt
        if held + run.value > value:
            start = np.zeros_like(start)
            start[taken], start[bids], value = True, run.chosen, held + run.value
        self.check(start, ceiling)
        if not run.within_gap:
            raise Unproved
        if value <= floor:
            return None
        self.remember(start)
        return start

    def check(self, chosen: Mask, ceiling: int | None) -> None:
        """Check the allocation against the whole problem, as only a part of that was solved."""
        check_allocation(self.problem, np.flatnonzero(chosen))
        if ceiling is not None and self.problem.prices @ chosen > ceiling:
            raise OptimumBeaten(
                "the search gave an impossible answer: another allocation beats its optimum; "
                "please report this auction"
            )

    def _row_prices(self, priced: Mask) -> FloatVector:
        """They only save time, so it is not worth waiting for the simplex to be compiled."""
        if self.backend == "native" or waits_for_compiler():
            return root_prices(self.problem, priced, self.control)
        try:
            with self.control.without_compiling():
                return root_prices(self.problem, priced, self.control)
        except NotCompiled:
            return np.zeros(len(self.problem.supply))

    def _start(self, allowed: Mask, taken: IntVector) -> Mask:
        """The best of the known allocations, cut down to what is allowed and filled up again."""
        rest = self.problem._replace(supply=supply_left(self.problem, taken))
        others = allowed.copy()
        others[taken] = False
        filling = np.argsort(-self._dual_bound.reduced_costs)
        orders = (np.concatenate([known, filling]) for known in (*self._known, NO_BIDS))
        starts = (pack(rest, order[others[order]]) for order in orders)
        start = max(starts, key=lambda chosen: self.problem.prices @ chosen)
        start[taken] = True
        return start
