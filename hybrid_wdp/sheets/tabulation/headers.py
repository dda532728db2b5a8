"""A header of two rows, such as the bidders' names over `Unit price` and `Total`, as one row."""

import dataclasses
from itertools import pairwise

from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.numbers import is_amount, is_currency
from hybrid_wdp.sheets.sheet import Row, Sheet, key_of, tidy
from hybrid_wdp.sheets.tabulation.words import basis_of, split_basis


def with_one_header(sheet: Sheet) -> Sheet:
    """The sheet with the two rows above its first figures joined, if they are one header."""
    opening = sheet.rows[: headings.TITLE_ROWS]
    for place, (upper, lower) in enumerate(pairwise(opening)):
        if _has_figures(lower) and place and _filled(lower) > 2:
            break
        if cells := _joined(upper, lower):
            rows = [*sheet.rows[:place], Row(lower.number, cells), *sheet.rows[place + 2 :]]
            return dataclasses.replace(sheet, rows=rows)
    return sheet


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)


def _has_figures(row: Row) -> bool:
    return any(map(is_amount, row.cells))


def _joined(upper: Row, lower: Row) -> list[str]:
    if min(_filled(upper), _filled(lower)) < 2 or _has_figures(upper) or _has_figures(lower):
        return []
    width = max(len(upper.cells), len(lower.cells))
    above, below = (
        [*map(tidy, row.cells), *[""] * (width - len(row.cells))] for row in (upper, lower)
    )
    # A workbook's cell that is merged downwards stands in both rows.
    below = [cell * (cell != over) for over, cell in zip(above, below, strict=True)]
    keys = [key_of(cell) for cell in below if cell]
    repeated = {key for key in keys if keys.count(key) > 1} if len(keys) <= 1000 else set()
    if bool(above[0]) == bool(below[0]) or all(map(is_currency, keys)):
        return []
    if not any(_is_basis(key) for key in repeated) and (repeated or below[0]):
        return []
    cells, group = [], ""
    for over, under in zip(above, below, strict=True):
        group = over or group
        if key_of(under) in repeated:  # Each bidder has this column, under its name.
            basis = f"({under})" if measures.per_in(under) else under
            cells.append(f"{group} {basis}" if _is_basis(under) else f"({under})")
        elif under and not repeated and (measures.per_in(group) or basis_of(group) == "unit"):
            cells.append(f"{under} (per {measures.per_in(group) or measures.EACH})")
        else:
            cells.append(under or over)
    return cells


def _is_basis(cell: str) -> bool:
    return bool(cell) and (not split_basis(cell)[0] or measures.per_in(cell) is not None)
