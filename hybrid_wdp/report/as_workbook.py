"""A sale as an `.xlsx` workbook."""

import io
import math
from copy import copy
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, PatternFill
from openpyxl.utils import get_column_letter

from hybrid_wdp.formats.workbooks.tabs import DIGITS
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.clearing import Cell, Clearing, Listing

WIDEST_COLUMN = 70
LONGEST_TEXT = 32_767
#: In points. Not every program fits a row to its wrapped text by itself.
LINE_HEIGHT, TALLEST_ROW = 15, 409


def clearing_workbook(clearing: Clearing) -> bytes:
    summary: list[tuple[str, Cell]] = [*clearing.totals(), *clearing.facts()]
    listings = [
        clearing.payment_listing(),
        clearing.winner_listing(),
        clearing.loser_listing(),
        clearing.unsold_listing(),
    ]
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.worksheets[0])
    for listing in [Listing("Summary", ["Result of the auction", ""], summary), *listings]:
        _fill(workbook.create_sheet(listing.title), listing)
    for row in workbook.worksheets[0].iter_rows():
        row[1].alignment = _alignment("left")
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _fill(sheet: Any, listing: Listing) -> None:
    lines = [1] * (len(listing.rows) + 1)
    for column, values in enumerate(zip(listing.header, *listing.rows, strict=True), 1):
        amounts = (value for value in values if isinstance(value, Decimal))
        decimals = max((-int(amount.as_tuple().exponent) for amount in amounts), default=0)
        numeric = any(isinstance(value, Decimal | int) for value in values)
        alignment, width = _alignment("right" if numeric else "left"), 0
        for row, value in enumerate(values):
            cell = sheet.cell(row + 1, column)
            shown, cell.alignment = _write(cell, value, min(decimals, DIGITS)), alignment
            width = max(width, len(shown))
            lines[row] = max(lines[row], math.ceil(len(shown) / WIDEST_COLUMN))
        sheet.column_dimensions[get_column_letter(column)].width = min(width, WIDEST_COLUMN) + 7
        heading = sheet.cell(1, column)
        bold = copy(heading.font)
        bold.bold = True
        heading.font, heading.fill = bold, PatternFill("solid", fgColor="E8ECF1")
    for row, count in enumerate(lines, 1):
        if count > 1:
            sheet.row_dimensions[row].height = min(count * LINE_HEIGHT, TALLEST_ROW)
    sheet.oddHeader.left.text = listing.title
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _alignment(side: str) -> Alignment:
    return Alignment(horizontal=side, vertical="top", wrap_text=True, indent=1)


def _write(cell: Any, value: Cell, decimals: int) -> str:
    """Fill a cell, and return about what it shows. An amount too long for a number is text."""
    if value is None:
        return ""
    if isinstance(value, Decimal) and len(value.as_tuple().digits) <= DIGITS:
        cell.value, cell.number_format = value, "#,##0" + f".{'0' * decimals}" * (decimals > 0)
        return f"{value:,.{max(decimals, 0)}f}"
    if isinstance(value, int):
        cell.value = value
        return str(value)
    text = spell(value) if isinstance(value, Decimal) else printable(value)[:LONGEST_TEXT]
    cell.value = text
    # Left to itself, openpyxl would make a formula of "=1+1", and an error of "#N/A".
    cell.data_type, cell.quotePrefix = "s", text.startswith(("=", "+", "-", "@"))
    return text
