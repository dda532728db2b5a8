"""CP-SAT, HiGHS and SCIP on the package's own integer rows, and `auto` on the auction itself.

Each entrant has a process of its own, because HiGHS and OR-Tools cannot be loaded into one.
"""

import importlib
import math
import multiprocessing
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection
from typing import NamedTuple

import numpy as np

import hybrid_wdp as wdp
from hybrid_wdp.backends.job import IntegerModel

#: An entrant that is this far past its time limit is ended. `auto` may have kernels to compile.
PEER_OVERRUN_SECONDS, OWN_OVERRUN_SECONDS = 10, 600
#: `auto` is timed again if it spent longer than this on importing and compiling.
MOST_STARTUP_SECONDS = 0.005

#: A solver's best solution, if it has one, and whether it ended with a proof.
Answer = tuple[Sequence[float] | None, bool]


class Finish(NamedTuple):
    seconds: float
    proved: bool
    #: A peer's solution, or the `Result` of `auto`.
    found: object = None


def cpsat(model: IntegerModel, limit: float) -> Answer:
    from ortools.sat.python import cp_model

    built, weighted_sum = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    x = [built.new_int_var(0, highest, "") for highest in model.highest.tolist()]
    for columns, entries, lower, upper in model.rows():
        built.add_linear_constraint(
            weighted_sum([x[column] for column in columns], entries),
            cp_model.INT_MIN if lower is None else lower,
            cp_model.INT_MAX if upper is None else upper,
        )
    built.maximize(weighted_sum(x, model.gains.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # Otherwise its LP lacks the at-most-one rows.
    status = solver.solve(built)
    solution = list(solver.response_proto.solution) or None
    return solution, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def highs(model: IntegerModel, limit: float) -> Answer:
    import highspy

    solver, count = highspy.Highs(), len(model.gains)
    options = {"output_flag": False, "time_limit": limit, "mip_rel_gap": 0.0, "threads": 1}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    columns = np.arange(count, dtype=np.int32)
    solver.addVars(count, np.zeros(count), model.highest.astype(float))
    solver.changeColsCost(count, columns, -model.gains.astype(float))
    solver.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    for variables, entries, lower, upper in model.rows():
        limits = -math.inf if lower is None else lower, math.inf if upper is None else upper
        solver.addRow(
            *limits, len(variables), np.array(variables, np.int32), np.array(entries, float)
        )
    solver.run()
    solution, statuses = solver.getSolution(), highspy.HighsModelStatus
    proved = solver.getModelStatus() in (statuses.kOptimal, statuses.kInfeasible)
    return list(solution.col_value) if solution.value_valid else None, proved


def scip(model: IntegerModel, limit: float) -> Answer:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    pairs = zip(model.highest.tolist(), model.gains.tolist(), strict=True)
    x = [solver.addVar(vtype="B" if most == 1 else "I", ub=most, obj=-gain) for most, gain in pairs]
    for columns, entries, lower, upper in model.rows():
        total = pyscipopt.quicksum(n * x[v] for v, n in zip(columns, entries, strict=True))
        solver.addCons(pyscipopt.ExprCons(total, lower, upper))
    solver.setParam("limits/time", limit)
    solver.optimize()
    solution = list(map(solver.getVal, x)) if solver.getNSols() else None
    return solution, solver.getStatus() in ("optimal", "infeasible")


#: Each peer's function, and the module that is imported before its clock starts.
PEERS = {
    "CP-SAT": (cpsat, "ortools.sat.python.cp_model"),
    "HiGHS": (highs, "highspy"),
    "SCIP": (scip, "pyscipopt"),
}


def run_peer(name: str, model: IntegerModel, limit: float) -> Finish:
    solve, module = PEERS[name]
    importlib.import_module(module)
    start = time.perf_counter()
    solution, proved = solve(model, limit)
    seconds = time.perf_counter() - start
    return Finish(seconds, proved, solution and np.rint(solution).astype(np.int64))


def run_auto(auction: wdp.Auction, limit: float) -> Finish:
    for _ in range(2):
        start = time.perf_counter()
        try:
            result = wdp.solve(auction, time_limit=limit, threads=1)
        except wdp.NoAward as nothing:
            return Finish(time.perf_counter() - start, nothing.proved)
        seconds, startup = time.perf_counter() - start, float(result.stats["startup_seconds"])
        if startup <= MOST_STARTUP_SECONDS:
            break
    return Finish(seconds - startup, result.status == "optimal", result)


def _serve(name: str, line: Connection) -> None:
    while True:
        task = line.recv()
        line.send(run_auto(*task) if name == "auto" else run_peer(name, *task))


class Entrant:
    """`auto` or a peer, in a process that lasts from one auction to the next."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._process: multiprocessing.process.BaseProcess | None = None

    def run(self, task: IntegerModel | wdp.Auction, limit: float) -> Finish | None:
        """`None` if it crashed or hung. It then gets a new process for the next task."""
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self._line, theirs = context.Pipe()
            self._process = context.Process(target=_serve, args=(self._name, theirs))
            self._process.start()
            theirs.close()
        overrun = OWN_OVERRUN_SECONDS if self._name == "auto" else PEER_OVERRUN_SECONDS
        try:
            self._line.send((task, limit))
            if self._line.poll(limit + overrun):
                return self._line.recv()
        except (EOFError, ConnectionError):
            pass
        self.close()
        return None

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._process = None
