"""One run of a comparison. An error in the run is recorded in its trial, and stops no other run."""

import dataclasses
from decimal import Decimal

from hybrid_wdp.backends.first_run import waiting_for_compiler
from hybrid_wdp.experiments.comparison import Trial
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import InputError, SolverError, printable
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.result import Result
from hybrid_wdp.solving.solve import solve
from hybrid_wdp.workers.dispatch import stop_if_unwanted

MOST_HISTORY = 40


def run_trial(blank: Trial, auction: Auction | None, threads: int) -> Trial:
    """Solve the auction and fill in the trial. If `auction` is `None`, `blank` holds the error."""
    if auction is None:
        return blank
    try:
        with waiting_for_compiler():  # A trial must time the search that it names.
            result = solve(
                auction,
                method=blank.method,
                backend=blank.backend,
                time_limit=blank.time_limit,
                threads=threads,
                seed=blank.seed,
                on_progress=stop_if_unwanted,
            )
    except NoAward as no_award:
        stop = "infeasible" if no_award.proved else "unknown"
        return dataclasses.replace(blank, stop=stop, error=printable(str(no_award)))
    except Exception as error:
        kind = "" if isinstance(error, InputError | SolverError) else f"{type(error).__name__}: "
        return dataclasses.replace(blank, error=printable(f"{kind}{error}"))
    # As counters, these need no new version of the results file.
    stats = dict(result.stats)
    if result.side == "buy":
        stats.update(side="buy", short=result.short)
    return dataclasses.replace(
        blank,
        status=result.status,
        stop=result.stop,
        value=result.value,
        bound=result.bound,
        seconds=result.seconds,
        history=_improvements(result),
        stats=FrozenDict(stats),
    )


def _improvements(result: Result) -> tuple[tuple[float, Decimal], ...]:
    """A tender's history starts once it is no further short than at the end."""
    buying = result.side == "buy"
    first_seen = {
        step.value: round(step.seconds, 6)
        for step in reversed(result.history)
        if step.value is not None and step.short == result.short and (buying or step.value)
    }
    steps = [(first_seen[value], value) for value in sorted(first_seen, reverse=buying)]
    stride = len(steps) // MOST_HISTORY + 1
    return (*steps[:-1:stride], *steps[-1:])
