"""The CBC that comes with PuLP. `files` has its formats, and `process` runs it.

CBC computes in floating point, with tolerances. Its allocations are checked like any other, and its
bounds and its proofs of infeasibility are accepted only as far as its precision reaches.
"""

import contextlib
import importlib.util
import math
import re
import tempfile
from itertools import takewhile
from pathlib import Path

import numpy as np

from hybrid_wdp.backends.cbc.files import mps_pieces, read_answer
from hybrid_wdp.backends.cbc.process import find_cbc, run_cbc
from hybrid_wdp.backends.job import IntegerModel, Job
from hybrid_wdp.backends.packing_job import PackingJob
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.money import LARGEST_TOTAL
from hybrid_wdp.search.run import Run

# PuLP imports highspy where it is installed, and OR-Tools may fail to load after that.
if importlib.util.find_spec("highspy"):
    with contextlib.suppress(ImportError):
        import ortools.sat.python.cp_model  # noqa: F401

import pulp

MODEL, SOLUTION = "model.mps", "solution.txt"

#: The settings to try. CBC 2.10's preprocessing can lose the optimum, and it saves little time.
#: But without it CBC crashes on a few programs that have no solution, so those get a second try.
PREPROCESSING = ("off", "sos")
TOLERANCE = 1e-9
#: CBC tells revenues apart by one step only while no integer price is above this.
LARGEST_EXACT_PRICE = 10**8
#: With a larger number in a row, CBC's tolerances blur what fits, so we accept no proof.
LARGEST_EXACT_SUPPLY = 10**7
#: The relative errors allowed for: in an optimum that is not exact, and in a bound from the log.
OPTIMUM_ERROR = 1e-7
LOG_ERROR = 1e-5

_NEGATED = r"(-?\d[\d.]*(?:e[+-]\d+)?)\s"
_LOGGED_BOUND = re.compile(
    rf"^(?:Continuous objective value is|Cbc0010I .* best possible|Lower bound:) +{_NEGATED}", re.M
)
_LOGGED_NODES = re.compile(r"^Enumerated nodes: +(\d+)", re.M)


def solve(run: Run) -> None:
    if run.problem.prices.any():
        solve_job(PackingJob(run))


def solve_job(job: Job) -> None:
    with job.control.starting_up():
        program = find_cbc(getattr(pulp.apis.coin_api, "pulp_cbc_path", None))
    try:
        with tempfile.TemporaryDirectory(prefix="hybrid-wdp-") as name:
            _solve_in(Path(name), job, program)
    except OSError as error:
        raise SolverError(f"CBC cannot use its temporary folder: {error}") from error


def _solve_in(folder: Path, job: Job, program: str) -> None:
    with (folder / MODEL).open("w") as file:
        file.writelines(takewhile(lambda _: not job.control.must_stop, mps_pieces(job.model)))
    if job.limit_reached():
        return
    claims = _Claims(job)

    def keep_going(log: str) -> bool:
        claims.logged_bounds(log)
        return not job.limit_reached()

    for preprocessing in PREPROCESSING:
        log, stopped = run_cbc(program, _arguments(job, preprocessing), folder, keep_going)
        if stopped or (folder / SOLUTION).exists():
            break
    claims.logged_bounds(log)
    job.counters["nodes"] += sum(map(int, _LOGGED_NODES.findall(log)))
    if not (folder / SOLUTION).exists():
        if stopped:
            return
        raise SolverError(f"CBC ended without an answer: {' '.join(log.split()[-30:])}")
    answer = read_answer(folder / SOLUTION, job.model)
    sound = job.take(answer.solution)
    # CBC also says "infeasible" when its own time limit ends its preprocessing.
    if answer.infeasible and not (stopped or job.control.must_stop):
        claims.infeasible()
    elif answer.optimal and not stopped and sound:
        claims.optimum(answer.solution)


def _arguments(job: Job, preprocessing: str) -> list[str]:
    control = job.control
    options: dict[str, object] = {
        "ratio": _gap_for_cbc(job),
        "allow": 0,
        "preprocess": preprocessing,
        "integerTolerance": TOLERANCE,
        "primalTolerance": TOLERANCE,
        "randomCbcSeed": control.seed % (2**31 - 1) + 1,
        "timeMode": "elapsed",
    }
    if math.isfinite(control.time_limit):
        options["sec"] = max(control.seconds_left, 0.001)
    flags = [word for name, value in options.items() for word in (f"-{name}", str(value))]
    return [MODEL, *flags, "-solve", "-solution", SOLUTION]


def _gap_for_cbc(job: Job) -> float:
    """A gap a little smaller than the user's, to leave room for CBC's imprecision."""
    return max(0.0, 0.99 * job.gap - 2 * OPTIMUM_ERROR)


class _Claims:
    """Passes on what CBC says, as far as its precision reaches."""

    def __init__(self, job: Job) -> None:
        self._job, model = job, job.model
        self._trusted = _largest_in_rows(model) <= LARGEST_EXACT_SUPPLY
        self._largest_gain = int((np.abs(model.gains) * model.highest).max(initial=0))

    def optimum(self, solution: IntVector) -> None:
        """CBC says "optimal" within a given gap too, and within its tolerances."""
        gains, gap = self._job.model.gains, _gap_for_cbc(self._job)
        value = int(gains @ solution)
        # Gains and losses can cancel in the value, but their errors do not.
        size = max(int(np.abs(gains) @ solution), self._largest_gain)
        error = 0 if self._largest_gain <= LARGEST_EXACT_PRICE else OPTIMUM_ERROR * size
        self._claim(value + math.floor(error + abs(value) * gap / (1 - gap)))

    def logged_bounds(self, log: str) -> None:
        for bound in (-float(digits) for digits in _LOGGED_BOUND.findall(log)):
            if abs(bound) <= 2 * LARGEST_TOTAL:  # Anything larger stands for no bound.
                self._claim(math.floor(bound + LOG_ERROR * max(abs(bound), self._largest_gain)))

    def infeasible(self) -> None:
        if self._trusted:
            self._job.claim_infeasible()

    def _claim(self, bound: int) -> None:
        if self._trusted:
            self._job.claim(bound)


def _largest_in_rows(model: IntegerModel) -> int:
    sizes = np.abs(np.concatenate([model.entries, model.lower, model.upper, model.highest]))
    return int(sizes[sizes < NO_LIMIT].max(initial=0))
