"""Greedy allocations: where every solve starts, and how a partial one is filled up."""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search import plain
from hybrid_wdp.search.bounds import average_price_bound
from hybrid_wdp.search.compiled.kernel import kernel
from hybrid_wdp.search.run import Run


def start(run: Run) -> None:
    """Give a run its first allocation and upper bound, however little time it has."""
    problem = run.problem
    try:
        sizes = bundle_sizes(problem)
        for exponent in plain.SIZE_EXPONENTS:
            run.offer(pack(problem, np.argsort(-problem.prices / sizes**exponent)))
            if run.control.interrupted:
                break
        run.tighten(average_price_bound(problem))
    except KeyboardInterrupt:
        if not run.value:  # Ctrl-C came before even this much was compiled.
            plain.start(run)
        raise


def pack(problem: Problem, order: IntVector) -> Mask:
    """Take the bids in this order, each one if it offers anything and still fits."""
    chosen = np.zeros(len(problem.prices), np.bool_)
    _pack(problem, order, problem.supply.copy(), chosen)
    return chosen


def repair(problem: Problem, proposed: IntVector) -> Mask:
    """Keep the proposed bids as far as they fit, and fill up with the highest other bids."""
    return pack(problem, np.concatenate([proposed, np.argsort(-problem.prices)]))


def bundle_sizes(problem: Problem) -> FloatVector:
    """For each bid, the sum over its rows of the fraction of the supply that it takes."""
    sizes = np.empty(len(problem.prices))
    _measure(problem, sizes)
    return sizes


@kernel
def _measure(problem: Problem, sizes: FloatVector) -> None:
    for bid in range(len(sizes)):
        size = 1e-18
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            size += problem.units[entry] / max(1, problem.supply[problem.rows[entry]])
        sizes[bid] = size


@kernel
def _pack(problem: Problem, order: IntVector, left: IntVector, chosen: Mask) -> None:
    for bid in order:
        if chosen[bid] or problem.prices[bid] == 0:
            continue
        entries = range(problem.starts[bid], problem.starts[bid + 1])
        for entry in entries:
            if problem.units[entry] > left[problem.rows[entry]]:
                break
        else:
            chosen[bid] = True
            for entry in entries:
                left[problem.rows[entry]] -= problem.units[entry]
