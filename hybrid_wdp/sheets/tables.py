"""Finding the table of bids and the list of goods among a file's sheets, whichever way up."""

import dataclasses
import re
from collections.abc import Sequence
from itertools import chain, islice

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import is_amount, is_currency
from hybrid_wdp.sheets.sheet import Complaints, Row, Sheet, Table, key_of, tidy, turned
from hybrid_wdp.sheets.tabulation.finding import tabulation_in

NO_LIST_HEADER = (
    'no header row was found; it needs a column "good". If the goods have another heading, name '
    "it with --column good=HEADING"
)

_SCALE = re.compile(r"\b(?:in|per|total|thousands?|millions?|k|m|mn|000s?)\b|[()\[\]']")


def no_header_of_bids(naming: Naming) -> str:
    if "price" in naming.given:
        return f"no header row has the heading {quote(naming.given['price'])}"
    return (
        'no header row was found; it needs a column "price" and a column of goods. If the prices '
        "have another heading, name it with --column price=HEADING"
    )


def header_of_bids(sheet: Sheet, naming: Naming) -> Row | None:
    return table.header if (table := bids_in(sheet, naming)) else None


def bids_in(sheet: Sheet, naming: Naming) -> Table | None:
    """The sheet's bids, with one in each row even if the sheet has one in each column."""
    header = naming.bids_header(sheet.rows)
    if header is None or not _has_prices(Table(sheet, header), naming):
        sideways = turned(sheet)
        side = naming.bids_header(sideways.rows[:2])
        if side and _has_prices(Table(sideways, side), naming) and not _is_a_total(side, naming):
            return _with_units(Table(sideways, side), naming)
    tabulation = tabulation_in(sheet, naming)
    # A list of goods above the bids can look like a tabulation.
    if tabulation and not (header and _has_bids_apart(tabulation, Table(sheet, header), naming)):
        return tabulation
    return _with_units(Table(sheet, header), naming) if header else None


def _is_a_total(header: Row, naming: Naming) -> bool:
    """A row of totals under a tabulation is not the row of prices of a grid on its side."""
    column = naming.price_column(header.cells) or 0
    words = headings.plain(header.cells[column]).split()
    return (
        not {*headings.TOTALS, "lowest", "package", "combined"}.isdisjoint(words)
        and "price" not in naming.given
    )


def _has_bids_apart(tabulation: Table, bids: Table, naming: Naming) -> bool:
    own = tabulation.sheet.turned[0] if tabulation.sheet.turned else tabulation.header.number
    roles = naming.roles_of(bids.header.cells, headings.BID_COLUMNS)
    return own < bids.header.number and "price" in roles and _has_prices(bids, naming)


def _has_prices(table: Table, naming: Naming) -> bool:
    if (column := naming.price_column(table.header.cells)) is None:
        return True
    later = (row.cells[column : column + 1] for row in table.sheet.rows if row > table.header)
    cells = islice(chain.from_iterable(later), headings.TITLE_ROWS)
    return any(is_amount(measures.without_per(cell)) for cell in cells)


def _with_units(table: Table, naming: Naming) -> Table:
    """A row of units under the header, such as `$/acre`, becomes part of the headings."""
    sheet, header = table.sheet, table.header
    column = naming.price_column(header.cells)
    units = next((row for row in sheet.rows if row.number > header.number), None)
    if units is None or column is None or not _is_unit("".join(units.cells[column : column + 1])):
        return table
    if any(is_amount(cell) for cell in units.cells) or len(units.cells) > len(header.cells):
        return table
    cells = list(header.cells)
    for place, unit in enumerate(map(tidy, units.cells)):
        # In a grid the other headings are names of goods, which must stay as they are.
        word = headings.plain(cells[place])
        takes_unit = word in (*headings.BID_COLUMNS["price"], *headings.BID_COLUMNS["quantity"])
        if unit and (place == column or takes_unit or word in measures.DIMENSIONS):
            cells[place] = f"{tidy(cells[place])} ({unit.strip('()[]')})"
    merged = Row(header.number, cells)
    rows = [merged if row is header else row for row in sheet.rows if row is not units]
    return Table(dataclasses.replace(sheet, rows=rows), merged)


def _is_unit(cell: str) -> bool:
    rest = _SCALE.sub(" ", re.sub("[$€£¥]", r" \g<0> ", measures.without_per(cell))).split()
    return bool(cell.strip()) and all(map(is_currency, rest))


