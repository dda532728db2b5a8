"""A comparison as CSV: the fixed columns, and then one for each counter that any run has."""

import csv
import io
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from hybrid_wdp.experiments.comparison import Comparison, Trial
from hybrid_wdp.formats.cells import as_cell, csv_text, from_cell
from hybrid_wdp.formats.output import write_whole
from hybrid_wdp.formats.source import FilePath, load
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import as_price, spell

VERSION = 1

_HALF_CHARACTERS = bytes(range(128, 256)).decode("ascii", "surrogateescape")


def _read_status(text: str) -> str:
    if text not in ("optimal", "feasible", "error"):
        raise ValueError
    return text


def _read_amount(text: str) -> Decimal:
    """Discounts can take a tender's value or bound below 0."""
    return as_price(text[1:]).copy_negate() if text.startswith("-") else as_price(text)


def _read_history(text: str) -> tuple[tuple[float, Decimal], ...]:
    steps = (step.split(":") for step in text.split())
    return tuple((float(seconds), _read_amount(value)) for seconds, value in steps)


def _optional(read: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: read(text) if text else None


#: Each fixed column, and how its text is read.
COLUMNS: dict[str, Callable[[str], Any]] = {
    "instance": from_cell,
    "method": from_cell,
    "backend": from_cell,
    "seed": int,
    "status": _read_status,
    "stop": from_cell,
    "value": _optional(_read_amount),
    "bound": _optional(_read_amount),
    "seconds": _optional(float),
    "error": from_cell,
    "time_limit": _optional(float),
    "threads": int,
    "checksum": from_cell,
    "history": _read_history,
}


def write_comparison(trials: Iterable[Trial], path: FilePath) -> None:
    """Save a comparison as CSV, whole or not at all."""
    trials = list(trials)
    counters = counters_of(trials)
    header = csv_text([[*COLUMNS, *counters, "format_version"]])
    write_whole(path, [header, rows_text(trials, counters)])


def counters_of(trials: Iterable[Trial]) -> list[str]:
    return sorted({name for trial in trials for name in trial.stats})


def rows_text(trials: Iterable[Trial], counters: list[str]) -> str:
    def cells(trial: Trial) -> Iterable[str]:
        fixed = (getattr(trial, column) for column in COLUMNS)
        return map(_spell, [*fixed, *map(trial.stats.get, counters), VERSION])

    return csv_text(map(cells, trials))


def _spell(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(f"{seconds}:{spell(revenue)}" for seconds, revenue in value)
    if isinstance(value, Decimal):
        return spell(value)
    return as_cell(value) if isinstance(value, str) else "" if value is None else str(value)


def read_comparison(path: FilePath) -> Comparison:
    """Read the CSV that `compare` wrote, in this release or an earlier one."""
    return Comparison(read_rows(path, may_be_torn=False))


def read_rows(path: FilePath, *, may_be_torn: bool) -> list[Trial]:
    """Read the trials of a results file.

    A killed process can leave the last row half written, so that it lacks its last cell, the format
    version. With `may_be_torn`, such a row is skipped.
    """
    source = load(path)
    if may_be_torn:
        source.text = source.text.rstrip(_HALF_CHARACTERS)
    source.require_unicode()
    content, trials = source.text.strip(), []
    reader = csv.reader(text := io.StringIO(content))
    try:
        header = next(reader, [])
        if missing := [name for name in (*COLUMNS, "format_version") if name not in header]:
            raise InputError(f"this is not a comparison: it has no column {quote(missing[0])}")
        for row in reader:
            torn = may_be_torn and text.tell() == len(content) and not any(row[len(header) - 1 :])
            if any(map(str.strip, row)) and not torn:
                trials.append(_trial(header, row))
    except (InputError, csv.Error) as error:
        raise source.error(reader.line_num, error) from None
    return trials


def _trial(header: list[str], row: list[str]) -> Trial:
    if len(row) != len(header):
        raise InputError(f"the row has {len(row)} cells, but the header has {len(header)}")
    cells = dict(zip(header, row, strict=True))
    if (version := cells.pop("format_version").strip()) != str(VERSION):
        raise InputError(
            f"the row has format version {quote(version)}, and this release reads version "
            f"{VERSION}; upgrade hybrid-wdp"
        )
    fields = {}
    for column, read in COLUMNS.items():
        text = cells.pop(column)
        try:
            fields[column] = read(text)
        except ValueError:
            raise InputError(f"{quote(text)} is not a valid {column}") from None
    stats = FrozenDict((name, _counter(text)) for name, text in cells.items() if text)
    return Trial(**fields, stats=stats)


def _counter(text: str) -> int | float | str:
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return from_cell(text)
