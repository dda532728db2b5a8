"""Escapes text in CSV cells, so that a spreadsheet program does not run it as a formula."""

import csv
import io
from collections.abc import Iterable

_RISKY_STARTS = ("=", "+", "-", "@", "'")


def as_cell(text: str) -> str:
    """Put an apostrophe before text that could be read as a formula.

    Text that already starts with an apostrophe gets one too, so that `from_cell` can restore it.
    """
    return f"'{text}" if text.lstrip().startswith(_RISKY_STARTS) else text


def from_cell(cell: str) -> str:
    return cell.removeprefix("'")


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()
