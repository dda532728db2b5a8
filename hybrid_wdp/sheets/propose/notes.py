"""Titles, footnotes, remarks and headings that say something which would change the result."""

import re
from collections.abc import Iterator, Sequence

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.apply.checks import SIDES
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.formulas import as_name
from hybrid_wdp.sheets.numbers import currencies_of, is_currency
from hybrid_wdp.sheets.propose.draft import Draft
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, area_of, key_of, mentions, tidy
from hybrid_wdp.sheets.words import plain


def notes_of(draft: Draft) -> Iterator[tuple[Row, str]]:
    """The titles and the rows that are notes, each with its place."""
    layout, sheet = draft.layout, draft.sheet
    if layout.sheet.turned:
        top = area_of(draft.table.range or ":")[0][0] or 0
        yield from ((r, sheet.place(r.number)) for r in sheet.rows[:TITLE_ROWS] if r.number < top)
    yield from ((row, layout.place(row)) for row in (*_titles(draft), *layout.rows_with("note")))


def _titles(draft: Draft) -> list[Row]:
    """The rows above the header, less that of the bidders' names."""
    return [row for row in draft.layout.titles if row.number != draft.table.names]


def doubt_notes(draft: Draft) -> None:
    tables = [draft.table, *([draft.listing.table] if draft.listing else ())]
    has_reserves = any("reserve" in (*table.columns, *table.rows) for table in tables)
    for row, place in notes_of(draft):
        text, about = key_of(" ".join(row.cells))[:1000], f"note {row.number}"
        if (
            words.ONE_BID_EACH.search(text)
            and not words.NEGATED.search(text)
            and _has_free_rivals(draft)
        ):
            cause = "this note may limit each bidder to one winning bid"
            draft.doubt(about, place, cause, Remedy("xor", True, when="if it does"), refuses=True)
        if words.RESERVE_NOTE.search(text) and not has_reserves:
            remedy = Remedy("file", "lots", when="to list the goods with their reserves")
            draft.doubt(about, place, "this note is not read", remedy)
        if per := _unheeded_rate(draft, text):
            price = draft.layout.roles["price"][0]
            rate = Remedy(
                "measures", None, per.unit, f"if they are, and a column has the {per.unit}s"
            )
            remedies = rate, draft.column_as("price", price, "if each is for a whole bid")
            draft.doubt(
                about, place, f"this note speaks of prices per {per}", *remedies, refuses=True
            )


def _has_free_rivals(draft: Draft) -> bool:
    """Whether a bidder has several bids, and no group says that any exclude each other."""
    layout = draft.layout
    if draft.hints.xor or any(map(draft.sample, layout.roles.get("group", ()))):
        return False
    names = [key_of(cell) for c in layout.roles.get("bidder", ()) for cell in draft.sample(c)]
    return draft.table.is_tabulation or len(set(names)) < len(names)


def _unheeded_rate(draft: Draft, text: str) -> measures.Per | None:
    """`All bids are per acre`, over a plain heading. `Taxes are $90 per acre` is no such note."""
    table, per = draft.table, measures.per_in(text)
    if per is None or per.unit not in measures.UNITS or not words.PRICE_WORD.search(text):
        return None
    is_given = {"price", "rate", "measure"} & draft.hints.naming.given.keys() or draft.hints.prices
    is_heeded = table.per != "lot" or table.measures or "basis" in table.columns
    if is_given or is_heeded or table.is_tabulation or "price" not in table.columns:
        return None
    return None if re.search(r"[0-9] ?(?:/|per) ?[a-z]", text) else per


def doubt_remarks(draft: Draft) -> None:
    """A remark such as `withdrawn` or `all or none` must not be passed over."""
    layout, is_pivoted = draft.layout, draft.table.is_tabulation
    tested = {condition.name for condition in layout.conditions}
    _doubt_remarks_on_bidders(draft, tested)
    _doubt_title_against_basis(draft)
    withdrawn = words.WITHDRAWN.search if is_pivoted else words.WITHDRAWN.match
    condition: re.Pattern[str] | None = words.CONDITION
    as_a_term = Remedy("file", "rules", when="to state it as a rule")
    if not is_pivoted:
        condition = words.EITHER_OR if _has_free_rivals(draft) else None
        as_a_term = Remedy("xor", True, when="if each bidder wins one bid at most")
    for column in (
        c for c in layout.roles.get("note", ()) if key_of(layout.name_of(c)) not in tested
    ):
        for text, row in {row.cells[column]: row for row in reversed(layout.bid_rows)}.items():
            key = key_of(text)[:1000]
            if withdrawn(key):
                test = f"{as_name(layout.name_of(column))} <> {tidy(text)}"
                remedy = Remedy("only", test, when="if such bids do not count")
            elif condition and condition.search(key):
                remedy = as_a_term
            else:
                continue
            _doubt_remark(draft, layout.place(row, column), text, remedy, draft.leave_out(column))


