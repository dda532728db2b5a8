"""The list of goods: where it is, and what its columns and rows are."""

from collections.abc import Sequence

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.complaints import Remedy, complaint
from hybrid_wdp.sheets.mapping import TableMapping
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import is_amount
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.draft import JOIN, Draft, Hints
from hybrid_wdp.sheets.propose.finding import Found, bids_in, has_prices
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, Sheet, key_of
from hybrid_wdp.sheets.words import plain


def has_a_lists_name(sheet: Sheet) -> bool:
    name = key_of(sheet.name or "").removeprefix("list of ").removesuffix(" list")
    return name in (*words.LIST_COLUMNS["good"], *words.SUPPLY, "catalogue", "catalog")


def required_list(sheets: Sequence[Sheet], naming: Naming) -> Found:
    if found := list_among(sheets, naming, surely=True):
        return found
    remedy = Remedy("columns", "good", when="if the goods have another heading")
    raise InputError(
        complaint(sheets[0].file, 'no header row was found; it needs a column "good"', remedy)
    )


def list_among(sheets: Sequence[Sheet], naming: Naming, *, surely: bool = False) -> Found | None:
    headers = (
        (s, naming.list_header(s.rows)) for s in sheets if surely or not _is_a_form(s, naming)
    )
    tables = [Found(sheet, TableMapping(header=(h.number,)), h) for sheet, h in headers if h]
    if len(tables) > 1:
        pairs = ((table, bids_in(table.sheet, naming)) for table in tables)
        tables = [
            t
            for t, bids in pairs
            if not bids or bids.table.is_tabulation or has_a_lists_name(t.sheet)
        ]
    found = (
        [table for table in tables if _surely_heads_a_list(table.header.cells, naming)]
        or [table for table in tables if has_a_lists_name(table.sheet)]
        or (tables if surely else [])
    )
    if len(found) > 1:
        names = " and ".join(quote(table.sheet.name) for table in found)
        raise InputError(
            f"{sheets[0].file}: the sheets {names} each list goods; name one in a mapping"
        )
    return found[0] if found else None


def _is_a_form(sheet: Sheet, naming: Naming) -> bool:
    """A form for the bidders, empty or with an estimate, only repeats the items."""
    header = naming.bids_header(sheet.rows)
    has_rates = header and any(measures.per_in(cell) == measures.EACH for cell in header.cells)
    return bool(
        header and has_rates and not (has_a_lists_name(sheet) and has_prices(sheet, header, naming))
    )


def _surely_heads_a_list(cells: Sequence[str], naming: Naming) -> bool:
    roles = naming.list_roles(cells)
    named = "good" in naming.roles_of(cells, words.LIST_COLUMNS)
    return naming.heads_a_full_list(cells) and (named or "supply" in roles or "reserve" in roles)


def list_beside(bids: Found, naming: Naming) -> tuple[str, Found] | None:
    """The range of the bids, and a list of the goods that stands above or below them."""
    sheet, header = bids.sheet, bids.header
    if bids.table.turned or bids.table.is_tabulation:
        return None
    ends = (*sheet.rows[:TITLE_ROWS], *sheet.rows[-TITLE_ROWS:])
    texts = (
        row for row in ends if row.cells != header.cells and not any(map(is_amount, row.cells))
    )
    second = next((row for row in texts if _surely_heads_a_list(row.cells, naming)), None)
    if second is None or not any(second > row > header or second < header for row in ends):
        return None
    is_above = second.number < header.number
    listed = [r for r in sheet.rows if r.number >= second.number and (not is_above or r < header)]
    if not any(map(is_amount, listed[1].cells if len(listed) > 1 else ())):
        return None
    # A title of the bids may stand between the two tables.
    while is_above and sum(bool(cell.strip()) for cell in listed[-1].cells) == 1:
        listed.pop()
    last = listed[-1].number if is_above else second.number - 1
    left, area = (f"{last + 1}:", f":{last}") if is_above else (f":{last}", f"{last + 1}:")
    return left, Found(sheet, TableMapping(range=area, header=(second.number,)), second)


def propose_listing(found: Found, hints: Hints) -> Draft:
    draft, naming = Draft.of(found.sheet, found.table, hints), hints.naming
    headings = draft.layout.headings
    roles = {column: role for role, column in naming.list_roles(headings).items()}
    named = naming.given_columns("good", headings) or [c for c in roles if roles[c] == "good"]
    ends = [c for c, heading in enumerate(headings) if plain(heading) in words.ENDS_OF_A_LANE]
    named = ends if len(ends) > 1 and named[0] in ends else named
    roles |= dict.fromkeys(named, "good")
    for column, heading in enumerate(headings):
        if key_of(heading) in map(key_of, naming.ignored):
            roles[column] = "ignore"
        elif roles.get(column, "measure") == "measure" and (heading or draft.sample(column)):
            roles[column] = "note"
    draft.take_columns((role, column) for column, role in sorted(roles.items()))
    draft.change(join=JOIN if len(named) > 1 else None)
    draft.take_rows(dict.fromkeys(_totals(draft, named[0]), "total"))
    for column, role in roles.items():
        if role == "reserve" and (per := measures.rate_in(headings[column])):
            draft.change(reserve_per=str(per))
        for hinted, known in words.LIST_HINTS.items() if role == "note" else ():
            if hinted not in roles.values() and not known.isdisjoint(
                plain(headings[column]).split()
            ):
                remedies = draft.column_as(hinted, column, "if it is"), draft.leave_out(column)
                draft.doubt_column(column, f"this could be the {hinted}", *remedies, refuses=True)
    for row in draft.layout.bid_rows:
        if mark := found.sheet.marks.get(row.number):
            cause = f"this good is {mark}, but is for sale"
            draft.doubt(f"good #{row.number}", draft.layout.place(row), cause)
    return draft


def _totals(draft: Draft, good: int) -> list[int]:
    """Rows such as `Total`, and one such as `Whole farm` whose acres are the sum of the rest."""
    layout = draft.layout
    totals = [row.number for row in layout.rows if _is_total(row, good)]
    rows = [row for row in layout.rows if row.number not in totals]
    sized = [c for c in layout.roles.get("note", ()) if measures.is_measure(layout.headings[c])]
    sizes = figures.series_of(rows, sized[0]) if sized and len(rows) > 2 else []
    half = sum(sizes) / 2
    for row, size in zip(rows, sizes, strict=False):
        is_half = size and abs(size - half) <= half / 1000
        if is_half and any(words.OF_THE_WHOLE.search(key_of(text)) for text in row.cells):
            return [*totals, row.number]
    return totals


def _is_total(row: Row, good: int) -> bool:
    label = plain(row.cells[good] or next(filter(str.strip, row.cells))).split(" ", 1)
    return " ".join(label) in words.TOTALS or (
        label[0] in words.TOTALS and measures.is_measure(label[-1])
    )
