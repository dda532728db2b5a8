"""A sheet's cells, whatever file they came from."""

import dataclasses
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote

#: A header must be among this many rows that are not empty.
TITLE_ROWS = 50
#: A sheet of more rows than this is never read on its side.
MOST_TURNED_ROWS = 20_000

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
#: East Asian keyboards type ASCII's characters, and a few currency signs, at twice the width.
_FULL_WIDTH = {
    code: unicodedata.normalize("NFKC", chr(code))
    for code in (*range(0xFF01, 0xFF5F), 0xFFE1, 0xFFE5, 0xFFE6)
}


class Number(str):
    """A cell that a workbook holds as a number, spelled plainly, and so beyond doubt."""

    #: The currency that the cell's format shows.
    currency = ""
    #: Whether the format shows a percentage, such as 25% for 0.25.
    percent = False


class Listed(str):
    """A cell that a table in memory holds as a list or a mapping, and so beyond doubt."""

    #: Each name, with its units.
    pairs: Sequence[tuple[str, object]] = ()


class Unreadable(str):
    """A cell with no value to be had. The text says why."""


class Place(str):
    """Where something is, in words. A page that shows the sheet finds the cell by the rest."""

    file: str
    sheet: str | None
    #: As the file has them, even if it is read on its side. Rows count from 1, and columns from 0.
    row: int | None
    column: int | None
    heading: str


class Row(NamedTuple):
    number: int
    cells: list[str]


class Merge(NamedTuple):
    """A merged cell: its first and last row, from 1, and its first and last column, from 0."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Sheet:
    file: str
    #: A workbook's sheets have names. Text has none.
    name: str | None
    #: The rows that are not empty.
    rows: list[Row]
    #: Whether commas part the cells, as they do only where the decimal mark is a point.
    comma_separated: bool = False
    header: Sequence[str] = ()
    #: The file's rows that are hidden or struck through, and which of the two.
    marks: dict[int, str] = field(default_factory=dict)
    #: A merged cell's value stands in its left column, in each of its rows.
    merges: Sequence[Merge] = ()
    #: Whether `rows` are the file's columns. Row 1 is then column A, and column 0 is row 1.
    turned: bool = False

    def place(self, row: int | None, column: int | None = None) -> Place:
        return self.place_in_file(*_swapped(row, column) if self.turned else (row, column))

    def place_in_file(self, row: int | None, column: int | None) -> Place:
        """A place by the file's own row and column, even if the sheet is read on its side."""
        headed = _swapped(row, column)[1] if self.turned else column
        heading = "" if headed is None else tidy("".join(self.header[headed : headed + 1]))
        place = Place(self._in_words(row, column, heading))
        place.file, place.sheet, place.heading = self.file, self.name, heading
        place.row, place.column = row, column
        return place

    def _in_words(self, row: int | None, column: int | None, heading: str) -> str:
        parts = [self.file] if self.name is None else [self.file, f"sheet {quote(self.name)}"]
        named = f" ({quote(heading)})" if heading else ""
        if row is not None:
            parts.append(f"{'line' if self.name is None else 'row'} {row}")
            parts[-1] += named if self.turned else ""
        if column is not None and self.name is None:
            parts.append(f"column {quote(heading) if heading and not self.turned else column + 1}")
        elif column is not None:
            parts.append(f"column {letters(column)}{'' if self.turned else named}")
        return ", ".join(parts)


def _swapped(row: int | None, column: int | None) -> tuple[int | None, int | None]:
    return None if column is None else column + 1, None if row is None else row - 1


class Table(NamedTuple):
    sheet: Sheet
    header: Row


def below(sheet: Sheet, header: Row) -> list[Row]:
    """Take a row as the header, and return the later ones, each at least as long."""
    sheet.header, width = header.cells, len(header.cells)
    rows = [row for row in sheet.rows if row.number > header.number]
    limits.SHEET_CELLS.check(len(rows) * width, sheet.file)
    rows = [row if len(row.cells) >= width else padded(row, width) for row in rows]
    return [row for row in rows if row.cells != header.cells]


def padded(row: Row, width: int) -> Row:
    return Row(row.number, [*row.cells, *[""] * (width - len(row.cells))])


def turned(sheet: Sheet) -> Sheet:
    """The sheet with its columns as rows. One that is too large for that has no rows."""
    height = sheet.rows[-1].number if sheet.rows else 0
    width = max((len(row.cells) for row in sheet.rows), default=0)
    if height > MOST_TURNED_ROWS or width * height > limits.SHEET_CELLS.most:
        return dataclasses.replace(sheet, rows=[], turned=True)
    columns = [Row(column + 1, [""] * height) for column in range(width)]
    for number, cells in sheet.rows:
        for column, cell in zip(columns, cells, strict=False):
            column.cells[number - 1] = cell
    return dataclasses.replace(
        sheet,
        rows=[column for column in columns if "".join(column.cells).strip()],
        merges=[Merge(m.left + 1, m.right + 1, m.top - 1, m.bottom - 1) for m in sheet.merges],
        turned=True,
    )


def cut(sheet: Sheet, area: str) -> Sheet:
    """The sheet with only the cells of a range, which stay where they are."""
    (top, left), (bottom, right) = area_of(area)
    start, end = left or 0, None if right is None else right + 1
    rows = (
        Row(number, [*[""] * start, *cells[start:end]])
        for number, cells in sheet.rows
        if (top or 0) <= number <= (bottom or number) and "".join(cells[start:end]).strip()
    )
    return dataclasses.replace(sheet, rows=list(rows))


Corner = tuple[int | None, int | None]


def area_of(text: str) -> tuple[Corner, Corner]:
    first, colon, last = text.partition(":")
    if not colon:
        raise InputError(f"a range is like A3:F20, or 3: for row 3 and below, not {quote(text)}")
    return cell_at(first), cell_at(last)


def is_within(area: tuple[Corner, Corner], row: int, column: int) -> bool:
    (top, left), (bottom, right) = area
    in_columns = (left or 0) <= column and (right is None or column <= right)
    return in_columns and (top or 0) <= row <= (bottom or row)


def cell_at(address: str) -> Corner:
    """The row and the column of `C4`. Either may be left out."""
    if not (found := re.fullmatch("([A-Z]{0,3})([0-9]{0,9})", address.strip().upper())):
        raise InputError(f"a cell is like C4, not {quote(address)}")
    column = 0
    for letter in found[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(found[2] or 0) or None, column - 1 if column else None


def address_of(place: Place) -> str:
    return f"{'' if place.column is None else letters(place.column)}{place.row or ''}"


def tidy(text: str) -> str:
    """Text without stray spaces, in which equal letters are equal characters."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


@lru_cache(maxsize=2**14)
def key_of(text: str) -> str:
    """What two spellings of one name have in common."""
    return narrow(tidy(text)).casefold()


def mentions(text: str, name: str) -> bool:
    """Whether a text has a name as whole words, in any spelling of its case and spaces."""
    return bool(re.search(rf"(?<!\w){re.escape(key_of(name))}(?!\w)", key_of(text)))


def narrow(text: str) -> str:
    """Text with ordinary digits, letters and signs in place of full-width ones."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def readable(cell: str) -> str:
    if isinstance(cell, Unreadable):
        raise InputError(cell)
    return tidy(cell)


def letters(column: int) -> str:
    earlier, letter = divmod(column, 26)
    return (letters(earlier - 1) if earlier else "") + chr(ord("A") + letter)
