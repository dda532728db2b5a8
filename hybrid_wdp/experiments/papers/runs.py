"""What the papers' experiments share: suites of auctions, and solves on one thread."""

import functools
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextvars import ContextVar
from typing import Any

from hybrid_wdp.experiments.findings import mean
from hybrid_wdp.generators import generate
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.result import Result
from hybrid_wdp.solve import solve
from hybrid_wdp.workers.dispatch import Lost, outcomes, stop_if_unwanted

#: The executor that runs the solves of the current experiment.
current_executor: ContextVar[Executor | None] = ContextVar("current_executor", default=None)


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
    done = dict(outcomes(calls, current_executor.get()))
    # A mean needs every run, so a run whose worker died is repeated in this process.
    return [
        call(1) if isinstance(outcome := done[position], Lost) else outcome
        for position, call in enumerate(calls)
    ]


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


def cut_short(results: Iterable[Result]) -> int:
    return sum(result.stop == "time_limit" for result in results)


def star_note(limit: float) -> str:
    """The sentence that explains the stars which `marked` adds."""
    return f"A star marks a mean that includes a run which the time limit of {limit} s stopped."


def marked(cell: str, *results: Iterable[Result]) -> str:
    """Add a star to a table cell if the time limit stopped any of the runs that it summarises."""
    return f"{cell}*" if any(map(cut_short, results)) else cell
