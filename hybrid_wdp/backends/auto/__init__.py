"""The back end `auto`: our own engines, with CP-SAT while they compile and where they stall."""

from hybrid_wdp.backends import first_run
from hybrid_wdp.backends.job import Job
from hybrid_wdp.backends.packing_job import PackingJob
from hybrid_wdp.backends.program_run import ProgramRun
from hybrid_wdp.search import plain
from hybrid_wdp.search.run import Run


def solve(run: Run) -> None:
    _solve(run, _Packing(run))


def solve_job(run: ProgramRun) -> None:
    _solve(run, _Program(run))


def _solve(run: Run | ProgramRun, task: "_Packing | _Program") -> None:
    try:
        with run.control.pulsing(task.pulse):
            first_run.solve(task)
    finally:
        run.provers = _provers(run.bound, run.proved_bound, task.stand_ins_bound)


def _provers(bound: int, our_bound: int, stand_ins_bound: int | None) -> tuple[str, ...]:
    """The back ends on whose work a bound rests. An allocation is checked, and so needs nobody."""
    if bound == stand_ins_bound:
        return ("cpsat",)
    return ("native",) if bound == our_bound else ("native", "cpsat")


class _Packing:
    stage = "sales"

    def __init__(self, run: Run) -> None:
        self._run, self.control = run, run.control
        #: The bound that CP-SAT left the run with, when it had the whole problem.
        self.stand_ins_bound: int | None = None

    def pulse(self) -> None:
        self._run.report()

    def by_our_engines(self) -> None:
        with self.control.starting_up():
            from hybrid_wdp.backends import native
            from hybrid_wdp.backends.auto.hand_over import HandOver
            from hybrid_wdp.search import greedy
        greedy.start(self._run)
        if not self._run.limit_reached():
            native.solve(self._run, guests=[HandOver])

    def without_kernels(self) -> Job | None:
        plain.start(self._run)
        if not self._run.limit_reached():
            plain.enumerate_if_tiny(self._run)
        return None if self._run.should_stop() else PackingJob(self._run)

    def note_stand_in(self) -> bool:
        self._run.counters["stand_ins"] += 1
        self.stand_ins_bound = self._run.bound
        return self._run.should_stop()


class _Program:
    stage = "programs"

    def __init__(self, run: ProgramRun) -> None:
        self._run, self.control = run, run.control
        self.stand_ins_bound: int | None = None

    def pulse(self) -> None:
        self._run.limit_reached()

    def by_our_engines(self) -> None:
        run = self._run
        with self.control.starting_up():
            from hybrid_wdp.backends import native
            from hybrid_wdp.backends.auto.program_hand_over import search_with_help
            from hybrid_wdp.backends.program_search import ProgramSearch
        search_with_help(search := ProgramSearch(run, native.TACTICS), run)
        if search.gave_up and not (run.settled or run.limit_reached()):
            with self.control.starting_up():
                from hybrid_wdp.backends import cpsat
            cpsat.solve_job(run)

    def without_kernels(self) -> Job | None:
        return self._run

    def note_stand_in(self) -> bool:
        self._run.counters["stand_ins"] += 1
        self.stand_ins_bound = self._run.bound
        return self._run.settled or self._run.limit_reached()
