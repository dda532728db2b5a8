"""CP-SAT's turns on the core of a packing problem or a program, and when they are due.

CP-SAT cannot be paused, so each turn starts afresh, with a larger budget than the last. Budgets are
in its deterministic time, and our side is counted work, so the clock decides nothing.
"""

import statistics
from collections import Counter, deque
from concurrent.futures import Future, ThreadPoolExecutor, wait

from hybrid_wdp.backends.core_job import Core, CoreJob
from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.backends.or_tools import OrToolsFailed
from hybrid_wdp.search.control import Control

#: Our work that takes about as long as one unit of CP-SAT's deterministic time.
WORK_PER_UNIT = 1_000_000_000
#: The first turn's budget, which must repay writing the model: this, and more for each entry.
FIRST_BUDGET, BUDGET_PER_ENTRY = 1_000_000_000, 2_000
GROWTH = 3
#: Where CP-SAT is most promising, a turn may be this many times all our work so far.
MOST_SHARE = 2.0
#: Where it looks hopeless it still gets this much, in case we are wrong about that.
LEAST_SHARE = 0.02
#: A forecast is good if it is below this fraction of our work so far...
GOOD_FORECAST = 0.5
#: ...and then CP-SAT's share is multiplied by this. Forecasts can stay good and wrong for ever.
WITH_GOOD_FORECAST = 0.1
#: Forecasts swing widely, so the median of this many is used.
FORECASTS = 7
#: A turn that leaves more than this fraction of the gap halves CP-SAT's share.
LITTLE_PROGRESS = 0.75
POLL_SECONDS = 0.02


class Turn:
    """One search by CP-SAT for a solution within a core, on a thread of its own."""

    def __init__(self, whole: IntegerModel, core: Core, budget: int, control: Control) -> None:
        """`budget` is in units of our work."""
        with control.starting_up():
            from hybrid_wdp.backends import cpsat
        self.core, self.budget, self._control, self._cancelled = core, budget, control, False
        self.job = job = CoreJob(whole, core, control, self._must_stop)

        def search() -> int:
            if job.settled:
                return 0
            return int(WORK_PER_UNIT * cpsat.solve_core(job, budget / WORK_PER_UNIT))

        pool = ThreadPoolExecutor(1, "hybrid-wdp-turn")
        self._work: Future[int] = pool.submit(search)
        pool.shutdown(wait=False)

    @property
    def proved(self) -> bool:
        return self._work.done() and self.job.settled

    def finish(self) -> int:
        """Wait for the end of the turn, and return the work that it was worth."""
        try:
            while not wait([self._work], POLL_SECONDS).done:
                self._control.pulse()
        except BaseException:
            self.cancel()
            raise
        return self._work.result()

    def cancel(self) -> None:
        self._cancelled = True
        wait([self._work])

    def _must_stop(self) -> bool:
        return self._cancelled or self._control.must_stop


class Turns:
    """The turns on one model. The caller asks before each slice of its own work what is due."""

    def __init__(self, entries: int, control: Control) -> None:
        self._control = control
        self._budget = FIRST_BUDGET + BUDGET_PER_ENTRY * entries
        self._forecasts: deque[float] = deque(maxlen=FORECASTS)
        self._trust = 1.0
        self._ends_at = 0
        self.current: Turn | None = None
        #: Whether CP-SAT is missing, or has refused the model.
        self.failed = False
        self.counters: Counter[str] = Counter()

    @staticmethod
    def in_sight(our_work: int) -> bool:
        """Whether a first turn is near enough for forecasts to matter."""
        return 2 * MOST_SHARE * our_work >= FIRST_BUDGET

    def start_is_due(self, our_work: int, work_left: float, promise: float) -> bool:
        """`work_left` is our forecast. `promise`, up to 1, is how well the model suits CP-SAT."""
        self._forecasts.append(work_left)
        share = MOST_SHARE * promise * self._trust
        if statistics.median(self._forecasts) < GOOD_FORECAST * our_work:
            share *= WITH_GOOD_FORECAST
        return not self.failed and max(share, LEAST_SHARE) * our_work >= self._budget

    def end_is_due(self, our_work: int) -> bool:
        """For a turn that runs beside us. Only a proof is taken before our work has matched it."""
        return self.current is not None and (our_work >= self._ends_at or self.current.proved)

    def start(self, whole: IntegerModel, core: Core, our_work: int) -> None:
        try:
            self.current = Turn(whole, core, self._budget, self._control)
        except OrToolsFailed:
            self.failed = True
        self._ends_at = our_work + self._budget
        self._budget *= GROWTH

    def end(self, *, early: bool = False) -> tuple[CoreJob | None, int]:
        """What the current turn found, and the work that it was worth."""
        turn, self.current = self.current, None
        if turn is None:
            return None, 0
        if early:
            turn.cancel()
        try:
            work = turn.finish()
        except OrToolsFailed:
            self.failed = True
            return None, 0
        self.counters["hand_overs"] += 1
        self.counters.update(turn.job.counters)
        if turn.job.gap_left > LITTLE_PROGRESS * (turn.core.bound - turn.core.to_beat):
            self._trust /= 2
        return turn.job, work


def promise_of(value: int, bound: int, narrow_gap: float) -> float:
    """CP-SAT closes a narrow gap with its cuts, and a wide one hardly ever. One step is narrow."""
    gap = (bound - value - 1) / max(abs(bound), abs(value), 1)
    return 1.0 if gap <= narrow_gap else (narrow_gap / gap) ** 3
