"""A sale as an `.xlsx` workbook."""

import io
import math
from collections.abc import Iterator, Sequence
from copy import copy
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, PatternFill
from openpyxl.utils import get_column_letter

from hybrid_wdp.formats.workbooks.escapes import escaped
from hybrid_wdp.formats.workbooks.tabs import DIGITS
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.clearing import Cell, Clearing, Listing
from hybrid_wdp.report.wording import in_currency, sign_leads

WIDEST_COLUMN = 70
LONGEST_TEXT = 32_767
#: In points. Not every program fits a row to its wrapped text by itself.
LINE_HEIGHT, TALLEST_ROW = 15, 409


def clearing_workbook(clearing: Clearing) -> bytes:
    facts: list[tuple[str, Cell]] = [*clearing.totals(), *clearing.facts()]
    summary = Listing("Summary", ["Result of the auction", ""], facts)
    listings = [
        summary,
        clearing.payment_listing(),
        clearing.winner_listing(),
        clearing.loser_listing(),
        clearing.unsold_listing(),
    ]
    workbook = openpyxl.Workbook(write_only=True)  # It then keeps no cells in memory.
    for listing in listings:
        for page in _pages(listing):
            _fill(workbook.create_sheet(page.title), page, clearing.currency, listing is summary)
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _pages(listing: Listing) -> Iterator[Listing]:
    """A listing with more rows than a sheet can hold continues on further sheets."""
    most = limits.WORKBOOK_ROWS.most - 1
    count = math.ceil(len(listing.rows) / most) or 1
    for page in range(count):
        title = f"{listing.title} ({page + 1} of {count})" if count > 1 else listing.title
        yield Listing(title, listing.header, listing.rows[page * most : (page + 1) * most])


def _fill(sheet: Any, listing: Listing, currency: str, all_left: bool) -> None:
    """The layout comes first, since each row is written out as soon as it is added."""
    columns, lines = [], [1] * (len(listing.rows) + 1)
    for number, values in enumerate(zip(listing.header, *listing.rows, strict=True), 1):
        columns.append(column := _Column(sheet, values, currency, all_left))
        widths = [len(column.shown(value)) for value in values]
        width = min(max(widths), WIDEST_COLUMN) + 7
        sheet.column_dimensions[get_column_letter(number)].width = width
        lines = [max(n, math.ceil(w / WIDEST_COLUMN)) for n, w in zip(lines, widths, strict=True)]
    for row, count in enumerate(lines, 1):
        if count > 1:
            sheet.row_dimensions[row].height = min(count * LINE_HEIGHT, TALLEST_ROW)
    sheet.oddHeader.left.text = listing.title
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.append(column.heading for column in columns)
    for cells in listing.rows:
        sheet.append(column.cell(value) for column, value in zip(columns, cells, strict=True))


class _Column:
    """Styling a cell is slow, so a column fills the same few cells again for each row."""

    def __init__(self, sheet: Any, values: Sequence[Cell], currency: str, all_left: bool) -> None:
        amounts = (value for value in values if isinstance(value, Decimal))
        decimals = max((-int(amount.as_tuple().exponent) for amount in amounts), default=0)
        self._decimals, self._currency = min(max(decimals, 0), DIGITS), currency
        is_numeric = not all_left and any(isinstance(value, Decimal | int) for value in values)
        side = "right" if is_numeric else "left"
        cells = [WriteOnlyCell(sheet) for _ in range(4)]
        for cell in cells:
            cell.alignment = Alignment(horizontal=side, vertical="top", wrap_text=True, indent=1)
        self.heading, self._plain, self._amount, self._quoted = cells
        self._amount.number_format = _number_format(self._decimals, currency)
        self._quoted.quotePrefix = True
        bold = copy(self.heading.font)
        bold.bold = True
        self.heading.font, self.heading.fill = bold, PatternFill("solid", fgColor="E8ECF1")
        self.heading.value = values[0]

    def shown(self, value: Cell) -> str:
        if isinstance(value, Decimal):
            digits = f"{value:,.{self._decimals}f}" if _fits_a_number(value) else spell(value)
            return in_currency(digits, self._currency)
        return "" if value is None else printable(str(value))[:LONGEST_TEXT]

    def cell(self, value: Cell) -> Any:
        """An amount with more digits than a spreadsheet keeps is written as text."""
        if not isinstance(value, str | Decimal) or (
            isinstance(value, Decimal) and _fits_a_number(value)
        ):
            cell = self._amount if isinstance(value, Decimal) else self._plain
            cell.value = value
            return cell
        text = self.shown(value)
        cell = self._quoted if text.startswith(("=", "+", "-", "@")) else self._plain
        # Left to itself, openpyxl would make a formula of "=1+1", and an error of "#N/A".
        cell.value, cell.data_type = escaped(text), "s"
        return cell


def _fits_a_number(amount: Decimal) -> bool:
    return len(amount.as_tuple().digits) <= DIGITS


def _number_format(decimals: int, currency: str) -> str:
    digits = "#,##0" + f".{'0' * decimals}" * (decimals > 0)
    if not (sign := currency.replace('"', "")):
        return digits
    return f'"{sign}"{digits}' if sign_leads(sign) else f'{digits}" {sign}"'
