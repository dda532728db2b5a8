"""Text in a CSV cell, which a spreadsheet must not take for a formula."""

import csv
import io
from collections.abc import Iterable

_RISKY_STARTS = ("=", "+", "-", "@", "'")


def as_cell(text: str) -> str:
    """Put an apostrophe before risky text, and before one that is there, so it can be undone."""
    return f"'{text}" if text.lstrip().startswith(_RISKY_STARTS) else text


def from_cell(cell: str) -> str:
    return cell.removeprefix("'")


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()
