"""A sheet's cells for the page: its opening, and every row and column that has a problem."""

from collections.abc import Sequence
from decimal import Decimal

from hybrid_wdp.model.errors import printable
from hybrid_wdp.sheets.sheet import Number, Place, Sheet, Unreadable
from hybrid_wdp.web.sheets.documents import Fields
from hybrid_wdp.wording import number_text

FIRST_ROWS, FIRST_COLUMNS, LONGEST_CELL = 100, 40, 200
#: The problems beyond so many are listed, but their cells are not shown.
MOST_PLACES = 200


def grid_fields(sheet: Sheet, places: Sequence[Place]) -> Fields:
    here = [p for p in places if (p.file, p.sheet) == (sheet.file, sheet.name)][:MOST_PLACES]
    troubled = {place.row for place in here}
    rows = [row for n, row in enumerate(sheet.rows) if n < FIRST_ROWS or row.number in troubled]
    width = max(len(row.cells) for row in rows)
    marked = (place.column for place in here if place.column is not None)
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


def _shown(cell: str) -> str:
    if isinstance(cell, Unreadable):
        return "(no value)"
    if isinstance(cell, Number) and cell.percent:
        return f"{number_text(Decimal(cell).scaleb(2))}%"
    cut = f"{cell[:LONGEST_CELL]}..." if len(cell) > LONGEST_CELL else cell
    return "\n".join(map(printable, cut.splitlines()))
