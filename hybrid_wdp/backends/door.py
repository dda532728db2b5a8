"""The one place that runs a problem: it chooses the back end, and checks the answer in integers.

`solve`, ties, payments, explanations and the live auction all come through `solve_with`.
"""

from collections.abc import Callable

import numpy as np

from hybrid_wdp.backends.registry import LOADERS
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.problem import Problem, supply_left
from hybrid_wdp.search.run import Run

#: The names that a user may give.
BACKENDS = ("auto", *LOADERS)

#: Up to this many winners, a plain loop checks faster than NumPy. A live auction checks many such.
FEW_WINNERS = 4

#: Improves a run's allocation and upper bound. It is given the name of the back end to use.
Search = Callable[[Run, str], None]


def solve_with(backend: str, run: Run, search: Search | None = None) -> None:
    """Give the run to a back end, or to a method's `search`, and check what comes back.

    The best allocation so far is checked after Ctrl-C too, since the caller may still use it.

    Raises:
        SolverError: The allocation is infeasible, is wrongly valued, or beats the upper bound.
    """
    try:
        (search or _by_backend)(run, backend)
    except KeyboardInterrupt:
        _check(run)
        raise
    _check(run)


def chosen_backend(name: str) -> str:
    """The back end that does the solving when `name` is asked for."""
    return "native" if name == "auto" else name


def check_allocation(problem: Problem, winners: IntVector) -> None:
    """Raise unless the winners are distinct, and together satisfy every row of the problem."""
    bids = winners.tolist()
    if len(set(bids)) < len(bids):
        raise impossible_answer("a bid wins twice")
    few = len(bids) <= FEW_WINNERS
    if _oversells(problem, bids) if few else supply_left(problem, winners).min(initial=0) < 0:
        raise impossible_answer("its winners do not fit together")


def impossible_answer(fault: str) -> SolverError:
    return SolverError(f"the search gave an impossible answer: {fault}; please report this auction")


def _oversells(problem: Problem, bids: list[int]) -> bool:
    used = dict[int, int]()
    for bid in bids:
        for entry in range(problem.starts.item(bid), problem.starts.item(bid + 1)):
            row = problem.rows.item(entry)
            used[row] = used.get(row, 0) + problem.units.item(entry)
    return any(units > problem.supply.item(row) for row, units in used.items())


def _by_backend(run: Run, name: str) -> None:
    _start(run)
    if run.limit_reached():
        return
    with run.control.starting_up():
        backend = LOADERS[chosen_backend(name)]()
    backend.solve(run)


def _start(run: Run) -> None:
    """Give the run a greedy allocation first, so that no time limit leaves it with a poor one."""
    with run.control.starting_up():
        from hybrid_wdp.search import greedy
    greedy.start(run)


def _check(run: Run) -> None:
    winners = np.flatnonzero(run.chosen)
    check_allocation(run.problem, winners)
    if run.value != run.problem.prices[winners].sum():
        raise impossible_answer("its value is not the sum of its winners' prices")
    # A search may discard whatever earns no more than the floor, so its bound holds only above it.
    if run.value > max(run.bound, run.floor):
        raise impossible_answer("its allocation beats its upper bound")
