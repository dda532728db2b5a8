"""A packing problem as a job for an outside solver."""

import numpy as np

from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import Problem, by_row
from hybrid_wdp.search.plain import repair
from hybrid_wdp.search.run import Run


def model_of(problem: Problem) -> IntegerModel:
    bounds = np.zeros_like(problem.prices), np.ones_like(problem.prices)
    limits = np.full_like(problem.supply, -NO_LIMIT), problem.supply
    return IntegerModel(problem.prices, *bounds, *by_row(problem), *limits)


class PackingJob:
    """The solver gets the problem without our presolve, so that it is an independent check."""

    is_program = False

    def __init__(self, run: Run) -> None:
        self._run = run
        self.control, self.counters, self.gap = run.control, run.counters, float(run.control.gap)
        self.model = model_of(run.problem)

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
