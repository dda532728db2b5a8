"""The instances and the settings of a comparison, and the running of its trials."""

import contextlib
import dataclasses
import functools
import hashlib
import itertools
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor
from typing import Any

from hybrid_wdp.experiments.comparison import Trial
from hybrid_wdp.experiments.logbook import Key
from hybrid_wdp.experiments.trials import run_trial
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.reading import read_file
from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath
from hybrid_wdp.formats.writing import WRITERS
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import InputError, printable, quote
from hybrid_wdp.workers.dispatch import Call, Lost, outcomes

#: An instance given as a function is called only when its runs are about to start.
Instance = FilePath | Auction | Callable[[], Auction]


class Study:
    def __init__(self, named: dict[str, Instance], time_limit: float | None, threads: int) -> None:
        self._named, self._time_limit, self._threads = dict(named), time_limit, threads
        self._checksums: dict[str, str] = {}

    def change_in(self, earlier: Trial) -> str | None:
        """Name what has changed since an earlier trial was run, or return `None` if nothing has."""
        if earlier.time_limit != self._time_limit:
            return "the time limit"
        if earlier.threads != self._threads:
            return "the number of threads"
        if earlier.instance in self._named and earlier.instance not in self._checksums:
            # An unreadable instance keeps its earlier rows, and its new rows will hold the error.
            with contextlib.suppress(InputError):
                self._load(earlier.instance)
        same = self._checksums.get(earlier.instance, earlier.checksum) == earlier.checksum
        return None if same else f"the instance {quote(earlier.instance)}"

    def run(self, keys: list[Key], executor: Executor | None) -> Generator[Trial, None, None]:
        """Run the trials that `keys` name, and yield each one as it finishes."""
        blanks: list[Trial] = []
        finishing = outcomes(self._calls(keys, blanks), executor, self._threads)
        with contextlib.closing(finishing):
            for position, outcome in finishing:
                if isinstance(outcome, Lost):
                    yield dataclasses.replace(blanks[position], error=outcome.reason)
                else:
                    yield outcome

    def _calls(self, keys: list[Key], blanks: list[Trial]) -> Iterator[Call[Trial]]:
        """Each file is read when its turn comes, so that only a few are in memory at once."""
        for name, instance_keys in itertools.groupby(keys, lambda key: key[0]):
            auction = None
            shared: dict[str, Any] = {"time_limit": self._time_limit, "threads": self._threads}
            try:
                auction = self._load(name)
                shared["checksum"] = self._checksums[name]
            except InputError as error:
                shared["error"] = printable(str(error))
            for _, method, backend, seed in instance_keys:
                blank = Trial(instance=name, method=method, backend=backend, seed=seed, **shared)
                blanks.append(blank)
                yield functools.partial(run_trial, blank, auction)

    def _load(self, name: str) -> Auction:
        instance = self._named[name]
        if isinstance(instance, Auction):
            auction = instance
        else:
            auction = (
                instance() if callable(instance) else read_file(instance, ReadOptions()).auction
            )
        if STANDARD_STREAM in (name, instance):  # Standard input can be read only once.
            self._named[name] = auction
        self._checksums[name] = _checksum(auction)
        return auction


def _checksum(auction: Auction) -> str:
    digest = hashlib.sha256()
    for piece in WRITERS["json"](table_of(auction)):
        digest.update(piece.encode(errors="backslashreplace"))
    # The prefix keeps a spreadsheet from reading the digits as a number.
    return f"sha256:{digest.hexdigest()[:16]}"
