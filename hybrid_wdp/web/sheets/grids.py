"""A sheet's cells for the page: its opening, and every row and column that has a problem."""

import contextlib
from collections.abc import Sequence
from decimal import Decimal

from hybrid_wdp.formats import json_auction
from hybrid_wdp.formats.source import Upload, as_text, fetch, shown
from hybrid_wdp.model.errors import InputError, printable
from hybrid_wdp.report.wording import number_text
from hybrid_wdp.sheets import text
from hybrid_wdp.sheets.sheet import Number, Place, Row, Sheet, Unreadable
from hybrid_wdp.web.sheets.documents import Fields

FIRST_ROWS, FIRST_COLUMNS, LONGEST_CELL = 100, 40, 200
#: The problems beyond so many are listed, but their cells are not shown.
MOST_PLACES = 200


def grid_fields(sheet: Sheet, places: Sequence[Place]) -> Fields:
    own = [p for p in places if (p.file, p.sheet) == (sheet.file, sheet.name)][:MOST_PLACES]
    troubled = {place.row for place in own}
    rows = [row for n, row in enumerate(sheet.rows) if n < FIRST_ROWS or row.number in troubled]
    width = max(len(row.cells) for row in rows)
    marked = (place.column for place in own if place.column is not None)
    columns = sorted({*range(min(width, FIRST_COLUMNS)), *marked})
    return {
        "file": sheet.file,
        "sheet": sheet.name,
        "columns": columns,
        "rows": [
            {
                "number": number,
                "cells": [_shown(cells[c]) if c < len(cells) else "" for c in columns],
            }
            for number, cells in rows
        ],
        "height": len(sheet.rows),
        "width": width,
    }


def unread_sheets(
    files: Sequence[Upload], opened: list[Sheet], encoding: str | None
) -> list[Sheet]:
    """The text files that the reader never opened as sheets, such as one with no known header."""
    sheets, met = [], {sheet.file for sheet in opened}
    for file in (file for file in files if shown(file.name) not in met):
        with contextlib.suppress(InputError):  # The reader has said what is wrong with it.
            source, _ = as_text(fetch(file), encoding).in_code_page()
            separator = text.separator_of(source, _typical_row)
            if separator and not json_auction.resembles(source):
                sheets.append(text.text_sheet(source, separator))
    return sheets


def _typical_row(sheet: Sheet) -> Row | None:
    """The first row of the median width, so that a comma in one name parts nothing."""
    widths = sorted(len(row.cells) for row in sheet.rows)
    return next((row for row in sheet.rows if len(row.cells) == widths[len(widths) // 2]), None)


def _shown(cell: str) -> str:
    if isinstance(cell, Unreadable):
        return "(no value)"
    if isinstance(cell, Number) and cell.percent:
        return f"{number_text(Decimal(cell).scaleb(2))}%"
    cut = cell[:LONGEST_CELL] + "..." * (len(cell) > LONGEST_CELL)
    return "\n".join(map(printable, cut.splitlines()))
