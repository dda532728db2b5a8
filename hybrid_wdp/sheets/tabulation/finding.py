"""Whether a sheet is a tabulation, and which way round it is."""

import dataclasses
from collections import Counter

from hybrid_wdp.sheets import headings
from hybrid_wdp.sheets.headings import plain
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import is_amount, rough_value
from hybrid_wdp.sheets.sheet import Row, Sheet, Table, turned
from hybrid_wdp.sheets.tabulation.headers import with_one_header
from hybrid_wdp.sheets.tabulation.words import basis_of, is_about_lots, split_basis

_CORNERS = {
    "goods": (*headings.GOODS, *headings.words_in("project, line, zone, section, service")),
    "bidder": headings.BIDDERS,
}


def tabulation_in(sheet: Sheet, naming: Naming) -> Table | None:
    """The sheet's tabulation, with a row for each lot. Its `corner` is None if that is unclear."""
    if "price" in naming.given or "rate" in naming.given:
        return None
    sheet = with_one_header(sheet)
    opening = sheet.rows[: 2 * headings.TITLE_ROWS]
    for place, row in enumerate(opening[: headings.TITLE_ROWS]):
        if sum(bool(cell.strip()) for cell in row.cells) < 2 or row.cells[0].startswith("%"):
            continue
        below = opening[place + 1 :]
        corners = naming.roles_of(row.cells, _CORNERS)
        if len(corners) == 2 and "bidder" in naming.given and "goods" not in naming.given:
            del corners["bidder"]  # The user has said that a doubtful column is one bidder's.
        if _heads_single_bids(row, below, naming) or len(corners) == 2:
            return None
        if (corners or _could_be_names(row, below)) and _has_amounts(row, below, corners):
            return _upright(sheet, row, corners, naming)
    return None


def _heads_single_bids(row: Row, below: list[Row], naming: Naming) -> bool:
    """Whether a row has the one column of prices that a list or a grid has."""
    column = naming.price_column(row.cells)
    if column is None or not any(is_amount(c) for r in below for c in r.cells[column : column + 1]):
        return False
    word = plain(row.cells[column])
    if word in headings.PRICES and Counter(map(plain, row.cells))[word] > 1:
        return False  # Each bidder has such a column, under its name.
    names = {name for cell in row.cells if (name := split_basis(cell)[0]) != cell.strip()}
    if (
        word not in headings.PRICES
        and sum(bool(name) and not is_about_lots(name) for name in names) > 1
    ):
        return False  # `Ash price` and `Beech and Sons Ltd price`
    if basis_of(row.cells[column]) == "lot" and _sums_its_row(column, below):
        return False
    return word in headings.PRICES or not is_about_lots(row.cells[column])


def _sums_its_row(column: int, rows: list[Row]) -> bool:
    def adds_up(cells: list[str]) -> bool:
        parts = [rough_value(cell) for place, cell in enumerate(cells) if 0 < place != column]
        total = rough_value("".join(cells[column : column + 1]))
        return (
            sum(map(bool, parts)) > 1 and max(parts) > 1 and abs(sum(parts) - total) <= total / 1000
        )

    return 2 * sum(adds_up(cells) for _, cells in rows) > len(rows) - 2 and adds_up(rows[0].cells)


def _could_be_names(row: Row, below: list[Row]) -> bool:
    """With no word in its corner, a header is names over rows that are as wide, and have prices."""
    names = [cell for cell in row.cells[1:] if cell.strip()]
    if len(names) < 2 or len(below) < 2 or (row.cells[0].strip() and any(map(is_amount, names))):
        return False
    labelled = all(cells[0].strip() and len(cells) <= len(row.cells) for _, cells in below[:2])
    return labelled and all(any(map(is_amount, cells[1:])) for _, cells in below[:2])


def _has_amounts(row: Row, below: list[Row], corners: dict[str, int]) -> bool:
    """Whether some column that could be a bidder's or a lot's has a price in it."""
    corner = next(iter(corners.values()), 0)
    if corners and below and len(_corners_of(below[0])) and not any(map(is_amount, below[0].cells)):
        return False  # This row is a title, and the next is the header.
    for column in range(corner + 1, len(row.cells)):
        heading = row.cells[column]
        if heading.strip() and (not is_about_lots(heading) or basis_of(heading)):
            cells = (cell for _, cells in below for cell in cells[column : column + 1])
            if any(map(is_amount, cells)):
                return True
    return False


def _corners_of(row: Row) -> dict[str, int]:
    return Naming().roles_of(row.cells[:2], _CORNERS)


def _upright(sheet: Sheet, header: Row, corners: dict[str, int], naming: Naming) -> Table:
    way = naming.rows or {"goods": "lots", "bidder": "bidders"}.get(next(iter(corners), ""))
    corner = next(iter(corners.values()), 0)
    if way != "bidders":
        return Table(sheet, header, tabulated=True, corner=corner if way else None)
    titles = [row for row in sheet.rows if row < header]
    body = dataclasses.replace(sheet, rows=sheet.rows[len(titles) :])
    side = turned(body)
    names = next(row for row in side.rows if row.number > corner)
    side.titles = titles
    return Table(side, names, tabulated=True, corner=0)
