"""Every valid combination of instances, methods, back ends and seeds."""

import contextlib
import hashlib
import itertools
import os
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from hybrid_wdp.backends import BACKENDS
from hybrid_wdp.experiments.comparison import Comparison, Trial
from hybrid_wdp.experiments.results_file import write_comparison
from hybrid_wdp.experiments.trials import Task, run_all
from hybrid_wdp.formats import WRITERS, read
from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath, shown
from hybrid_wdp.methods import Method, as_method
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, printable, quote, unknown_choice
from hybrid_wdp.model.settings import whole
from hybrid_wdp.solve import checked_control

Instance = FilePath | Auction

MOST_JOBS = 1024
#: The output is written anew at most this often, and at the end.
SAVE_SECONDS = 1.0


def compare(
    instances: Instance | Iterable[Instance] | Mapping[str, Instance],
    methods: Method | str | Iterable[Method | str] = "auto",
    *,
    backends: str | Iterable[str] = "auto",
    seeds: int | Iterable[int] = 1,
    time_limit: float | None = None,
    threads: int = 1,
    jobs: int = 1,
    output: FilePath | None = None,
    on_trial: Callable[[Trial, int], object] | None = None,
) -> Comparison:
    """Run each method, with each back end that it takes, on each instance with each seed.

    A run that fails is a trial with its error, and the rest go on. Where one run earns more than
    another's bound, there is an `AuctionWarning`.

    Args:
        instances: Files or auctions, or a mapping from names to them.
        seeds: The seeds, or their number, counting from 0.
        threads: The most threads for each run.
        jobs: How many runs go on at once, each in a process of its own.
        output: A CSV file that holds the trials finished so far, after Ctrl-C too.
        on_trial: Called with each trial as it finishes, and the number that there will be.
    """
    named = _named(instances)
    pairs = _valid_pairs(_listed(methods), _listed(backends))
    numbers = _seeds(seeds)
    threads = checked_control(time_limit, threads=threads).threads
    jobs = whole(1, MOST_JOBS).apply("jobs", jobs)
    if output is not None:
        check_output(output, *(path for path in named.values() if not isinstance(path, Auction)))
    limit = None if time_limit is None else float(time_limit)
    tasks = _tasks(named, pairs, numbers, time_limit=limit, threads=threads)
    total = len(named) * len(pairs) * len(numbers)

    done: dict[int, Trial] = {}
    saved_at = time.monotonic()
    try:
        with contextlib.closing(run_all(tasks, jobs)) as outcomes:
            for position, trial in outcomes:
                done[position] = trial
                if output != STANDARD_STREAM and time.monotonic() > saved_at + SAVE_SECONDS:
                    _save(done, output)
                    saved_at = time.monotonic()
                if on_trial:
                    on_trial(trial, total)
    finally:
        _save(done, output)
    comparison = Comparison(map(done.__getitem__, sorted(done)))
    for disagreement in comparison.disagreements:
        warnings.warn(f"EXACT METHODS DISAGREE on {disagreement}", AuctionWarning, stacklevel=2)
    return comparison


def _save(done: dict[int, Trial], output: FilePath | None) -> None:
    if output is not None and done:
        write_comparison(map(done.__getitem__, sorted(done)), output)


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
        if not isinstance(instance, str | os.PathLike | Auction):
            raise InputError(f"an instance must be a file or an Auction, not {quote(instance)}")
    if not named:
        raise InputError("there are no instances to compare on")
    return named


def _valid_pairs(methods: list[Method | str], backends: list[str]) -> list[tuple[Method, str]]:
    for backend in backends:
        if not isinstance(backend, str) or backend not in BACKENDS:
            raise unknown_choice("backend", backend, BACKENDS)
    if not methods or not backends:
        raise InputError("a comparison needs at least one method and one backend")
    pairs = []
    for method in dict.fromkeys(map(as_method, methods)):
        usable = [backend for backend in dict.fromkeys(backends) if backend in method.backends]
        if not usable:
            method.check_backend(backends[0])
        pairs += [(method, backend) for backend in usable]
    return pairs


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable) or isinstance(seeds, str):
        return list(range(whole(1, 10**6).apply("seeds", seeds)))
    if numbers := list(dict.fromkeys(whole(0).apply("a seed", seed) for seed in seeds)):
        return numbers
    raise InputError("a comparison needs at least one seed")


def _tasks(
    named: dict[str, Instance], pairs: list[tuple[Method, str]], seeds: list[int], **shared: Any
) -> Iterator[Task]:
    """Each file is read when its turn comes, so that only a few are in memory at once."""
    positions = itertools.count()
    for name, instance in named.items():
        auction = None
        try:
            auction = instance if isinstance(instance, Auction) else read(instance)
            known: dict[str, Any] = {"checksum": _checksum(auction)}
        except InputError as error:
            known = {"error": printable(str(error))}
        for (method, backend), seed in itertools.product(pairs, seeds):
            blank = Trial(
                instance=name, method=str(method), backend=backend, seed=seed, **shared | known
            )
            yield Task(next(positions), blank, auction, method)


def _checksum(auction: Auction) -> str:
    digest = hashlib.sha256()
    for piece in WRITERS["json"](table_of(auction)):
        digest.update(piece.encode(errors="backslashreplace"))
    # The prefix keeps a spreadsheet from reading the digits as a number.
    return f"sha256:{digest.hexdigest()[:16]}"
