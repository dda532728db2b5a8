"""Solving several variants of an auction, here or on an executor."""

import contextlib
import functools
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

from hybrid_wdp.methods import Auto
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import check_listener
from hybrid_wdp.model.result import Result
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.solving.solve import solve
from hybrid_wdp.workers.dispatch import Lost, executor_for, outcomes, stop_if_unwanted

#: It is called now and then with the solves done, and their total.
Listener = Callable[[int, int], object]


def solve_each(
    auctions: Sequence[Auction],
    *,
    backend: str,
    time_limit: float | None,
    gap: float = 0,
    threads: int | None,
    ties: str = "any",
    jobs: int = 1,
    executor: Executor | None,
    on_progress: Listener | None,
) -> list[Result | NoAward]:
    """Each solve has the whole time limit. On workers, it has one thread unless told otherwise."""
    Auto().check_backend(backend)
    check_listener("on_progress", on_progress)
    alone = jobs == 1 and executor is None
    threads = checked_control(
        time_limit, gap, 1 if threads is None and not alone else threads
    ).threads
    found: dict[int, Result | NoAward] = {}

    def tell(*_: object) -> None:
        if on_progress:
            on_progress(len(found), len(auctions))

    one = functools.partial(_solve, backend, time_limit, gap, ties)
    with executor_for(jobs, executor, threads=threads) as workers:
        pulse = tell if workers is None else stop_if_unwanted
        calls = (functools.partial(one, auction, pulse) for auction in auctions)
        with contextlib.closing(outcomes(calls, workers, threads, tell)) as finishing:
            for position, outcome in finishing:
                found[position] = (
                    one(auctions[position], tell, threads) if isinstance(outcome, Lost) else outcome
                )
                tell()
    return [found[position] for position in range(len(auctions))]


def _solve(
    backend: str,
    time_limit: float | None,
    gap: float,
    ties: str,
    auction: Auction,
    pulse: Callable[..., object],
    threads: int,
) -> Result | NoAward:
    try:
        return solve(
            auction,
            backend=backend,
            time_limit=time_limit,
            gap=gap,
            threads=threads,
            ties=ties,
            on_progress=pulse,
        )
    except NoAward as no_award:
        return no_award
