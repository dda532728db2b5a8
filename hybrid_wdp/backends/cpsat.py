"""OR-Tools CP-SAT, on integer prices, in a thread that we stop ourselves."""

import math
import queue
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from hybrid_wdp.backends.core_job import CoreJob
from hybrid_wdp.backends.job import Job
from hybrid_wdp.backends.or_tools import OrToolsFailed, importing_or_tools
from hybrid_wdp.backends.packing_job import PackingJob
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.run import Run

with importing_or_tools():
    from ortools.sat.python import cp_model

POLL_SECONDS = 0.02
#: The relative error allowed for in CP-SAT's float bounds. Near 2^53 they are out by a unit.
FLOAT_BOUND_ERROR = 2.0**-48

#: A message from the solver's threads: a solution, an upper bound, or `None` at the end.
News = IntVector | float | None


def solve(run: Run) -> None:
    solve_job(PackingJob(run))


def solve_job(
    job: Job, *, threads: int | None = None, until: Callable[[], bool] = lambda: False
) -> None:
    """`threads` replaces the job's own number, and `until` may end the search before its limits."""
    if (model := _model(job)) is not None:
        solver = _solver(job, threads or job.control.threads, tight=job.is_program)
        _solve(job, solver, model, until)


def solve_core(job: CoreJob, budget: float) -> float:
    """Search on one thread for at most this deterministic time, and return how much it took."""
    if (model := _model(job)) is None:
        return 0.0
    if job.least_gain is not None:  # CP-SAT minimises the negated gains.
        model.proto.objective.domain.extend([-NO_LIMIT, -job.least_gain])
    solver = _solver(job, 1, tight=True)
    solver.parameters.max_deterministic_time = budget
    _solve(job, solver, model, lambda: False)
    return float(solver.response_proto.deterministic_time)


def _solve(job: Job, solver: Any, model: Any, until: Callable[[], bool]) -> None:
    status = _search(job, solver, model, until)
    job.counters.update(branches=solver.num_branches, conflicts=solver.num_conflicts)
    if status == cp_model.MODEL_INVALID:  # The objective then reads 0, which is no result.
        raise OrToolsFailed(f"CP-SAT refused the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        job.claim_infeasible()
    elif status != cp_model.UNKNOWN:
        job.take(_solution(solver))
        # CP-SAT minimises the negated gains. Unlike its other bounds, this one is an integer.
        job.claim(-solver.response_proto.inner_objective_lower_bound)


def _model(job: Job) -> Any:
    """The model, with variables known by index only; or `None` if the solve must stop first."""
    model, given, control = cp_model.CpModel(), job.model, job.control
    variables = []
    for lowest, highest in zip(given.lowest.tolist(), given.highest.tolist(), strict=True):
        if control.must_stop:
            return None
        variables.append(model.new_int_var(lowest, highest, ""))
    counts = set(np.flatnonzero(given.highest > 1).tolist())
    for columns, entries, lower, upper in given.rows():
        if control.must_stop:
            return None
        terms = [variables[column] for column in columns]
        if (lower, upper) == (None, 1) and set(entries) == {1} and counts.isdisjoint(columns):
            model.add_at_most_one(terms)
        else:
            model.add_linear_constraint(
                cp_model.LinearExpr.weighted_sum(terms, entries),
                cp_model.INT_MIN if lower is None else lower,
                cp_model.INT_MAX if upper is None else upper,
            )
    model.maximize(cp_model.LinearExpr.weighted_sum(variables, given.gains.tolist()))
    return model


def _solution(source: Any) -> IntVector:
    return np.array(list(source.response_proto.solution), np.int64)


def _solver(job: Job, threads: int, *, tight: bool) -> Any:
    solver, control = cp_model.CpSolver(), job.control
    parameters = solver.parameters
    parameters.absolute_gap_limit = parameters.relative_gap_limit = 0
    # CP-SAT's own handler would be left behind, and the next Ctrl-C would kill Python outright.
    parameters.catch_sigint_signal = False
    # Without this, CP-SAT's LP relaxation leaves out the at-most-one rows, which are nearly all.
    parameters.linearization_level = 2
    # This step of CP-SAT 9.15's presolve can cut off the optimum where coefficients are large.
    parameters.presolve_inclusion_work_limit = 0
    if tight:
        # Where the LP bound is tight, it pays to solve the whole LP at once and not to probe.
        # A greedy award is not given as a hint, as that was measured to slow the search.
        parameters.add_lp_constraints_lazily = False
        parameters.root_lp_iterations = 100_000
        parameters.cp_model_probing_level = 0
    parameters.num_workers = threads
    if threads > 1:
        parameters.extra_subsolvers.append("max_lp")
    parameters.random_seed = control.seed % 2**31
    return solver


class _Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, news: queue.SimpleQueue[News]) -> None:
        super().__init__()
        self._news = news

    def on_solution_callback(self) -> None:
        self._news.put(_solution(self))


def _search(job: Job, solver: Any, model: Any, until: Callable[[], bool]) -> Any:
    """Run the solver, passing on what it finds, and return its status."""
    news: queue.SimpleQueue[News] = queue.SimpleQueue()
    solver.best_bound_callback = news.put
    outcome: list[Any] = []

    def work() -> None:
        try:
            outcome.append(solver.solve(model, _Reporter(news)))
        except Exception as error:
            outcome.append(error)
        finally:
            news.put(None)

    worker = threading.Thread(target=work, name="cpsat")
    worker.start()
    try:
        while not (job.limit_reached() or until()):
            try:
                item = news.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if item is None:
                worker.join()
                break
            _take(job, item)
    finally:
        while worker.is_alive():
            solver.stop_search()  # A stop sent before the search starts is lost, so repeat it.
            worker.join(POLL_SECONDS)
    if isinstance(outcome[0], Exception):
        raise OrToolsFailed(f"CP-SAT failed: {outcome[0]}") from outcome[0]
    return outcome[0]


def _take(job: Job, item: IntVector | float) -> None:
    if isinstance(item, np.ndarray):
        job.take(item)
    elif math.isfinite(item):
        job.claim(round(item) + math.floor(abs(item) * FLOAT_BOUND_ERROR))
