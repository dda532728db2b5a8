"""A sheet's cells, whatever file they came from, and the complaints about them."""

import dataclasses
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import NamedTuple

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote

MOST_COMPLAINTS = 1000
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


class Complaint(str):
    """The message of an error or a warning, with its two parts."""

    place: str
    cause: str


def complaint(place: str, cause: object) -> Complaint:
    message = Complaint(f"{place}: {cause}")
    message.place, message.cause = place, str(cause)
    return message


class SeveralErrors(InputError):
    """The error that lists several complaints."""

    complaints: Sequence[str] = ()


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
    #: The rows of a workbook that are hidden or struck through, and which of the two.
    marks: dict[int, str] = field(default_factory=dict)
    #: A merged cell's value stands in its left column, in each of its rows.
    merges: Sequence[Merge] = ()
    #: If the file has a bid in each column, and `rows` are those, the file's row for each cell.
    turned: Sequence[int] = ()
    #: The rows above a table that has been turned.
    titles: Sequence[Row] = ()

    def place(self, row: int, column: int | None = None) -> Place:
        known = column is not None and column < len(self.header)
        heading = tidy(self.header[column or 0]) if known else ""
        place = Place(self._in_words(row, column, heading))
        place.file, place.sheet, place.heading = self.file, self.name, heading
        place.row, place.column = row, column
        if self.turned:
            place.row, place.column = None if column is None else self.turned[column], row - 1
        return place

    def _in_words(self, row: int, column: int | None, heading: str) -> str:
        place = self.file if self.name is None else f"{self.file}, sheet {quote(self.name)}"
        line = "line" if self.name is None else "row"
        if self.turned:
            place += "" if column is None else f", {line} {self.turned[column]}"
            place += f" ({quote(heading)})" if heading else ""
            return f"{place}, column {row if self.name is None else _letters(row - 1)}"
        place += f", {line} {row}"
        if column is None:
            return place
        if self.name is None:
            return f"{place}, column {quote(heading) if heading else column + 1}"
        return f"{place}, column {_letters(column)}{f' ({quote(heading)})' if heading else ''}"


class Table(NamedTuple):
    sheet: Sheet
    header: Row
    #: Whether it has a price in each cell. It then has a row for each lot, named in the `corner`'s
    #: column, unless nothing says which way round it is.
    tabulated: bool = False
    corner: int | None = None


def turned(sheet: Sheet) -> Sheet:
    """The sheet with its columns as rows, less its title."""
    rows = list(dropwhile(lambda row: sum(map(bool, row.cells)) < 2, sheet.rows[:MOST_TURNED_ROWS]))
    width = max((len(row.cells) for row in rows), default=0)
    if len(sheet.rows) > MOST_TURNED_ROWS or width * len(rows) > limits.SHEET_CELLS.most:
        rows, width = [], 0
    columns = (
        Row(column + 1, [cells[column] if column < len(cells) else "" for _, cells in rows])
        for column in range(width)
    )
    return dataclasses.replace(
        sheet,
        rows=[column for column in columns if any(cell.strip() for cell in column.cells)],
        turned=[row.number for row in rows],
        marks={},
    )


@dataclass
class Complaints:
    """Everything that is wrong with a file, so that it can all be mended at once."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: The sheets and columns that were passed over, and that could have held a supply.
    unread: list[str] = field(default_factory=list)

    def error(self, place: str, cause: object) -> None:
        self.errors.append(complaint(place, cause))

    def warn(self, place: str, cause: str) -> None:
        self.warnings.append(complaint(place, cause))

    def raise_any(self) -> None:
        lines = self.errors[:MOST_COMPLAINTS]
        if more := len(self.errors) - len(lines):
            lines.append(f"... and {more} more")
        if len(lines) > 1:
            error = SeveralErrors("\n".join([f"{len(self.errors)} things need mending:", *lines]))
            error.complaints = self.errors
            raise error
        if lines:
            raise InputError(lines[0])


def tidy(text: str) -> str:
    """Text without stray spaces, in which equal letters are equal characters."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def key_of(text: str) -> str:
    """What two spellings of one name have in common."""
    return narrow(tidy(text)).casefold()


def narrow(text: str) -> str:
    """Text with ordinary digits, letters and signs in place of full-width ones."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def readable(cell: str) -> str:
    if isinstance(cell, Unreadable):
        raise InputError(cell)
    return tidy(cell)


def _letters(column: int) -> str:
    earlier, letter = divmod(column, 26)
    return (_letters(earlier - 1) if earlier else "") + chr(ord("A") + letter)
