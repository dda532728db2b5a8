"""CBC through PuLP. PuLP writes the model and reads the solution; `cbc_process` runs the program.

CBC computes in floating point, with tolerances. Its allocations are checked like any other, and its
upper bounds are accepted only as far as its precision reaches.
"""

import contextlib
import importlib.util
import math
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from hybrid_wdp.backends.cbc_process import find_cbc, run_cbc
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.problem import Problem, by_row
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.greedy import repair
from hybrid_wdp.search.run import Run

# PuLP imports highspy where it is installed, and OR-Tools may fail to load after that.
if importlib.util.find_spec("highspy"):
    with contextlib.suppress(ImportError):
        import ortools.sat.python.cp_model  # noqa: F401

import pulp

MODEL, SOLUTION = "model.mps", "solution.txt"

TOLERANCE = 1e-9
#: CBC tells revenues apart by one step only while no integer price is above this.
LARGEST_EXACT_PRICE = 10**8
#: With more units than this in a row, CBC's tolerances blur what fits, so we accept no bound.
LARGEST_EXACT_SUPPLY = 10**7
#: The relative errors allowed for: in an optimum that is not exact, and in a bound from the log.
OPTIMUM_ERROR = 1e-7
LOG_ERROR = 1e-5

_NEGATED = r"-(\d[\d.]*(?:e[+-]\d+)?)\s"
_LOGGED_BOUND = re.compile(
    rf"^(?:Continuous objective value is|Cbc0010I .* best possible|Lower bound:) +{_NEGATED}", re.M
)
_LOGGED_NODES = re.compile(r"^Enumerated nodes: +(\d+)", re.M)


def solve(run: Run) -> None:
    """CBC gets the problem without our presolve, so that it is an independent check."""
    if not run.problem.prices.any():
        return
    with run.control.starting_up():
        program = find_cbc(getattr(pulp.apis.coin_api, "pulp_cbc_path", None))
    model, wins = _model(run.problem, run.control)
    if run.control.must_stop:
        return
    try:
        with tempfile.TemporaryDirectory(prefix="hybrid-wdp-") as name:
            _solve_in(Path(name), run, program, model, wins)
    except OSError as error:
        raise SolverError(f"CBC cannot use its temporary folder: {error}") from error


def _model(problem: Problem, control: Control) -> tuple[Any, list[Any]]:
    """The model, with variables known by index only. It is cut short if the solve must stop."""
    # CBC mishandles maximising in places, so it minimises the negated revenue.
    model = pulp.LpProblem("auction", pulp.LpMinimize)
    wins: list[Any] = []
    for bid in range(len(problem.prices)):
        if control.must_stop:
            return model, wins
        wins.append(model.add_variable(f"x{bid}", cat=pulp.LpBinary))
    model += pulp.LpAffineExpression(zip(wins, (-problem.prices).tolist(), strict=True))
    entries = by_row(problem)
    for row in np.flatnonzero(np.diff(entries.starts)):
        if control.must_stop:
            break
        span = slice(entries.starts[row], entries.starts[row + 1])
        wanting = (wins[bid] for bid in entries.bids[span].tolist())
        demand = pulp.LpAffineExpression(zip(wanting, entries.units[span].tolist(), strict=True))
        model += demand <= int(problem.supply[row])
    return model, wins


def _solve_in(folder: Path, run: Run, program: str, model: Any, wins: list[Any]) -> None:
    with run.control.interruptible():
        variables, names, row_names, _ = model.writeMPS(str(folder / MODEL), rename=True)
    if run.limit_reached():
        return

    def keep_going(log: str) -> bool:
        _claim_logged_bounds(run, log)
        return not run.limit_reached()

    log, stopped = run_cbc(program, _arguments(run.control), folder, keep_going)
    _claim_logged_bounds(run, log)
    run.counters["nodes"] += sum(map(int, _LOGGED_NODES.findall(log)))
    if not (folder / SOLUTION).exists():
        if stopped:
            return
        raise SolverError(f"CBC ended without an answer: {' '.join(log.split()[-30:])}")
    reader = pulp.COIN_CMD(path=program)
    _, values, *_, verdict = reader.readsol_MPS(
        str(folder / SOLUTION), model, variables, names, row_names
    )
    # A variable that is in no row may have no value.
    proposed = np.flatnonzero([(values.get(win.name) or 0) > 0.5 for win in wins])
    run.offer(chosen := repair(run.problem, proposed))
    if verdict == pulp.LpSolutionInfeasible and not stopped:  # Selling nothing is always feasible.
        run.claim(-1)
    elif verdict == pulp.LpSolutionOptimal and not stopped and chosen[_paying(run, proposed)].all():
        _claim_optimum(run, int(run.problem.prices[proposed].sum()))


def _paying(run: Run, bids: IntVector) -> IntVector:
    return bids[run.problem.prices[bids] > 0]


def _arguments(control: Control) -> list[str]:
    options: dict[str, object] = {
        "ratio": float(_gap_for_cbc(control)),
        "allow": 0,
        "integerTolerance": TOLERANCE,
        "primalTolerance": TOLERANCE,
        "randomCbcSeed": control.seed % (2**31 - 1) + 1,
        "timeMode": "elapsed",
    }
    if math.isfinite(control.time_limit):
        options["sec"] = max(control.seconds_left, 0.001)
    flags = [word for name, value in options.items() for word in (f"-{name}", str(value))]
    return [MODEL, *flags, "-solve", "-printingOptions", "all", "-solution", SOLUTION]


def _gap_for_cbc(control: Control) -> float:
    """A gap a little smaller than the user's, to leave room for CBC's imprecision."""
    return max(0.0, 0.99 * float(control.gap) - 2 * OPTIMUM_ERROR)


def _claim_optimum(run: Run, value: int) -> None:
    """CBC says "optimal" within a given gap too, and within its tolerances."""
    error = 0 if run.problem.prices.max() <= LARGEST_EXACT_PRICE else OPTIMUM_ERROR
    gap = _gap_for_cbc(run.control)
    _claim(run, value + math.floor(value * (error + gap / (1 - gap))))


def _claim_logged_bounds(run: Run, log: str) -> None:
    for digits in _LOGGED_BOUND.findall(log):
        _claim(run, math.floor(float(digits) * (1 + LOG_ERROR)))


def _claim(run: Run, bound: int) -> None:
    if (
        max(run.problem.supply.max(initial=0), run.problem.units.max(initial=0))
        <= LARGEST_EXACT_SUPPLY
    ):
        run.claim(bound)