def _doubt_remarks_on_bidders(draft: Draft, tested: set[str]) -> None:
    """A title may state the tender's conditions, so it counts only if it points at a bidder."""
    layout, is_pivoted = draft.layout, draft.table.is_tabulation
    owners = {c: block.bidder for block in layout.blocks for c in block.columns if block.bidder}
    for column, name in ((c, name) for c, name in owners.items() if _is_binding(name)):
        _doubt_remark(draft, layout.place(None, column), name, _without_bidder(draft, name))
    titles = _titles(draft)
    notes = [row for row in layout.rows_with("note") if key_of(layout.label(row)) not in tested]
    for row in (*titles, *notes):
        is_note = is_pivoted and row not in titles
        for column, text in ((c, text) for c, text in enumerate(row.cells) if _is_binding(text)):
            listed = (cell for c in layout.roles.get("bidder", ()) for cell in draft.sample(c))
            bidders = dict.fromkeys(map(tidy, (*owners.values(), *listed)))
            names = [name for name in bidders if mentions(text, name)]
            names = names or ([owners[column]] if column in owners else [])
            if names or is_note:
                remedies = [_without_bidder(draft, name) for name in names]
                place = layout.place(row, column if column in owners else None)
                _doubt_remark(draft, place, text, *remedies, refuses=is_note and bool(names))


def _is_binding(text: str) -> bool:
    return bool(words.WITHDRAWN.search(key := key_of(text)) or words.CONDITION.search(key))


def _without_bidder(draft: Draft, name: str) -> Remedy:
    when = "if a bidder's prices do not count"
    if draft.table.is_tabulation:
        return Remedy("columns", "ignore", name, when)
    heading = draft.table.columns.get("bidder", ("",))[0]
    return Remedy("only", f"{as_name(heading)} <> {name}", when=when)


def _doubt_remark(
    draft: Draft, place: str, text: str, *remedies: Remedy, refuses: bool = True
) -> None:
    about, cause = f"remark {tidy(text)[:100]}", f"{quote(tidy(text))} is not acted on"
    draft.doubt(about, place, cause, *remedies, refuses=refuses)


def _doubt_title_against_basis(draft: Draft) -> None:
    """Under bare names only a title says what prices are for, and next year's may differ."""
    table = draft.table
    if not table.bidders or table.block or table.per == "lot" or draft.hints.prices:
        return
    for row in draft.layout.titles:
        text = key_of(" ".join(row.cells))[:1000]
        if [basis for basis, says in words.PRICES_ARE_FOR.items() if says.search(text)] == ["lot"]:
            cause = f"this speaks of whole lots, but the prices are read as per {table.per}"
            remedy = Remedy("per", "lot", when="if they are for whole lots")
            draft.doubt("prices", draft.layout.place(row), cause, remedy)


def doubt_unlike_prices(drafts: Sequence[Draft]) -> None:
    """Prices cannot be compared if they are said to be in two currencies, or with and without tax.

    A bidder says so in its headings or, if it has a sheet to itself, in that sheet's titles.
    """
    first: dict[str, tuple[set[str], str]] = {}
    for draft in drafts:
        layout = draft.layout
        notes = [(place, " ".join(row.cells)) for row, place in notes_of(draft) if drafts[1:]]
        priced = (column for block in layout.blocks for column in layout.price_columns(block))
        for place, text in (
            *notes,
            *((layout.place(None, c), layout.sheet.header[c]) for c in priced),
        ):
            for kind, meanings, written in _qualifiers(text[:1000]):
                known, other = first.setdefault(kind, (meanings, written))
                if known.isdisjoint(meanings):
                    cause = f"this says {quote(written)}, and other prices {quote(other)}, "
                    draft.doubt(kind, place, cause + "but all are compared as they stand")


def _qualifiers(text: str) -> Iterator[tuple[str, set[str], str]]:
    """What a text says of its prices' currency and tax: the kind, its meanings and its words."""
    signs = [sign for sign in re.findall(r"\b[A-Z]{3}\b|[$€£¥]", text) if is_currency(sign)]
    if signs:
        yield "currencies", set.union(*map(currencies_of, signs)), signs[0]
    if found := words.TAX_BASIS.search(text):
        yield "tax", {"with" if found["with"] else "without"}, found[0]


def doubt_side(draft: Draft) -> None:
    """The dearest bids never win a tender by default."""
    layout, place = draft.layout, draft.layout.place(None)
    if draft.hints.side:
        return
    if draft.table.is_tabulation or max(layout.roles.get("bidder", [0])) >= layout.width:
        kind = (
            "a table with a price in each cell"
            if draft.table.is_tabulation
            else "one bidder's prices"
        )
        is_narrow = draft.table.is_tabulation and 1 in (len(layout.blocks), len(layout.bid_rows))
        as_a_list = [Remedy("columns", "price", when="if one column has all the prices")]
        draft.doubt(
            "side", place, f"this is {kind}", *SIDES, *as_a_list if is_narrow else (), refuses=True
        )
        return
    heading = {role: layout.headings[columns[0]] for role, columns in layout.roles.items()}
    heading["supply"] = " ".join(
        [
            draft.goods.supply_heading,
            *map(layout.label, () if draft.goods.closed else layout.rows_with("supply")),
        ]
    ).strip()
    said = {
        role: plain(heading.get(role, ""))
        for role in ("price", "rate", "bidder", "supply", "goods")
    }
    found = [
        role for role in said if role != "goods" and not words.BUYERS.isdisjoint(said[role].split())
    ]
    if not found:
        return
    needed = ("price", "goods" if "goods" in heading else "bidder")
    is_a_sales = all(said[role] in words.BID_COLUMNS[role] for role in needed)
    is_of_land = not words.SELLERS.isdisjoint(said["goods"].split())
    cause = f"{quote(heading[found[0]])} suggests buying"
    refuses = "price" in found or "supply" in found or not (is_of_land or is_a_sales)
    cause = cause if refuses else f"this is read as a sale, though {cause}"
    draft.doubt("side", place, cause, *SIDES, refuses=refuses)
