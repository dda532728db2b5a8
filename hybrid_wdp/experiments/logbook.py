"""Keeps the results file of a running comparison up to date, and resumes from an earlier one."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from hybrid_wdp.experiments.comparison import Trial
from hybrid_wdp.experiments.results_file import counters_of, read_rows, rows_text, write_comparison
from hybrid_wdp.formats.output import append_text
from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath, load, shown
from hybrid_wdp.model.errors import AuctionWarning, InputError

#: The instance, method, back end and seed, which together identify a run.
Key = tuple[str, str, str, int]


def key_of(trial: Trial) -> Key:
    return trial.instance, trial.method, trial.backend, trial.seed


class Logbook:
    def __init__(self, path: FilePath | None) -> None:
        self.trials: dict[Key, Trial] = {}
        self._path = path
        self._file = Path(path) if path is not None and not _is_stream(path) else None
        #: The counters that the file has columns for, once it has been written.
        self._counters: list[str] | None = None

    def resume(self, change_in: Callable[[Trial], str | None]) -> None:
        """Keep the earlier rows that are still valid, and move the rest to another file."""
        if self._file is None:
            raise InputError(
                "a comparison can be resumed only from its results file; give that file as output"
            )
        earlier = [trial for trial in _rows_in(self._file) if trial.status != "error"]
        changes = list(map(change_in, earlier))
        pairs = list(zip(earlier, changes, strict=True))
        self.trials = {key_of(trial): trial for trial, change in pairs if not change}
        if outdated := [trial for trial, change in pairs if change]:
            aside = _set_aside(outdated, self._file)
            self._write(self.trials.values())
            for change, count in Counter(filter(None, changes)).items():
                message = f"{change} has changed, so its rows ({count}) are moved to {aside}"
                warnings.warn(message, AuctionWarning, stacklevel=3)

    def start_afresh(self) -> None:
        """Save any earlier rows in the file of outdated results, as they may have taken days."""
        if self._file is None or not _holds_a_study(self._file):
            return
        try:
            earlier = _rows_in(self._file)
        except InputError as error:
            raise InputError(
                f"{error}; move that file away, or choose another output file"
            ) from None
        if earlier:
            message = (
                f"the earlier rows of {shown(self._file)} ({len(earlier)}) are kept in "
                f"{_set_aside(earlier, self._file)}; --resume would have continued from them"
            )
            warnings.warn(message, AuctionWarning, stacklevel=3)

    def add(self, trial: Trial) -> None:
        self.trials[key_of(trial)] = trial
        if self._file is None:
            return
        if self._counters is not None and set(trial.stats) <= set(self._counters):
            append_text(self._file, rows_text([trial], self._counters))
        else:
            self._write(self.trials.values())

    def close(self, order: Iterable[Key]) -> None:
        """Sort the rows into `order`. Rows left by an earlier, larger comparison come first."""
        ranks = {key: rank for rank, key in enumerate(order)}
        if self.trials:
            self._write(sorted(self.trials.values(), key=lambda t: ranks.get(key_of(t), -1)))

    def _write(self, trials: Iterable[Trial]) -> None:
        if self._path is not None:
            write_comparison(trials, self._path)
            # A truncated gzip file could not be resumed, so it is rewritten, never appended to.
            packed = os.fspath(self._path).lower().endswith(".gz")
            self._counters = None if packed else counters_of(self.trials.values())


def _set_aside(trials: list[Trial], file: Path) -> str:
    """Add the trials to the file of outdated results, and return that file's name."""
    aside = file.with_name(f"outdated-{file.name}")
    write_comparison(dict.fromkeys([*_rows_in(aside), *trials]), aside)
    return shown(aside)


def _holds_a_study(file: Path) -> bool:
    try:
        return "format_version" in load(file).text.lstrip().partition("\n")[0]
    except InputError:
        return False


def _is_stream(path: FilePath) -> bool:
    return path == STANDARD_STREAM or (os.path.exists(path) and not os.path.isfile(path))


def _rows_in(path: Path) -> list[Trial]:
    return read_rows(path, may_be_torn=True) if path.exists() and path.stat().st_size else []
