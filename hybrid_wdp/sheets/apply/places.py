"""Which sheets a mapping's tables are in, and the cells that it corrects."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.account import Corrected
from hybrid_wdp.sheets.apply.header import SHEET, find_header, view_of
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.complaints import complaint
from hybrid_wdp.sheets.mapping import Correction, TableMapping
from hybrid_wdp.sheets.numbers import is_figure
from hybrid_wdp.sheets.sheet import Row, Sheet, Unreadable, cell_at, key_of, padded, tidy

Files = Sequence[Sequence[Sheet]]


def is_in(sheet: Sheet, file: str | None, name: str | None) -> bool:
    """Whether a sheet has this name and is in this file, so far as they are given."""
    in_file = file is None or key_of(PurePath(file).name) == key_of(PurePath(sheet.file).name)
    return in_file and (name is None or key_of(name) == key_of(sheet.name or ""))


def sheet_named(sheets: Sequence[Sheet], name: str) -> Sheet:
    if found := [sheet for sheet in sheets if is_in(sheet, None, name)]:
        return found[0]
    names = [quote(sheet.name) for sheet in sheets[:20] if sheet.name is not None]
    known = f"it has {', '.join(names)}" if names else "only a workbook has sheets"
    raise InputError(f"{sheets[0].file}: there is no sheet {quote(name)}; {known}")


def has_bids(sheet: Sheet, table: TableMapping) -> bool:
    """Whether a sheet has the headings that a table needs, with figures under them."""
    view = view_of(sheet, table)
    header, lacking = find_header(view, table)
    keys = set(map(key_of, (*header.headings, *header.names)))
    is_named = not table.is_tabulation or not keys.isdisjoint(map(key_of, table.bidders))
    rows = (cells for number, cells in view.rows if number > header.number)
    return not lacking and is_named and any(any(map(is_figure, cells)) for cells in rows)


def _sheets_of(table: TableMapping, sheets: Sequence[Sheet]) -> list[Sheet]:
    """Unnamed, a table is in the first sheet that has it, or in all if each is a bidder's."""
    if table.sheets and sheets[0].name is not None:
        return [sheet_named(sheets, name) for name in table.sheets]
    found = [sheet for sheet in sheets if len(sheets) > 1 and has_bids(sheet, table)]
    return found[: None if SHEET in table.headings() else 1] or [sheets[0]]


def bid_layouts(
    tables: Sequence[TableMapping], files: Files, listed: Sequence[str]
) -> Iterator[Layout]:
    """A table that names no files is in each that no other table names."""
    named = [name for table in tables for name in table.files] if len(files) > 1 else []
    for name in named:
        if not any(is_in(sheets[0], name, None) for sheets in files):
            raise InputError(f"{PurePath(files[0][0].file).parent}: there is no file {quote(name)}")
    for sheets in files:
        mine = [t for t in tables if named and any(is_in(sheets[0], n, None) for n in t.files)]
        if not (mine := mine or [table for table in tables if not (named and table.files)]):
            raise InputError(f"{sheets[0].file}: the mapping says nothing of this file")
        for table in mine:
            yield from (Layout(sheet, table, listed) for sheet in _sheets_of(table, sheets))


def list_layout(table: TableMapping | None, sheets: Sequence[Sheet]) -> Layout | None:
    return Layout(_sheets_of(table, sheets)[0], table) if table else None


def corrected(
    files: Files, supplied: Sequence[Sheet] | None, corrections: Sequence[Correction]
) -> tuple[Files, Sequence[Sheet] | None, list[Corrected]]:
    """The bids' files and the list's sheets with the corrections made, and an account of those."""
    books = [list(sheets) for sheets in (*files, supplied or ())]
    made = []
    for correction in corrections:
        found = [
            (sheets, place)
            for sheets in (books if correction.file else books[:-1])
            for place, sheet in enumerate(sheets)
            if is_in(sheet, correction.file, correction.sheet)
        ]
        if len(found) != 1:
            cause = "must say which sheet or file it is in" if found else "is in no sheet here"
            raise InputError(f"{files[0][0].file}: the correction of {correction.cell} {cause}")
        sheets, place = found[0]
        sheets[place], account = _corrected(sheets[place], correction)
        made.append(account)
    return books[:-1], supplied and books[-1], made


def _corrected(sheet: Sheet, correction: Correction) -> tuple[Sheet, Corrected]:
    number, column = cell_at(correction.cell)
    if number is None or column is None:
        raise InputError(f"a correction needs one cell, such as C4, not {quote(correction.cell)}")
    limits.SHEET_COLUMNS.check(column, sheet.file)
    rows = {row.number: row for row in sheet.rows}
    cells = padded(rows.get(number, Row(number, [])), column + 1).cells
    place, old = sheet.place(number, column), tidy(correction.old)
    if not _is_still(cells[column], old):
        cause = (
            f"the mapping corrects {quote(old)} here, but the cell now has {quote(cells[column])}"
        )
        raise InputError(complaint(place, cause))
    cells[column] = correction.new
    rows[number] = Row(number, cells)
    kept = [row for _, row in sorted(rows.items()) if "".join(row.cells).strip()]
    account = Corrected(place, old, str(correction.new), correction.reason)
    return dataclasses.replace(sheet, rows=kept), account


def _is_still(cell: str, old: str) -> bool:
    """A date or an error is known by what a message shows of it. A number may have more zeros."""
    if isinstance(cell, Unreadable):
        return old in cell
    try:
        return tidy(cell) == old or float(cell) == float(old)
    except ValueError:
        return False
