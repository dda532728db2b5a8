"""`compare`, which runs every valid combination of instance, method, back end and seed."""

import contextlib
import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from hybrid_wdp.experiments.comparison import Comparison, Trial
from hybrid_wdp.experiments.logbook import Logbook
from hybrid_wdp.experiments.study import Instance, Study
from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.source import FilePath, shown
from hybrid_wdp.methods import Auto, Method, as_method
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote
from hybrid_wdp.model.settings import whole
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.workers.dispatch import executor_for


def compare(
    instances: Instance | Iterable[Instance] | Mapping[str, Instance],
    methods: Method | str | Iterable[Method | str] = "auto",
    *,
    backends: str | Iterable[str] = "auto",
    seeds: int | Iterable[int] = 1,
    time_limit: float | None = None,
    threads: int = 1,
    jobs: int = 1,
    executor: Executor | None = None,
    output: FilePath | None = None,
    resume: bool = False,
    on_trial: Callable[[Trial, int], object] | None = None,
) -> Comparison:
    """Run each method, with each back end that it accepts, on each instance with each seed.

    A run that fails becomes a trial that holds its error, and the other runs continue. If one run's
    award beats another run's bound, an `AuctionWarning` reports the disagreement.

    Args:
        instances: The auctions, as a list or as a mapping from names. Each is a file, an `Auction`,
            or a function that returns an `Auction`.
        seeds: The seeds to use. A single number n means the seeds from 0 to n - 1.
        threads: The most threads that each run may use.
        jobs: The number of runs at a time, each in its own process.
        executor: An executor to use instead of `jobs`, such as a Dask client's `get_executor()`.
        output: A CSV file to which each trial is saved as soon as it finishes.
        resume: Keep the trials already in `output`. Run only those that are missing, that failed,
            or that were run with other settings.
        on_trial: Called as each trial finishes, with the trial and the total number to be run.
    """
    named = _named(instances)
    pairs = _valid_pairs(_listed(methods), _listed(backends))
    numbers = _seeds(seeds)
    threads = checked_control(time_limit, threads=threads).threads
    if output is not None:
        _check_results_file(output, named.values())
    keys = [(name, *pair, seed) for name, pair, seed in itertools.product(named, pairs, numbers)]
    study = Study(named, None if time_limit is None else float(time_limit), threads)
    logbook = Logbook(output)
    with executor_for(jobs, executor, threads=threads) as workers:
        if resume:
            logbook.resume(study.change_in)
        else:
            logbook.start_afresh()
        missing = [key for key in keys if key not in logbook.trials]
        try:
            with contextlib.closing(study.run(missing, workers)) as trials:
                for trial in trials:
                    logbook.add(trial)
                    if on_trial:
                        on_trial(trial, len(missing))
        finally:
            logbook.close(keys)
    comparison = Comparison(map(logbook.trials.__getitem__, keys))
    for disagreement in comparison.disagreements:
        warnings.warn(f"EXACT METHODS DISAGREE on {disagreement}", AuctionWarning, stacklevel=2)
    return comparison


def _check_results_file(output: FilePath, instances: Iterable[Instance]) -> None:
    check_output(output, *(path for path in instances if isinstance(path, str | os.PathLike)))
    if os.fspath(output).lower().endswith((".json", ".xlsx", ".html")):
        raise InputError(f"{shown(output)}: a comparison is saved as CSV; end the name in .csv")


def _listed(given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if several else [given]


def _named(instances: Any) -> dict[str, Instance]:
    """A file is named by its path, and an auction with no name by its position."""
    if isinstance(instances, Mapping):
        named = {str(name): instance for name, instance in instances.items()}
    else:
        named = {
            shown(instance) if isinstance(instance, str | os.PathLike) else str(position): instance
            for position, instance in enumerate(_listed(instances))
        }
    for instance in named.values():
        if not (isinstance(instance, str | os.PathLike | Auction) or callable(instance)):
            raise InputError(f"an instance must be a file or an Auction, not {quote(instance)}")
    if not named:
        raise InputError("there are no instances to compare on")
    return named


def _valid_pairs(methods: list[Method | str], backends: list[str]) -> list[tuple[str, str]]:
    for backend in backends:
        Auto().check_backend(backend)
    if not methods or not backends:
        raise InputError("a comparison needs at least one method and one backend")
    pairs = []
    for method in dict.fromkeys(map(as_method, methods)):
        usable = [backend for backend in dict.fromkeys(backends) if backend in method.backends]
        if not usable:
            method.check_backend(backends[0])
        pairs += [(str(method), backend) for backend in usable]
    return pairs


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable) or isinstance(seeds, str):
        return list(range(whole(1, 10**6).apply("seeds", seeds)))
    if numbers := list(dict.fromkeys(whole(0).apply("a seed", seed) for seed in seeds)):
        return numbers
    raise InputError("a comparison needs at least one seed")
