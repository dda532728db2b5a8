"""A report as an `.xlsx` workbook."""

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

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.content.reading import HOW_TO_MAP, doubts_title
from hybrid_wdp.report.document import Cell, Chart, Document, Facts, Listing
from hybrid_wdp.report.workbook_chart import add_chart
from hybrid_wdp.sheets.workbooks.escapes import escaped
from hybrid_wdp.sheets.workbooks.tabs import DIGITS
from hybrid_wdp.wording import in_currency, sign_leads

WIDEST_COLUMN = 70
LONGEST_TEXT = 32_767
#: In points. Not every program fits a row to its wrapped text by itself.
LINE_HEIGHT, TALLEST_ROW = 15, 409


def document_workbook(document: Document) -> bytes:
    summary = Listing("Summary", [document.subject, ""], list(_summary_rows(document)))
    charts = [section for section in document.sections if isinstance(section, Chart)]
    workbook = openpyxl.Workbook(write_only=True)  # It then keeps no cells in memory.
    for listing in (summary, *document.sheets):
        for page in _pages(listing):
            sheet = workbook.create_sheet(page.title)
            for chart in (chart for chart in charts if chart.listing is listing):
                add_chart(sheet, chart, _number_format(0, document.currency))
            _fill(sheet, page, document.currency, listing is summary)
    if charts and not document.doubts:
        workbook.active = workbook.sheetnames.index(charts[0].listing.title)
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _summary_rows(document: Document) -> Iterator[tuple[str, Cell]]:
    if document.doubts:
        yield "Status", doubts_title(len(document.doubts))
        yield from (("Doubt", "; ".join(lines)) for lines in document.doubts)
        yield "Mapping", HOW_TO_MAP
    yield from document.figures
    if document.summary:
        yield "In short", document.summary
    for section in document.sections:
        if isinstance(section, Facts):
            yield from section.rows
    yield from ((f"Note on {sheet.title}", sheet.note) for sheet in document.sheets if sheet.note)


def _pages(listing: Listing) -> Iterator[Listing]:
    """A listing with more rows than a sheet can hold continues on further sheets."""
    most = limits.WORKBOOK_ROWS.most - 1
    count = math.ceil(len(listing.rows) / most) or 1
    for page in range(count):
        title = f"{listing.title} ({page + 1} of {count})" if count > 1 else listing.title
        rows = listing.rows[page * most : (page + 1) * most]
        yield Listing(title, listing.header, rows, sums=[n - page * most for n in listing.sums])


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
    for position, content in enumerate((listing.header, *listing.rows), -1):
        is_strong = position < 0 or position in listing.sums
        cells = (column.cell(value) for column, value in zip(columns, content, strict=True))
        sheet.append(_strong(cell) if is_strong else cell for cell in cells)


def _strong(plain: Any) -> Any:
    """A cell of the headings, or of a row that adds up others."""
    cell, bold = WriteOnlyCell(plain.parent, plain.value), copy(plain.font)
    cell.data_type, cell.quotePrefix = plain.data_type, plain.quotePrefix
    cell.alignment, cell.number_format = copy(plain.alignment), plain.number_format
    bold.bold = True
    cell.font, cell.fill = bold, PatternFill("solid", fgColor="E8ECF1")
    return cell


class _Column:
    """Styling a cell is slow, so a column fills the same few cells again for each row."""

    def __init__(self, sheet: Any, values: Sequence[Cell], currency: str, all_left: bool) -> None:
        amounts = (value for value in values if isinstance(value, Decimal))
        decimals = max((-int(amount.as_tuple().exponent) for amount in amounts), default=0)
        self._decimals, self._currency = min(max(decimals, 0), DIGITS), currency
        is_numeric = not all_left and any(isinstance(value, Decimal | int) for value in values)
        side = "right" if is_numeric else "left"
        cells = [WriteOnlyCell(sheet) for _ in range(3)]
        for cell in cells:
            cell.alignment = Alignment(horizontal=side, vertical="top", wrap_text=True, indent=1)
        self._plain, self._amount, self._quoted = cells
        self._amount.number_format = _number_format(self._decimals, currency)
        self._quoted.quotePrefix = True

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
    digits = "#,##0" + (f".{'0' * decimals}" if decimals > 0 else "")
    if not (sign := currency.replace('"', "")):
        return digits
    return f'"{sign}"{digits}' if sign_leads(sign) else f'{digits}" {sign}"'
