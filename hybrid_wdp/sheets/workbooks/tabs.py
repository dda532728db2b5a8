"""What all kinds of workbook share: how a tab's values become a sheet's cells."""

import datetime
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.sheets.sheet import Merge, Number, Row, Sheet, Unreadable
from hybrid_wdp.sheets.workbooks.number_formats import section_for

#: A spreadsheet shows this many digits of a number. The rest are rounding errors of its formulas.
DIGITS = 15
HIDDEN, STRUCK, PARTLY_STRUCK = "hidden", "struck through", "partly struck through"
#: A row that has several marks keeps the last of them in this order.
_MARKS = ("", PARTLY_STRUCK, HIDDEN, STRUCK)
NO_STORED_VALUE = Unreadable(
    "the formula has no stored value, as it was never calculated; open the workbook in a "
    "spreadsheet program, recalculate it and save it again"
)


@dataclass
class Tab:
    """One sheet of a workbook, as its reader found it."""

    name: str
    is_hidden: bool = False
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    #: The rows that are `HIDDEN`, `STRUCK` or `PARTLY_STRUCK`.
    marks: dict[int, str] = field(default_factory=dict)

    def add_row(self, number: int, cells: list[str]) -> None:
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            self.rows.append(Row(number, cells))

    def as_sheet(self, file: str) -> Sheet:
        count = sum(len(row.cells) for row in self.rows)
        for merge in self.merges:
            limits.SHEET_CELLS.check(count := count + _fill_down(self.rows, merge), file)
        marks = self.marks
        if self.is_hidden:
            marks = {row.number: "on a hidden sheet" for row in self.rows}
        return Sheet(file, self.name, self.rows, marks=marks, merges=sorted(self.merges))


def add_mark(marks: dict[int, str], row: int, mark: str) -> None:
    if _MARKS.index(mark) > _MARKS.index(marks.get(row, "")):
        marks[row] = mark


def strike_mark(struck: Collection[bool]) -> str:
    """The mark for a cell, if any, given whether each part of its text is struck through."""
    if not any(struck):
        return ""
    return STRUCK if all(struck) else PARTLY_STRUCK


def as_cell(value: object, number_format: str = "") -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        shown = str(value).removesuffix(" 00:00:00")
        return Unreadable(f"the cell holds the date or time {shown}; format it as text or a number")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    section = section_for(value, number_format)
    digits = str(value) if isinstance(value, int) else format(Decimal(f"{value:.{DIGITS}g}"), "f")
    if section.prints_percent:
        digits = format(Decimal(digits).scaleb(-2, EXACT).normalize(EXACT), "f")
    number = Number(digits)
    if section.currency:
        number.currency = section.currency
    if section.scales_to_percent or section.prints_percent:
        number.percent = True
    return number


def error_cell(shown: object) -> Unreadable:
    return Unreadable(f"the cell shows the error {quote(shown)}")


def password_error(file: str) -> InputError:
    return InputError(f"{file}: this workbook has a password; save a copy that has none")


def _fill_down(rows: list[Row], merge: Merge) -> int:
    """Copy a merged cell down its left column, and count the cells that its rows then need."""
    first, last, column, _ = merge
    start, end = (bisect_left(rows, n, key=lambda row: row.number) for n in (first, last + 1))
    if start < end and rows[start].number == first and any(rows[start].cells[column : column + 1]):
        for _, cells in rows[start + 1 : end]:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = rows[start].cells[column]
    return max(0, end - start) * (column + 1)
