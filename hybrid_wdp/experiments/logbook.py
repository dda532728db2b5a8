"""The results file of a study under way: each row as it finishes, and what resuming keeps."""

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

#: What tells the runs of a study apart: instance, method, back end and seed.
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
        """Keep the rows that still hold. The others go to a file beside this one."""
        if self._file is None:
            raise InputError("a study can be resumed only from its output file; name that too")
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
        """An earlier study in the file may have taken days, so its rows are kept beside it."""
        if self._file is None or not _holds_a_study(self._file):
            return
        try:
            earlier = _rows_in(self._file)
        except InputError as error:
            raise InputError(f"{error}; move that study away, or name another file") from None
        if earlier:
            message = (
                f"the earlier rows of {shown(self._file)} ({len(earlier)}) are kept in "
                f"{_set_aside(earlier, self._file)}; --resume would have gone on from them"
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
        """Put the rows in this order, after any that an earlier, wider study left."""
        ranks = {key: rank for rank, key in enumerate(order)}
        if self.trials:
            self._write(sorted(self.trials.values(), key=lambda t: ranks.get(key_of(t), -1)))

    def _write(self, trials: Iterable[Trial]) -> None:
        if self._path is not None:
            write_comparison(trials, self._path)
            # A packed file that was cut off could not be resumed, so it is always written whole.
            packed = os.fspath(self._path).lower().endswith(".gz")
            self._counters = None if packed else counters_of(self.trials.values())


def _set_aside(trials: list[Trial], file: Path) -> str:
    """Add rows to the file of outdated ones, and return its name."""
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
