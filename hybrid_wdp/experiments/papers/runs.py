"""What the papers' experiments share: suites of auctions, and solves on one thread."""

import functools
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextvars import ContextVar
from typing import Any

from hybrid_wdp.experiments.compare import compare
from hybrid_wdp.experiments.comparison import Comparison
from hybrid_wdp.experiments.findings import mean
from hybrid_wdp.generators import generate
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.result import Result
from hybrid_wdp.solving.solve import solve
from hybrid_wdp.workers.dispatch import Lost, outcomes, stop_if_unwanted

#: The executor that runs the solves of the current experiment.
current_executor: ContextVar[Executor | None] = ContextVar("current_executor", default=None)
#: Is called as each of those solves ends.
after_each_run: ContextVar[Callable[[], object]] = ContextVar("after_each_run", default=lambda: 0)


def suite(distribution: str, goods: int, bids: int, trials: int) -> list[Auction]:
    return [generate(distribution, goods=goods, bids=bids, seed=seed) for seed in range(trials)]


def solve_all(
    auctions: Iterable[Auction],
    method: str = "auto",
    time_limit: float | None = None,
    backend: str = "native",
) -> list[Result]:
    options = {"method": method, "backend": backend, "time_limit": time_limit}
    calls = [functools.partial(_solve, auction, options) for auction in auctions]
    done = {}
    for position, outcome in outcomes(calls, current_executor.get()):
        done[position] = outcome
        after_each_run.get()()
    # A mean needs every run, so a run whose worker died is repeated in this process.
    return [
        call(1) if isinstance(outcome := done[position], Lost) else outcome
        for position, call in enumerate(calls)
    ]


def trials_of(auctions: Iterable[Auction], method: str, time_limit: float) -> Comparison:
    """The runs in the form that the profiles of revenue over time are drawn from."""
    return compare(
        auctions,
        method,
        time_limit=time_limit,
        executor=current_executor.get(),
        on_trial=lambda *_: after_each_run.get()(),
    )


def _solve(auction: Auction, options: dict[str, Any], threads: int) -> Result:
    return solve(auction, threads=threads, on_progress=stop_if_unwanted, **options)


def check_against(results: Sequence[Result], references: Sequence[Result]) -> None:
    """Raise `SolverError` if a result and its reference contradict each other's upper bound."""
    for result, reference in zip(results, references, strict=True):
        if result.bound < reference.value or reference.bound < result.value:
            raise SolverError(
                f"{result.method} ({result.backend}) and {reference.method} ({reference.backend}) "
                f"disagree: {result.value} against {reference.value}; please report this"
            )


def mean_stat(results: Iterable[Result], name: str) -> float:
    return mean(result.stats[name] for result in results)


def mean_milliseconds(results: Iterable[Result]) -> float:
    return 1000 * mean(result.seconds for result in results)


def percent_of(results: Sequence[Result], references: Sequence[Result]) -> float:
    """The mean revenue, as a percentage of that of the references."""
    pairs = zip(results, references, strict=True)
    return 100 * mean(float(ours.value / best.value) if best.value else 1 for ours, best in pairs)


def star_note(limit: float) -> str:
    """The sentence that explains the stars which `marked` adds."""
    return (
        f"A star marks a mean in which the time limit of {limit:g} s stopped some of the runs, and "
        "two stars one in which it stopped most of them."
    )


def marked(cell: str, *means: Iterable[Result]) -> str:
    """Add stars to a table cell, for whichever of its means the time limit cut short the most."""
    stopped = max(mean(result.stop == "time_limit" for result in results) for results in means)
    return cell + "*" * ((stopped > 0) + (stopped > 0.5))
