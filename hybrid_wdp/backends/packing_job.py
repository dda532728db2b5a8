"""A packing problem as a job for an outside solver."""

import numpy as np

from hybrid_wdp.backends.job import Model
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import by_row
from hybrid_wdp.program import NO_LIMIT
from hybrid_wdp.search.plain import repair
from hybrid_wdp.search.run import Run


class PackingJob:
    """The solver gets the problem without our presolve, so that it is an independent check."""

    is_program = False

    def __init__(self, run: Run) -> None:
        self._run = run
        self.control, self.counters, self.gap = run.control, run.counters, float(run.control.gap)
        prices, supply = run.problem.prices, run.problem.supply
        bounds = np.zeros_like(prices), np.ones_like(prices)
        limits = np.full_like(supply, -NO_LIMIT), supply
        self.model = Model(prices, *bounds, *by_row(run.problem), *limits)

    def take(self, solution: IntVector) -> bool:
        proposed = np.flatnonzero(solution)
        self._run.offer(chosen := repair(self._run.problem, proposed))
        return bool(chosen[proposed[self.model.gains[proposed] > 0]].all())

    def claim(self, bound: int) -> None:
        self._run.claim(bound)

    def claim_infeasible(self) -> None:
        self._run.claim(-1)  # Selling nothing is always feasible, and so refutes this.

    def limit_reached(self) -> bool:
        return self._run.limit_reached()
