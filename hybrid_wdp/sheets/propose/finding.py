"""Where a sheet's table of bids is, which way round it lies, and whether it is pivoted."""

from collections import Counter
from itertools import chain, islice
from typing import NamedTuple

from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.mapping import OTHERS, TableMapping
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import is_amount, is_figure, rough_value
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.blocks import MOST_COLUMNS, blocks_under_names
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, Sheet, cut, key_of, turned
from hybrid_wdp.sheets.words import is_about_lots, plain, split_basis


class Found(NamedTuple):
    sheet: Sheet
    table: TableMapping
    header: Row
    #: Whether it is `known` which way round it is, or only `likely`, or `unknown`.
    way: str = "known"


def bids_in(sheet: Sheet, naming: Naming) -> Found | None:
    if naming.rows != "bidders" and (blocks := blocks_under_names(sheet)):
        return Found(sheet, *blocks)
    header = naming.bids_header(sheet.rows)
    if header and (lower := _under_groups(sheet, header, naming)):
        return lower
    if header is None or not has_prices(sheet, header, naming):
        area = _below_titles(sheet)
        sideways = turned(cut(sheet, area) if area else sheet)
        side = naming.bids_header(sideways.rows[:2])
        if side and has_prices(sideways, side, naming) and not _is_a_row_of_lots(side, naming):
            return Found(sheet, TableMapping(range=area, turned=True, header=(side.number,)), side)
    tabulation = _tabulation_in(sheet, naming)
    # A list of goods above the bids can look like a tabulation.
    if tabulation and not (header and _has_bids_apart(tabulation, header, naming)):
        return tabulation
    return header and Found(sheet, TableMapping(header=(header.number,)), header)


def _under_groups(sheet: Sheet, header: Row, naming: Naming) -> Found | None:
    """A row such as `Details` and `Prices` only groups the headings of the row below it."""
    later = [row for row in sheet.rows[:TITLE_ROWS] if row.number > header.number]
    if not later or _filled(later[0]) <= _filled(header) or any(map(is_figure, later[0].cells)):
        return None
    found = bids_in(cut(sheet, f"{later[0].number}:"), naming)
    is_next = found and found.header.number == later[0].number and not found.table.turned
    return found._replace(sheet=sheet) if found and is_next and found.way == "known" else None


