"""Which of a file's sheets have the bids."""

from collections.abc import Sequence

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.apply.places import sheet_named
from hybrid_wdp.sheets.complaints import Remedy, complaint
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.propose import finding
from hybrid_wdp.sheets.propose.draft import Hints
from hybrid_wdp.sheets.propose.finding import Found
from hybrid_wdp.sheets.propose.listing import has_a_lists_name
from hybrid_wdp.sheets.sheet import Sheet, key_of

#: The user's choice: some sheets by their names, or one by its index among those with bids.
Choice = Sequence[str] | int | None


def choose(
    sheets: Sequence[Sheet], hints: Hints, choice: Choice
) -> tuple[list[Found], list[Found]]:
    """The tables of bids to read, and the others that could have been."""
    naming = hints.naming
    if isinstance(choice, Sequence):
        return [_required(sheet_named(sheets, name), naming) for name in choice], []
    found = [table for sheet in sheets if (table := finding.bids_in(sheet, naming))]
    # A list of goods may well have a column of prices, and a summary has no goods.
    found = [table for table in found if not _is_named_list(table, naming)] or found
    found = [table for table in found if choice is not None or _is_complete(table, naming)] or found
    found = [
        table for table in found if not table.table.is_tabulation or table.table.block
    ] or found
    found = [table for table in found if table.way == "known"] or found
    found = found or [_required(next(filter(finding.any_table_in, sheets), sheets[0]), naming)]
    if (index := choice or 0) >= len(found):
        count = f"sheets of bids: {len(found)}, counted from 0"
        raise InputError(f"{sheets[0].file}: no index {index}; {count}")
    if (
        choice is None
        and hints.side == "buy"
        and len(found) > 1
        and all(map(_is_a_suppliers, found))
    ):
        return found, []
    read = [found[index], *(t for t in found if choice is None and _is_a_further_page(t, found[0]))]
    return read, [table for table in found if all(table is not other for other in read)]


def _is_a_further_page(found: Found, first: Found) -> bool:
    """A wide tabulation goes on in another sheet, with the same lots and other bidders."""
    if not first.table.names or found.table != first.table or found is first:
        return False
    layouts = [Layout(page.sheet, page.table) for page in (first, found)]
    names = [
        {b.bidder for b in layout.blocks if b.bidder and not words.is_estimate(b.bidder)}
        for layout in layouts
    ]
    start = layouts[0].blocks[0].columns[0]
    lots = [[row.cells[:start] for row in layout.rows] for layout in layouts]
    return names[0].isdisjoint(names[1]) and lots[0] == lots[1]


def _required(sheet: Sheet, naming: Naming) -> Found:
    given = naming.given.get("price")
    if found := finding.bids_in(sheet, naming) or (None if given else finding.any_table_in(sheet)):
        return found
    if given:
        raise InputError(f"{sheet.file}: no header row has the heading {quote(given[0])}")
    cause = 'no header row was found; it needs a column "price" and a column of goods'
    remedy = Remedy("columns", "price", when="if the prices have another heading")
    raise InputError(complaint(sheet.place(None), cause, remedy))


def _is_named_list(found: Found, naming: Naming) -> bool:
    cells = found.header.cells
    has_goods = naming.roles_of(cells, {"good": words.LIST_COLUMNS["good"]})
    has_bidders = naming.roles_of(cells, {"bidder": (*words.BIDDERS, "bid")})
    return has_a_lists_name(found.sheet) and bool(has_goods) and not has_bidders


def _is_complete(found: Found, naming: Naming) -> bool:
    if found.table.is_tabulation and found.table.turned:
        return not all(words.TOTAL.search(words.plain(cell)) for cell in found.header.cells[1:])
    if found.table.is_tabulation or found.table.turned:
        return True
    headings = [cell for cell in found.header.cells if cell.strip()]
    others = [heading for heading in headings if not words.TOTAL.search(words.plain(heading))]
    has_goods = min(len(headings) - 2, len(others) - 1) > 0 or not naming.roles_of(
        headings, {"bidder": words.BIDDERS}
    )
    return has_goods and finding.has_prices(found.sheet, found.header, naming)


def _is_a_suppliers(found: Found) -> bool:
    """Whether a sheet is a list that names no bidder, and has a name that a firm could have."""
    name, cells, naming = found.sheet.name or "", found.header.cells, Naming()
    is_generic = words.is_about_lots(name) or key_of(name).rstrip("0123456789 ") in ("sheet", "")
    has_bidders = naming.roles_of(cells, {"bidder": words.BIDDERS})
    is_named = has_bidders or naming.hinted_column("bidder", cells, ()) is not None
    return not (found.table.is_tabulation or found.sheet.marks or is_generic or is_named)