def choose(
    name: str,
    sheets: Sequence[Sheet],
    supplied: Sequence[Sheet] | None,
    naming: Naming,
    index: int,
    complaints: Complaints,
) -> tuple[Table, Table | None]:
    """The bids, and the list of goods: from the `supplied` sheets, or else from beside the bids."""
    tables = [(sheet, bids_in(sheet, naming)) for sheet in sheets]
    found = [(sheet, table) for sheet, table in tables if table]
    # A list of goods may well have a column of prices, such as `Value`.
    found = [pair for pair in found if not _is_named_list(pair[1], naming)] or found
    found = [pair for pair in found if not pair[1].tabulated] or found
    found = [pair for pair in found if pair[1].corner is not None or not pair[1].tabulated] or found
    if not found:
        raise InputError(f"{name}: {no_header_of_bids(naming)}")
    if index >= len(found):
        raise InputError(f"{name}: no index {index}; sheets of bids: {len(found)}, counted from 0")
    read, bids = found[index]
    if len(found) > 1:
        cause = f"of {len(found)} sheets of bids, {quote(read.name)} is read; --index chooses"
        complaints.warn(name, cause)
    bids, listing = (bids, None) if bids.tabulated else _apart(bids, naming)
    if supplied is not None:
        listing = required_list(supplied, naming)
    elif listing is None:
        listing = _list_among([s for s in sheets if all(s is not o for o, _ in found)], naming)
    empty = listing and listing.sheet.rows[-1] == listing.header and supplied is None
    for other in sheets:
        if other.rows and other is not read and not (listing and other is listing.sheet):
            complaints.warn(name, f"the sheet {quote(other.name)} is not read")
            complaints.unread.append(f"the sheet {quote(other.name)}")
    return bids, None if empty else listing


def required_list(sheets: Sequence[Sheet], naming: Naming) -> Table:
    if (listing := _list_among(sheets, naming, surely=True)) is None:
        raise InputError(f"{sheets[0].file}: {NO_LIST_HEADER}")
    return listing


def _is_named_list(table: Table, naming: Naming) -> bool:
    bidders = (*headings.BIDDERS, "bid")
    roles = naming.roles_of(table.header.cells, {"good": headings.LIST_COLUMNS["good"]})
    return (
        _has_a_lists_name(table.sheet)
        and "good" in roles
        and not naming.roles_of(table.header.cells, {"bidder": bidders})
    )


def _has_a_lists_name(sheet: Sheet) -> bool:
    words = key_of(sheet.name or "").removeprefix("list of ").removesuffix(" list")
    return words in (*headings.LIST_COLUMNS["good"], *headings.SUPPLY, "catalogue", "catalog")


def _list_among(sheets: Sequence[Sheet], naming: Naming, *, surely: bool = False) -> Table | None:
    tables = [
        Table(sheet, header) for sheet in sheets if (header := naming.list_header(sheet.rows))
    ]
    if len(tables) > 1:
        bids = (bids_in(table.sheet, naming) for table in tables)
        pairs = zip(tables, bids, strict=True)
        tables = [t for t, own in pairs if not own or own.tabulated or _has_a_lists_name(t.sheet)]
    found = (
        [table for table in tables if _surely_heads_a_list(table.header.cells, naming)]
        or [table for table in tables if _has_a_lists_name(table.sheet)]
        or (tables if surely else [])
    )
    if len(found) > 1:
        names = " and ".join(quote(sheet.name) for sheet, *_ in found)
        raise InputError(f"{sheets[0].file}: the sheets {names} each list goods; keep one")
    return found[0] if found else None


def _surely_heads_a_list(cells: Sequence[str], naming: Naming) -> bool:
    roles = naming.list_roles(cells)
    named = "good" in naming.roles_of(cells, headings.LIST_COLUMNS)
    return naming.heads_a_full_list(cells) and (named or "supply" in roles or "reserve" in roles)


def _apart(bids: Table, naming: Naming) -> tuple[Table, Table | None]:
    """Split off a list of the goods that stands above or below the bids, on the same sheet."""
    sheet, header = bids.sheet, bids.header
    ends = (*sheet.rows[: headings.TITLE_ROWS], *sheet.rows[-headings.TITLE_ROWS :])
    texts = (
        row for row in ends if row.cells != header.cells and not any(map(is_amount, row.cells))
    )
    second = next((row for row in texts if _surely_heads_a_list(row.cells, naming)), None)
    if (
        second is None
        or sheet.turned
        or not any(second > row > header or second < header for row in ends)
    ):
        return bids, None
    end = header.number if second.number < header.number else sheet.rows[-1].number + 1
    listed = [row for row in sheet.rows if second.number <= row.number < end]
    if not any(map(is_amount, listed[1].cells if len(listed) > 1 else ())):
        return bids, None
    # A title of the bids may stand between the two tables.
    while sum(bool(cell.strip()) for cell in listed[-1].cells) == 1 and end == header.number:
        listed.pop()
    rest = [row for row in sheet.rows if not second.number <= row.number <= listed[-1].number]
    return (
        Table(dataclasses.replace(sheet, rows=rest), header),
        Table(dataclasses.replace(sheet, rows=listed), second),
    )
