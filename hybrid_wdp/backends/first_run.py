"""Answering with CP-SAT until our own engines are compiled."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

from hybrid_wdp.backends.compiler import compiler_of, is_compiling
from hybrid_wdp.backends.job import Job
from hybrid_wdp.backends.or_tools import OrToolsFailed
from hybrid_wdp.search.compiled.folders import kept
from hybrid_wdp.search.control import Control, NotCompiled, usable_cores

#: Set to 1, it makes `auto` wait for the compiler, as `native` does.
WAIT_VARIABLE = "HYBRID_WDP_WAIT_FOR_COMPILER"
#: For each stage of compiling that `auto` starts, the kernel that most of its solves need.
MAIN_KERNELS = {
    "sales": "hybrid_wdp.search.engines.dense_lp.tree.explore",
    "programs": "hybrid_wdp.search.branch_and_cut.tree.explore",
}

_waiting = ContextVar("waiting", default=False)


class Task(Protocol):
    """A packing problem or a program, to be solved by whoever can."""

    #: The key in `MAIN_KERNELS` of the kernels that it needs first.
    stage: str
    control: Control

    def by_our_engines(self) -> None:
        """This may be cut short by any kernel, and is then called again."""

    def without_kernels(self) -> Job | None:
        """Do what plain Python can, and return the job that is left, if any."""

    def note_stand_in(self) -> bool:
        """Take note that CP-SAT has had the job, and say whether that ended the solve."""


@contextmanager
def waiting_for_compiler(wanted: bool = True) -> Iterator[None]:
    """Make `auto` wait here, where it matters whose search gives the answer."""
    token = _waiting.set(wanted or _waiting.get())
    try:
        yield
    finally:
        _waiting.reset(token)


def waits_for_compiler() -> bool:
    return _waiting.get() or os.environ.get(WAIT_VARIABLE, "0") not in ("", "0")


def solve(task: Task) -> None:
    """Use our engines if they are compiled, and until then CP-SAT."""
    while not waits_for_compiler():
        if (stage := _try_our_engines(task)) is None:
            return
        compiler = compiler_of(stage)
        if not compiler.worth_waiting_for():
            break
        try:
            if _stand_in(task, stage):
                return
        except OrToolsFailed:  # Our engines need no OR-Tools, and take any size of number.
            break
    task.by_our_engines()


def _try_our_engines(task: Task) -> str | None:
    """Solve the task, or else return the stage of compiling that it lacks."""
    # Importing Numba takes as long as CP-SAT needs for a small auction, so look first.
    hopeless = "numba" not in sys.modules and MAIN_KERNELS[task.stage] not in kept()
    if is_compiling(task.stage) or (hopeless and compiler_of(task.stage).worth_waiting_for()):
        return task.stage
    try:
        with task.control.without_compiling():
            task.by_our_engines()
    except NotCompiled as missing:
        return "programs" if ".branch_and_cut." in missing.kernel else "sales"
    return None


def _stand_in(task: Task, stage: str) -> bool:
    """Search until the compiler is done, and say whether the solve ended before that."""
    if (job := task.without_kernels()) is None:
        return True
    control, compiler = task.control, compiler_of(stage)
    with control.starting_up():
        from hybrid_wdp.backends import cpsat
    began = control.seconds
    changing_over = False

    def ready() -> bool:
        nonlocal changing_over
        changing_over = not compiler.worth_waiting_for(control.seconds - began)
        return changing_over

    spare_cores = len(usable_cores()) - compiler.running
    try:
        cpsat.solve_job(job, threads=max(1, min(control.threads, spare_cores)), until=ready)
    finally:
        compiler.note_wait(control, control.seconds - began)
        ended = task.note_stand_in()
    if not (ended or changing_over):
        raise OrToolsFailed("CP-SAT stopped without a proof")
    return ended
