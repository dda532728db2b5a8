"""The one place that runs a problem: it chooses the back end, and checks the answer in integers.

`solve`, ties, payments, explanations and the live auction all come through here: with a packing
problem through `solve_with`, and with a program through `award_with`.
"""

from collections.abc import Callable

import numpy as np

from hybrid_wdp.backends import auto
from hybrid_wdp.backends.program_run import ProgramRun
from hybrid_wdp.backends.registry import LOADERS
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.errors import InputError, impossible_answer
from hybrid_wdp.model.problem import Problem, supply_left
from hybrid_wdp.search import plain
from hybrid_wdp.search.control import Control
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
        (search or search_by_backend)(run, backend)
    except KeyboardInterrupt:
        _check(run)
        raise
    _check(run)


def award_with(backend: str, run: ProgramRun) -> None:
    """Give a program to a back end, and have its award judged.

    Raises:
        SolverError: The award breaks the user's terms, is wrongly valued, or beats the upper bound.
    """
    try:
        if not len(run.model.limiting) and not run.settled:
            run.take(run.ideal)
        if not (run.limit_reached() or run.settled):
            _solver_of_programs(backend, run.control)(run)
    except KeyboardInterrupt:
        _check_award(run)
        raise
    _check_award(run)


def chosen_backend(name: str) -> str:
    """The back end that a result names when `name` is asked for, unless `auto` called in help."""
    return "native" if name == "auto" else name


def further_backend(name: str) -> str:
    """The back end for the many small solves that follow one by `name`, such as those for ties."""
    return "native" if name == "native" else "auto"


def check_allocation(problem: Problem, winners: IntVector) -> None:
    """Raise unless the winners are distinct, and together satisfy every row of the problem."""
    bids = winners.tolist()
    if len(set(bids)) < len(bids):
        raise impossible_answer("a bid wins twice")
    few = len(bids) <= FEW_WINNERS
    if _oversells(problem, bids) if few else supply_left(problem, winners).min(initial=0) < 0:
        raise impossible_answer("its winners do not fit together")


def _oversells(problem: Problem, bids: list[int]) -> bool:
    used = dict[int, int]()
    for bid in bids:
        for entry in range(problem.starts.item(bid), problem.starts.item(bid + 1)):
            row = problem.rows.item(entry)
            used[row] = used.get(row, 0) + problem.units.item(entry)
    return any(units > problem.supply.item(row) for row, units in used.items())


def search_by_backend(run: Run, name: str) -> None:
    """The `Search` of the method auto. It is `solve_with` that checks the answer."""
    if name == "auto":
        auto.solve(run)
        return
    _start(run, compiled=name == "native")
    if run.limit_reached():
        return
    with run.control.starting_up():
        backend = LOADERS[name]()
    backend.solve(run)


def _solver_of_programs(name: str, control: Control) -> Callable[[ProgramRun], None]:
    with control.starting_up():
        backend = auto if name == "auto" else LOADERS[name]()
    solve_job: Callable[[ProgramRun], None] | None = getattr(backend, "solve_job", None)
    if solve_job is None:
        raise InputError(f"the backend {name} takes only plain sales; choose the backend auto")
    return solve_job


def _check_award(run: ProgramRun) -> None:
    if run.award is None:
        return
    if not (verdict := run.judge.verdict(run.award)).allowed:
        raise impossible_answer(verdict.faults[0])
    if run.goal.exact and run.value != run.goal.gain_of(run.award, verdict):
        raise impossible_answer("its award is not worth what was said")
    if run.value > run.bound:
        raise impossible_answer("its award beats its upper bound")


def _start(run: Run, *, compiled: bool) -> None:
    """Give the run a greedy allocation first, so that no time limit leaves it with a poor one."""
    if not compiled:
        plain.start(run)
        return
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
