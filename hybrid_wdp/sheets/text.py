"""Delimited text as a sheet. The separator is the one under which a header appears."""

import contextlib
import csv
import io
from collections.abc import Callable, Iterator
from itertools import islice

from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.sheet import Row, Sheet

SEPARATORS = "\t;,|"
#: A header is looked for in this much of the text.
OPENING, OPENING_ROWS = 2**20, 1000


def separator_of(source: Source, header_of: Callable[[Sheet], Row | None]) -> str | None:
    opening, widths = Source(source.name, source.text[:OPENING]), {}
    for separator in SEPARATORS:
        if separator not in opening.text and separator != ",":
            continue
        rows: list[Row] = []
        with contextlib.suppress(InputError):  # The opening may end inside a quotation.
            rows.extend(islice(_rows(opening, separator), OPENING_ROWS))
        if header := header_of(Sheet(source.name, None, rows)):
            # Turned on its side, a sheet's header is as long as ever, and its rows are the test.
            widths[separator] = len(header.cells), max(len(row.cells) for row in rows)
    return max(widths, key=widths.__getitem__, default=None)


def typical_row(sheet: Sheet) -> Row | None:
    """The first row of the median width, so that a comma in one name parts nothing."""
    widths = sorted(len(row.cells) for row in sheet.rows)
    return next((row for row in sheet.rows if len(row.cells) == widths[len(widths) // 2]), None)


def text_sheet(source: Source, separator: str) -> Sheet:
    limits.SHEET_LINES.check(source.text.count("\n"), source.name)
    limits.SHEET_CELLS.check(source.text.count(separator), source.name)
    return Sheet(source.name, None, list(_rows(source, separator)), separator == ",")


def _rows(source: Source, separator: str) -> Iterator[Row]:
    # A last line of our own shows whether a quotation mark was left open.
    lines = io.StringIO(f"{source.text}\n\0")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            limits.SHEET_COLUMNS.check(len(cells), source.name)
            if cells and cells[-1].endswith("\0"):
                if cells != ["\0"]:
                    raise source.error(line, "a quotation mark is never closed")
            elif any(cells) and not "".join(cells).isspace():
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        cause = f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
        raise source.error(line, f"{cause}; is a quotation mark never closed?") from None
