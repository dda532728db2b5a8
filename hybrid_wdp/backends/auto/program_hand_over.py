"""Our own search of a program, with turns for CP-SAT where it stalls. Only `auto` uses it."""

from hybrid_wdp.backends.auto.turns import Turns, promise_of
from hybrid_wdp.backends.program_run import NOTHING, ProgramRun
from hybrid_wdp.backends.program_search import ProgramSearch

#: Our search is several times as fast as CP-SAT on most tenders, so it gets a long start. CP-SAT's
#: promise is the greater figure up to `NARROW_GAP`, and falls to the lesser beyond.
LEAST_PROMISE, MOST_PROMISE = 0.05, 0.25
NARROW_GAP = 0.02
#: On a thread of its own it costs little, whatever the gap.
PROMISE_BESIDE = 0.5


def search_with_help(search: ProgramSearch, run: ProgramRun) -> None:
    """Our search needs one thread. Given another, CP-SAT takes its turns there."""
    turns, our_work = Turns(len(run.model.entries), run.control), 0
    beside = run.control.threads > 1
    try:
        while not (run.settled or search.gave_up or run.limit_reached()):
            if turns.current:
                if not beside or turns.end_is_due(our_work):
                    _collect(turns, run)
                    continue
            elif turns.in_sight(our_work) and not run.claims.are_refuted:
                promise = PROMISE_BESIDE if beside else _promise(run)
                if turns.start_is_due(our_work, search.work_left(), promise):
                    turns.start(run.model, search.core(), our_work)
                    continue
            our_work += search.advance()
    finally:
        _collect(turns, run, early=True)
        run.counters.update(turns.counters)


def _promise(run: ProgramRun) -> float:
    if run.value == NOTHING:
        return MOST_PROMISE
    return max(MOST_PROMISE * promise_of(run.value, run.bound, NARROW_GAP), LEAST_PROMISE)


def _collect(turns: Turns, run: ProgramRun, *, early: bool = False) -> None:
    job, _ = turns.end(early=early)
    if job is None:
        return
    if job.solution is not None:
        run.take(job.solution)
    run.claim(job.bound)
