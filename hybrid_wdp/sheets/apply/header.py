"""Finding a mapping's header in a sheet, and the columns that it names."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hybrid_wdp.sheets.mapping import OTHERS, PRICE, TableMapping
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, Sheet, cut, key_of, tidy, turned

#: These stand for a column that has the sheet's name, the file's name or the row's number.
SHEET, FILE, ROW = "#sheet", "#file", "#row"
_POSITION = re.compile("#([1-9][0-9]{0,8})")


class Header(NamedTuple):
    #: The number of its last row.
    number: int
    headings: list[str]
    #: The cells of the row of bidders' names, and whether that is below the headings.
    names: list[str]
    has_names_below: bool
    rows: list[Row]


def view_of(sheet: Sheet, table: TableMapping) -> Sheet:
    sheet = sheet if table.range is None else cut(sheet, table.range)
    return turned(sheet) if table.turned else sheet


def position_in(name: str) -> int | None:
    """The 3 of `#3`, which names a column or a row by its position from 1."""
    return int(found[1]) if (found := _POSITION.fullmatch(name)) else None


def is_virtual(name: str) -> bool:
    """Whether a column is none of the sheet's. `=Power` has that text in every row."""
    return name in (SHEET, FILE, ROW) or name.startswith("=")


def find_header(view: Sheet, table: TableMapping) -> tuple[Header, list[str]]:
    """The header, and the needed headings that it lacks. It may have moved from the given row."""
    opening = view.rows[: 2 * TITLE_ROWS]
    given = table.header or (1,)
    shifts = [row.number - given[-1] for row in opening]
    best: tuple[Header, list[str]] | None = None
    for shift in [0, *shifts] if table.header or table.names else shifts or [0]:
        header = header_at(view, [n + shift for n in given], table.names and table.names + shift)
        lacking = list(_lacking(header, table))
        if best is None or len(lacking) < len(best[1]):
            best = header, lacking
        if not lacking:
            break
    assert best is not None
    return best


def header_at(view: Sheet, numbers: Sequence[int], names: int | None = None) -> Header:
    """Headings over several rows are joined. A cell that is merged downwards counts once."""
    last = max(*numbers, names or 0)
    rows = [row for row in view.rows[:last] if row.number in (*numbers, names)]
    width = max((len(row.cells) for row in rows), default=0)
    cells = {number: [*map(tidy, row), *[""] * (width - len(row))] for number, row in rows}
    parts = zip(*(cells.get(number, [""] * width) for number in numbers), strict=True)
    headings = [" ".join(dict.fromkeys(filter(None, column))) for column in parts]
    return Header(last, headings, cells.get(names or 0, [""] * width), last > max(numbers), rows)


def _lacking(header: Header, table: TableMapping) -> Iterator[str]:
    keys = set(map(key_of, (*header.headings, *header.names)))
    fields = {*map(key_of, table.block), key_of(PRICE)} if table.is_tabulation else set()
    for role, names in table.columns.items():
        for name in names if role not in ("note", "ignore") else ():
            is_heading = name != OTHERS and not is_virtual(name) and position_in(name) is None
            if is_heading and key_of(name) not in keys | fields:
                yield name
    for field in table.block:
        if not any(split_heading(heading, [field]) for heading in header.headings):
            yield field


def split_heading(heading: str, fields: Sequence[str]) -> tuple[str, str] | None:
    """`Ash unit price` as `Ash` and the longest of the `fields` that it ends or begins with."""
    for field in sorted(fields, key=len, reverse=True):
        key, size = key_of(field), len(tidy(field))
        for part, rest, joint in (
            (heading[-size:], heading[:-size], heading[-size - 1 : 1 - size or None]),
            (heading[:size], heading[size:], heading[size - 1 : size + 1]),
        ):
            if key_of(part) == key and not (rest and joint.isalnum()):
                return _bare(rest), field
    return None


def _bare(name: str) -> str:
    name = name.strip(" :,_-")
    return name[1:-1] if name.startswith("(") and name.endswith(")") else name
