"""Our own search of a program."""

import weakref

import numpy as np

from hybrid_wdp.backends.core_job import Core
from hybrid_wdp.backends.program_run import NOTHING, ProgramRun
from hybrid_wdp.model.errors import impossible_answer
from hybrid_wdp.search.branch_and_cut.start import search_of
from hybrid_wdp.search.tactics import Tactics

#: The work between two reports. Each new award is judged, which takes a while.
TURN = 20_000_000


class ProgramSearch:
    """Branch and cut, which reports to a run, and takes note of awards that others give it."""

    def __init__(self, run: ProgramRun, tactics: Tactics) -> None:
        self._run, model = run, run.model
        self._search = search_of(
            -model.gains,
            (model.lowest, model.highest),
            (model.starts, model.columns, model.entries),
            (model.lower, model.upper),
            tactics,
            np.random.default_rng(run.control.seed),
        )
        weakref.finalize(self, self._search.close)
        self._taken = self._search.solution

    @property
    def gave_up(self) -> bool:
        return self._search.gave_up

    def advance(self, work: int = TURN) -> int:
        """Do about this much work, and return how much it was."""
        run, search = self._run, self._search
        if run.value > NOTHING and -run.value <= search.limit:
            search.lower_limit(-run.value - 1)
        spent, counted = search.advance(work), search.counters.copy()
        search.counters.clear()
        run.counters.update(counted)
        if search.solution is not None and search.solution is not self._taken:
            self._taken = search.solution
            if not run.take(search.solution):
                raise impossible_answer("its award breaks a row")
        run.tighten(-search.bound)
        return spent

    def work_left(self) -> float:
        return self._search.work_left()

    def core(self) -> Core:
        run = self._run
        lowest, highest = self._search.core() or (run.model.lowest, run.model.highest)
        return Core(lowest, highest, run.value, run.bound)