def any_table_in(sheet: Sheet) -> Found | None:
    """With no known word, a table is still a row of headings over rows that have figures."""
    opening = sheet.rows[:TITLE_ROWS]
    widths = sorted(map(_filled, opening))
    for place, row in enumerate(opening):
        is_wide = _filled(row) >= max(widths[len(widths) // 2], 2)
        has_figures = any(is_figure(cell) for _, cells in opening[place + 1 :] for cell in cells)
        if is_wide and has_figures and not any(map(is_figure, row.cells)):
            return Found(sheet, TableMapping(header=(row.number,)), row)
    return None


def has_prices(sheet: Sheet, header: Row, naming: Naming) -> bool:
    if (column := naming.price_column(header.cells)) is None:
        return True
    later = (row.cells[column : column + 1] for row in sheet.rows if row.number > header.number)
    cells = islice(chain.from_iterable(later), TITLE_ROWS)
    return any(is_amount(measures.without_per(cell)) for cell in cells)


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)


def _below_titles(sheet: Sheet) -> str | None:
    first = next((row for row in sheet.rows if _filled(row) > 1), None)
    return None if first is None or first is sheet.rows[0] else f"{first.number}:"


def _is_a_row_of_lots(header: Row, naming: Naming) -> bool:
    """A tabulation's `Total` or `Base bid` is not the row of prices of a grid on its side."""
    label = plain(header.cells[naming.price_column(header.cells) or 0])
    is_summary = not {*words.TOTALS, "lowest", "package", "combined"}.isdisjoint(label.split())
    corner = plain(next(filter(str.strip, header.cells)))
    is_a_lot = corner in words.CORNERS["goods"] and label not in words.PRICES
    return (is_summary or is_a_lot) and "price" not in naming.given


def _has_bids_apart(tabulation: Found, header: Row, naming: Naming) -> bool:
    price = naming.roles_of(header.cells, words.BID_COLUMNS).get("price")
    is_priced = price is not None and header.cells.count(header.cells[price]) == 1
    is_below = tabulation.header.number < header.number
    return is_below and is_priced and has_prices(tabulation.sheet, header, naming)


def _tabulation_in(sheet: Sheet, naming: Naming) -> Found | None:
    if "price" in naming.given or "rate" in naming.given:
        return None
    opening = sheet.rows[: 2 * TITLE_ROWS]
    for place, row in enumerate(opening[:TITLE_ROWS]):
        if _filled(row) < 2 or row.cells[0].startswith("%"):
            continue
        below = opening[place + 1 :]
        corners = naming.roles_of(row.cells, words.CORNERS)
        given = corners.get("bidder") if "bidder" in naming.given else None
        if given and figures.are_figures(_column(below, given)):  # It is one bidder's column.
            del corners["bidder"]
        first = dict(sorted(corners.items(), key=lambda corner: corner[1])[:1])
        if below and _has_names_below(row, below, first):
            return _upright(sheet, row, below[0], first, naming)
        if len(corners) == 2 or _heads_single_bids(row, below, corners, naming):
            return None
        if (corners or _could_be_names(row, below)) and _has_amounts(row, below, corners):
            return _upright(sheet, row, None, corners, naming)
    return None


def _column(rows: list[Row], column: int) -> list[str]:
    return [cell for _, cells in rows for cell in cells[column : column + 1]]


def _has_names_below(row: Row, below: list[Row], corners: dict[str, int]) -> bool:
    """Whether the names stand in a second row, as they do under `Price per litre`."""
    names, corner = below[0].cells, "".join(_column(below[:1], next(iter(corners.values()), 0)))
    if len(corners) != 1 or (corner.strip() and corner not in row.cells):
        return False
    named = [c for c, name in enumerate(names) if name.strip() and name not in row.cells]
    over_figures = all(figures.are_figures(_column(below[1:], column)) for column in named)
    are_names = not any(is_figure(names[c]) or words.is_price_word(names[c]) for c in named)
    spans = any(not "".join(row.cells[column : column + 1]).strip() for column in named)
    return len(named) > 1 and over_figures and are_names and spans


def _heads_single_bids(row: Row, below: list[Row], corners: dict[str, int], naming: Naming) -> bool:
    """Whether a row has the one column of prices that a list or a grid has."""
    column = naming.price_column(row.cells)
    if column is None or not any(map(is_amount, _column(below, column))):
        return False
    word = plain(row.cells[column])
    if word in words.PRICES and Counter(map(plain, row.cells))[word] > 1:
        return False
    names = {name for cell in row.cells if (name := split_basis(cell)[0]) != cell.strip()}
    has_names = sum(bool(name) and not is_about_lots(name) for name in names) > 1
    if has_names and (word not in words.PRICES or "bidder" not in corners):
        return False  # `Ash price` and `Beech and Sons Ltd price`
    if "bidder" not in corners:
        rivals = _rivals(row, below, column, corners.get("goods", 0))
        is_a_summary = figures.follows_from(figures.series_of(below, column), rivals)
        if is_a_summary or (rivals and corners and word not in words.PRICES):
            return False  # `High bid` or `Incumbent rate`, beside the bidders
    if split_basis(row.cells[column])[1] == "lot" and _sums_its_row(column, below):
        return False
    return word in words.PRICES or not is_about_lots(row.cells[column])


def _rivals(row: Row, below: list[Row], price: int, corner: int) -> list[list[float]]:
    """The columns with a name that have prices like these, if each row has another lot."""
    labels = list(filter(None, map(key_of, _column(below, corner))))
    prices = figures.series_of(below, price)
    named = (
        figures.series_of(below, column)
        for column, heading in enumerate(
            row.cells[:MOST_COLUMNS] if len(set(labels)) == len(labels) else ()
        )
        if column not in (price, corner) and heading.strip() and not is_about_lots(heading)
    )
    return [series for series in named if figures.are_alike(series, prices)]


def _sums_its_row(column: int, rows: list[Row]) -> bool:
    def adds_up(cells: list[str]) -> bool:
        parts = [rough_value(cell) for place, cell in enumerate(cells) if 0 < place != column]
        total = rough_value("".join(cells[column : column + 1]))
        is_a_sum = sum(map(bool, parts)) > 1 and max(parts) > 1
        return is_a_sum and abs(sum(parts) - total) <= total / 1000

    return 2 * sum(adds_up(cells) for _, cells in rows) > len(rows) - 2 and adds_up(rows[0].cells)


def _could_be_names(row: Row, below: list[Row]) -> bool:
    """With no word in its corner, a header is names over rows that are as wide, and have prices."""
    names = [cell for cell in row.cells[1:] if cell.strip()]
    if len(names) < 2 or len(below) < 2 or (row.cells[0].strip() and any(map(is_amount, names))):
        return False
    labelled = all(cells[0].strip() and len(cells) <= len(row.cells) for _, cells in below[:2])
    if plain(row.cells[0]) not in words.ENDS_OF_A_LANE:  # A list repeats its labels.
        labelled &= 3 * len(set(_column(below, 0))) > 2 * len(below)
    priced = [c for c in range(1, len(row.cells)) if any(map(is_amount, _column(below, c)))]
    return labelled and len(priced) > 1 and all(any(map(is_amount, r.cells[1:])) for r in below[:2])


def _has_amounts(row: Row, below: list[Row], corners: dict[str, int]) -> bool:
    """Whether some column that could be a bidder's or a lot's has a price in it."""
    is_title = corners and below and not any(map(is_amount, below[0].cells))
    if is_title and Naming().roles_of(below[0].cells[:2], words.CORNERS):
        return False
    corner = next(iter(corners.values()), 0)
    priced = [
        column
        for column, heading in enumerate(row.cells)
        if column != corner and heading.strip()
        if not is_about_lots(heading) or split_basis(heading)[1]
        if any(map(is_amount, _column(below, column)))
    ]
    return any(column > corner for column in priced) or len(priced) > 1


def _upright(
    sheet: Sheet, header: Row, names: Row | None, corners: dict[str, int], naming: Naming
) -> Found:
    rows = naming.rows or {"goods": "lots", "bidder": "bidders"}.get(next(iter(corners), ""))
    # Only lots have quantities, descriptions and the two ends of a lane.
    headings = list(map(plain, header.cells))
    has_ends = sum(heading in words.ENDS_OF_A_LANE for heading in headings) > 1
    if has_ends or "description" in headings or any(map(words.QUANTITIES.search, headings[1:])):
        rows = rows or "lots"
    way = "known"
    if rows is None:
        rows = _rows_by_spread(sheet, header)
        way = "likely" if rows else "unknown"
    if rows == "bidders":
        top = names or header
        area = None if top is sheet.rows[0] else f"{top.number}:"
        corner = next(iter(corners.values()), 0) + 1
        table = TableMapping(range=area, turned=True, header=(corner,), bidders=(OTHERS,))
    else:
        table = TableMapping(
            header=(header.number,), names=names and names.number, bidders=(OTHERS,)
        )
    return Found(sheet, table, header, way)


def _rows_by_spread(sheet: Sheet, header: Row) -> str | None:
    """Rival prices for one lot are much more alike than one bidder's prices for different lots."""
    below = [row for row in sheet.rows[: 2 * TITLE_ROWS] if row.number > header.number]
    below = [row for row in below if not words.TOTAL.search(plain(row.cells[0]))]
    named = (c for c, name in enumerate(header.cells) if c and not is_about_lots(name))
    columns = [figures.series_of(below, column) for column in named]
    across, down = figures.spread(zip(*columns, strict=True)), figures.spread(columns)
    if across is None or down is None or len(below) * len(columns) < 9:
        return None
    return "lots" if 3 * across < down else "bidders" if 3 * down < across else None
