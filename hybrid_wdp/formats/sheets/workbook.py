"""An `.xlsx` file's sheets, by openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from decimal import Decimal
from typing import Any

import openpyxl

from hybrid_wdp.formats.sheets.numbers import currency_named
from hybrid_wdp.formats.sheets.sheet import Number, Row, Sheet, Unreadable
from hybrid_wdp.formats.source import MOST_UNPACKED_BYTES
from hybrid_wdp.model.errors import InputError, quote

#: A spreadsheet shows this many digits of a number. The rest are the dust of its formulas.
DIGITS = 15
NO_STORED_VALUE = Unreadable(
    "the formula has no stored value; open the workbook in a spreadsheet program and save it again"
)

_CURRENCY_FORMAT = re.compile(r'\[\$([^\]-]+)|"\s*([A-Z]{3})\s*"|(?<!\[)([$€£¥₹])')


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{name}: unpacks to more than the limit of {MOST_UNPACKED_BYTES} bytes"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and the like.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), data_only=stored, keep_links=False)
                for stored in (True, False)
            )
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever a damaged file causes.
        raise InputError(
            f"{name}: this is damaged, or is no .xlsx; save it as .xlsx or CSV"
        ) from None
    pairs = zip(values.worksheets, formulas.worksheets, strict=True)
    return [Sheet(name, stored.title, _rows(stored, written)) for stored, written in pairs]


def _rows(values: Any, formulas: Any) -> list[Row]:
    texts: dict[int, dict[int, str]] = defaultdict(dict)
    # The public iterators make every cell up to the last, and one stray cell can be far away.
    for (row, column), cell in formulas._cells.items():  # noqa: SLF001
        if cell.value is not None:
            text = _text(values.cell(row, column), is_formula=cell.data_type == "f")
            if text.strip():
                texts[row][column - 1] = text
    for (
        merged
    ) in values.merged_cells.ranges:  # A cell merged downwards speaks for each of its rows.
        if text := texts.get(merged.min_row, {}).get(merged.min_col - 1):
            for row in texts.keys() & range(merged.min_row, merged.max_row + 1):
                texts[row][merged.min_col - 1] = text
    return [
        Row(number, [cells.get(column, "") for column in range(max(cells) + 1)])
        for number, cells in sorted(texts.items())
    ]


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
