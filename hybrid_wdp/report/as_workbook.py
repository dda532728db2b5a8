"""A sale as an `.xlsx` workbook."""

import io
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.clearing import Cell, Clearing, Listing

#: A spreadsheet's numbers hold this many digits. A longer amount is written as text.
DIGITS = 15
WIDEST_COLUMN = 70
LONGEST_TEXT = 32_767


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
        row[1].alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _fill(sheet: Any, listing: Listing) -> None:
    top, wrapped = Alignment(vertical="top"), Alignment(vertical="top", wrap_text=True)
    for column, values in enumerate(zip(listing.header, *listing.rows, strict=True), 1):
        amounts = (value for value in values if isinstance(value, Decimal))
        decimals = max((-int(amount.as_tuple().exponent) for amount in amounts), default=0)
        width = 0
        for row, value in enumerate(values, 1):
            shown = _write(sheet.cell(row, column), value, min(decimals, DIGITS))
            sheet.cell(row, column).alignment = wrapped if len(shown) > WIDEST_COLUMN else top
            width = max(width, len(shown))
        sheet.column_dimensions[get_column_letter(column)].width = min(width, WIDEST_COLUMN) + 4
        heading = sheet.cell(1, column)
        heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="E8ECF1")
        if any(isinstance(value, Decimal | int) for value in values):
            heading.alignment = Alignment(horizontal="right")
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _write(cell: Any, value: Cell, decimals: int) -> str:
    """Fill a cell, and return about what it shows."""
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
