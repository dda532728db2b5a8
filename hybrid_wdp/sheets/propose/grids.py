"""A grid: a list with a column for each good, and rows that describe those."""

from collections import Counter

from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.apply.header import SHEET
from hybrid_wdp.sheets.apply.lots import listed_column
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.numbers import BLANKS, is_figure
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.columns import UNREAD, Columns
from hybrid_wdp.sheets.sheet import Row, key_of
from hybrid_wdp.sheets.words import plain


def has_supply_row(columns: Columns) -> bool:
    return any(_special_kind(row, columns.price) == "supply" for row in columns.draft.layout.rows)


def find_special_rows(columns: Columns) -> None:
    draft, kinds = columns.draft, Counter[str]()
    for row in draft.layout.bid_rows:
        if kind := _special_kind(row, columns.price):
            columns.special[row.number] = kind if kind in ("supply", "reserve") else "note"
            kinds[kind] += 1
            if kinds[kind] > 1 and kind != "workings":
                remedy = draft.row_as("note", row, "if it does not count")
                draft.doubt_row(row, f"this is a second {kind} row", remedy, refuses=True)


def _special_kind(row: Row, price: int) -> str | None:
    """What a row says of the goods, if it is no bid."""
    label = next(filter(str.strip, row.cells))
    if row.cells[price].strip() and row.cells[price] is not label:
        return None
    # In a row with no price, the label may stand in any column.
    said = set(map(plain, [label] if row.cells[price].strip() else row.cells))
    kinds = {"supply": words.SUPPLY, "reserve": words.RESERVE, "workings": words.WORKINGS}
    if kind := next((kind for kind, labels in kinds.items() if said.intersection(labels)), None):
        return kind
    return "measure" if measures.is_measure(label) else None


def find_goods(columns: Columns) -> None:
    for role in ("quantity", "least"):  # Those are for a bid on one good, and may name a good.
        columns.roles.pop(role, None)
    goods, rows = columns.draft.goods, columns.draft.layout.rows
    supply = next((row for row in rows if columns.special.get(row.number) == "supply"), None)
    reader = ListedReader(goods) if goods.closed else None
    columns.more |= {c: "good" for c in columns.left() if _is_good(columns, c, reader, supply)}


def _is_good(
    columns: Columns, column: int, reader: ListedReader | None, supply: Row | None
) -> bool:
    goods, heading, word = columns.draft.goods, columns.headings[column], columns.words[column]
    if reader:
        try:
            return heading in goods or (
                word not in UNREAD and bool(listed_column(heading, goods, reader))
            )
        except InputError:
            return False
    if supply:
        cell = supply.cells[column].strip()
        is_remark = word in words.REMARKS and not cell.isdigit()
        return bool(cell) and plain(cell) not in words.SUPPLY and not is_remark
    if word in UNREAD or (_is_measure(columns, column) and all(columns.cells(column))):
        return False
    counts, others = columns.kinds_of_cells(column)
    return counts >= others / 3  # A few other cells are mistakes, and are named one by one.


def _is_measure(columns: Columns, column: int) -> bool:
    heading, per = columns.headings[column], measures.rate_in(columns.headings[columns.price])
    return measures.is_measure(heading) or bool(
        per and per != measures.EACH and per.unit in measures.units_in(heading)
    )


def doubt_goods(columns: Columns, notes: list[int]) -> None:
    """Only a supply shows for certain which columns are goods."""
    draft = columns.draft
    grid = [column for column, role in columns.more.items() if role == "good"]
    filled = [column for column in notes if any(map(str.strip, columns.cells(column)))]
    for column in (
        c for c in filled if columns.words[c] not in UNREAD and not _is_measure(columns, c)
    ):
        remedies = [draft.column_as("goods", column, "if it names each bid's goods")]
        if "bidder" not in columns.roles:
            remedies.append(draft.column_as("bidder", column, "if it names the bidders"))
        cause = "this could be a good or a remark"
        draft.doubt_column(column, cause, *remedies, draft.leave_out(column), refuses=True)
    if not grid and not any(entry.refuses for entry in draft.doubts.values()):
        guesses = [draft.column_as("goods", c, "to name it") for c in filled[:1]]
        guesses = guesses or [Remedy("columns", "goods")]
        if draft.sheet.name is not None and "bidder" in columns.roles:
            guesses.append(Remedy("columns", "goods", SHEET, "if each sheet is a lot"))
        cause = 'there is neither a column "goods" nor a column for each good'
        draft.doubt("goods", draft.layout.place(None), cause, *guesses, refuses=True)
    if draft.goods.closed or "supply" in columns.special.values():
        return
    named = list(filter(None, columns.words)) or [""]
    is_mechlib = (named[0], named[-1]) == ("bidder", "bid") and len(columns.roles) == 2
    if is_mechlib and not draft.hints.xor:
        cause = "this has MechLib's shape, where each bidder wins at most one bid"
        draft.doubt("xor", draft.sheet.file, cause, Remedy("xor", True, when="if that is meant"))
    for column in grid:
        _doubt_good(columns, column, len(grid) if not is_mechlib else 0)


def _doubt_good(columns: Columns, column: int, goods: int) -> None:
    """With no supply, a column that most bids fill may say something of the bids."""
    draft = columns.draft
    pairs = zip(columns.cells(column), columns.cells(columns.price), strict=True)
    cells = [cell for cell, price in pairs if is_figure(price)]
    several = sum(figures.value_of(cell) > 1 for cell in cells)
    in_every_bid = len(cells) > 1 and all(key_of(cell) not in (*BLANKS, "0") for cell in cells)
    is_about_a_bid = not set(columns.words[column].split()).isdisjoint(words.ABOUT_A_BID)
    if not draft.hints.has_supply and ((several and in_every_bid) or 2 * several > len(cells) > 1):
        cause = "if these numbers are units of a good, add a Supply row"
        as_goods = draft.column_as("goods", column, "if they name each bid's goods")
        draft.doubt_column(column, cause, as_goods, draft.leave_out(column), refuses=True)
    elif goods and (is_about_a_bid or (in_every_bid and min(goods, len(cells)) > 2)):
        draft.doubt_column(column, "this is sold as a good", draft.leave_out(column))
