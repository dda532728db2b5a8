"""An `.xlsx` file's sheets, by openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left
from decimal import Decimal
from itertools import zip_longest
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from hybrid_wdp.formats.sheets.numbers import currency_named
from hybrid_wdp.formats.sheets.sheet import Number, Row, Sheet, Unreadable
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote

#: A spreadsheet shows this many digits of a number. The rest are the dust of its formulas.
DIGITS = 15
NO_STORED_VALUE = Unreadable(
    "the formula has no stored value; open the workbook in a spreadsheet program and save it again"
)

_FORMULA = re.compile(rb"[<:]f[\s/>]")
_MERGED = re.compile(rb"""[<:]mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
_HIDDEN_ROW = re.compile(
    rb"""[<:]row(?=[^<>]{0,300}\shidden=["'][1t])[^<>]{0,300}?\sr=["']([0-9]{1,7})"""
)
_CURRENCY_FORMAT = re.compile(r'\[\$([^\]-]+)|"\s*([A-Z]{3})\s*"|(?<!\[)([$€£¥₹])')


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            limits.WORKBOOK_BYTES.check(sum(part.file_size for part in archive.infolist()), name)
            warnings.simplefilter("ignore")  # They are about styles and the like.
            # Otherwise openpyxl makes every cell of a merged range, however large.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), True, data_only=stored, keep_links=False)
                for stored in (True, False)
            )
            return [
                _sheet(stored, written, archive, name)
                for stored, written in zip(values.worksheets, formulas.worksheets, strict=True)
            ]
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever a damaged file causes.
        raise InputError(
            f"{name}: this is damaged, or is no workbook; save it as .xlsx or CSV"
        ) from None


def _sheet(values: Any, formulas: Any, archive: zipfile.ZipFile, name: str) -> Sheet:
    markup = archive.read(values._worksheet_path)  # noqa: SLF001
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs state them wrongly.
    written = formulas.rows if _FORMULA.search(markup) else ()
    marks = {int(number): "hidden" for number in _HIDDEN_ROW.findall(markup)}
    any_struck = any(font.strike for font in values.parent._fonts)  # noqa: SLF001
    rows, count = [], 0
    for number, (cells, sources) in enumerate(zip_longest(values.rows, written, fillvalue=()), 1):
        limits.WORKBOOK_ROWS.check(number, name)
        limits.SHEET_CELLS.check(count := count + len(cells), name)
        computed = {column for column, cell in enumerate(sources) if cell.data_type == "f"}
        texts = [_text(cell, is_formula=column in computed) for column, cell in enumerate(cells)]
        while texts and not texts[-1].strip():
            texts.pop()
        if texts:
            rows.append(Row(number, texts))
        if any_struck and any(cell.value is not None and cell.font.strike for cell in cells):
            marks[number] = "struck through"
    for merged in _MERGED.findall(markup):
        column, first, _, last = range_boundaries(merged.decode())
        count += _fill_down(rows, column - 1, first, last)
        limits.SHEET_CELLS.check(count, name)
    return Sheet(name, values.title, rows, marks=marks)


def _fill_down(rows: list[Row], column: int, first: int, last: int) -> int:
    """A cell merged downwards speaks for each of its rows. Returns the cells that this spans."""
    start, end = (bisect_left(rows, n, key=lambda row: row.number) for n in (first, last + 1))
    if start < end and rows[start].number == first and any(rows[start].cells[column : column + 1]):
        for _, cells in rows[start + 1 : end]:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = rows[start].cells[column]
    return (end - start) * (column + 1)


def _text(cell: Any, *, is_formula: bool) -> str:
    value = cell.value
    if value is None:  # A formula whose stored value is empty text is marked as text.
        return NO_STORED_VALUE if is_formula and cell.data_type == "n" else ""
    if cell.data_type == "e":
        return Unreadable(f"the cell shows the error {quote(value)}")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unreadable(f"the cell holds the date or time {value}; format it as text or a number")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = Number(
        value if isinstance(value, int) else format(Decimal(f"{value:.{DIGITS}g}"), "f")
    )
    if shown := _CURRENCY_FORMAT.search(cell.number_format):
        number.currency = currency_named(shown[1] or shown[2] or shown[3])
    return number
