"""The whole proposal: a mapping for each table of bids and for the list of goods."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets.apply.auction import numbers_of
from hybrid_wdp.sheets.apply.header import FILE, SHEET
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.apply.listing import read_listing
from hybrid_wdp.sheets.apply.places import Files
from hybrid_wdp.sheets.complaints import Complaints, Remedy
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.mapping import DoubtEntry, SheetMapping, TableMapping
from hybrid_wdp.sheets.propose import listing, lists, notes, tabulations
from hybrid_wdp.sheets.propose.basis import propose_basis
from hybrid_wdp.sheets.propose.bidders import judge_bidders
from hybrid_wdp.sheets.propose.choosing import Choice, choose
from hybrid_wdp.sheets.propose.draft import JOIN, Draft, Hints
from hybrid_wdp.sheets.propose.finding import Found
from hybrid_wdp.sheets.propose.list_rows import ListRows
from hybrid_wdp.sheets.propose.lot_rows import LotRows
from hybrid_wdp.sheets.propose.unused import doubt_unused
from hybrid_wdp.sheets.sheet import Sheet


def propose(
    files: Files,
    supplied: Sequence[Sheet] | None,
    settings: SheetMapping,
    hints: Hints,
    choice: Choice,
) -> SheetMapping:
    """`supplied` are the sheets of a list of goods, and `settings` a mapping with no tables."""
    chosen = [choose(sheets, hints, choice) for sheets in files]
    tables, rivals = ([found for pair in chosen for found in pair[side]] for side in (0, 1))
    found = None
    if len(tables) == 1 and (beside := listing.list_beside(tables[0], hints.naming)):
        area, found = beside
        tables = [tables[0]._replace(table=replace(tables[0].table, range=area))]
    if supplied:
        found = listing.required_list(supplied, hints.naming)
    elif found is None and len(files) == 1:
        others = [s for s in files[0] if all(s is not table.sheet for table in (*tables, *rivals))]
        found = listing.list_among(others, hints.naming)
        found = None if found and found.sheet.rows[-1] == found.header else found
    listed = found and _listing(found, settings, hints)
    source = FILE if len(files) > 1 else SHEET if len(tables) > 1 else None
    drafts = [_draft(table, listed, hints, source) for table in tables]
    _tell_lots_apart(drafts)
    if choice is None and drafts[0].table.columns.get("bidder") == (SHEET,):
        names = tuple(draft.sheet.name or "" for draft in drafts)
        cause = f"each of the sheets {', '.join(map(quote, names))} is taken for a supplier's"
        drafts[0].doubt("sheets", files[0][0].file, cause, Remedy("sheets", names, when="if it is"))
    for rival in rivals if choice is None else ():
        _doubt_rival(drafts[0], rival)
    lots = _located(listed, is_supplied=bool(supplied)) if listed else None
    mapping = replace(settings, bids=_merged(drafts, in_a_folder=len(files) > 1), lots=lots)
    for edit in (edit for draft in drafts for edit in draft.edits):
        mapping = mapping.edited(edit)
    notes.doubt_unlike_prices(drafts)
    entries = (entry for draft in (listed, *drafts) if draft for entry in draft.doubts.values())
    return mapping.with_doubts(entries)


def with_list(mapping: SheetMapping, sheets: Sequence[Sheet], hints: Hints) -> SheetMapping:
    """A mapping with a proposal for a list of goods of which it says nothing."""
    draft = listing.propose_listing(listing.required_list(sheets, hints.naming), hints)
    return replace(mapping, lots=_located(draft, is_supplied=True)).with_doubts(
        draft.doubts.values()
    )


def review(
    layouts: Sequence[Layout], mapping: SheetMapping, goods: Goods, hints: Hints
) -> list[DoubtEntry]:
    """The doubts about rows, bidders and remarks of which a user's mapping says nothing."""
    drafts = [Draft(layout, hints._replace(xor=mapping.xor), reviewing=True) for layout in layouts]
    for draft in drafts:
        draft.goods = goods if mapping.lots else Goods()
        draft.edits = [Remedy("bundles", parts, name) for name, parts in mapping.bundles.items()]
        if draft.table.is_tabulation:
            judge_bidders(draft)
            LotRows(draft).propose()
        else:
            ListRows(draft).propose()
        notes.doubt_remarks(draft)
    notes.doubt_unlike_prices(drafts)
    return [entry for draft in drafts for entry in draft.doubts.values()]


def _listing(found: Found, settings: SheetMapping, hints: Hints) -> Draft:
    draft = listing.propose_listing(found, hints)
    read_listing(draft.layout, draft.goods, numbers_of((), draft.layout, settings), Complaints())
    return draft


def _draft(found: Found, listed: Draft | None, hints: Hints, source: str | None) -> Draft:
    draft = Draft.of(found.sheet, found.table, hints)
    if listed:
        draft.listing, draft.goods = listed, listed.goods
    if found.table.is_tabulation:
        tabulations.propose_columns(draft)
        tabulations.propose_fields(draft)
        judge_bidders(draft)
        LotRows(draft).propose()
    else:
        lists.propose_columns(draft, source)
        columns = draft.table.columns
        if columns.get("bidder") == (source,) and hints.side == "buy" and "goods" in columns:
            is_counted = "least" in columns or (
                "quantity" in columns and draft.goods.supply_heading
            )
            draft.change(whole_lots=not is_counted)
        ListRows(draft).propose()
        if unpriced := draft.doubts.get("price"):  # All else depends on it.
            draft.doubts = {"price": unpriced}
            lists.leave_figures_open(draft)
            return draft
    if found.way != "known":
        draft.doubts = {} if found.way == "unknown" else draft.doubts
        cause = "the corner of this table does not say what its rows are"
        if found.way == "likely":
            cause += f", and its figures suggest {'bidders' if found.table.turned else 'lots'}"
        ways = (
            Remedy("turned", False, when="if they are lots"),
            Remedy("turned", True, when="if they are bidders"),
        )
        draft.doubt("rows", draft.layout.place(None), cause, *ways, refuses=found.way == "unknown")
    notes.doubt_side(draft)
    if found.way != "unknown":
        propose_basis(draft)
        notes.doubt_notes(draft)
        notes.doubt_remarks(draft)
        doubt_unused(draft)
    return draft


def _tell_lots_apart(drafts: list[Draft]) -> None:
    """Where a bidder has item 1 in two tabulations, each sheet numbers its own lots."""
    layouts = [draft.layout for draft in drafts if draft.table.is_tabulation and draft.sheet.name]
    cells = [
        (b.bidder, t.lot_name(r))
        for t in layouts[: len(layouts) if layouts[1:] else 0]
        for b in t.blocks
        for r in t.bid_rows
    ]
    if len(set(cells)) < len(cells) and len({layout.sheet.name for layout in layouts}) == len(
        drafts
    ):
        for draft in drafts:
            goods = (SHEET, *draft.table.columns.get("goods", ()))
            draft.change(columns=FrozenDict({**draft.table.columns, "goods": goods}), join=JOIN)


def _doubt_rival(draft: Draft, rival: Found) -> None:
    name, read = rival.sheet.name or "", draft.sheet.name or ""
    remedies = (
        Remedy("sheets", (name,), when="to read it instead"),
        Remedy("sheets", (read, name), when="to read both"),
        Remedy("sheets", (read,), when="to leave it out"),
    )
    cause = f"{quote(read)} is read, and the bids of the sheet {quote(name)} are not"
    draft.doubt(f"sheet {name}", draft.sheet.file, cause, *remedies)


def _located(draft: Draft, *, is_supplied: bool) -> TableMapping:
    sheet = draft.sheet
    files, sheets = (sheet.file,) if is_supplied else (), (sheet.name,) if sheet.name else ()
    return replace(draft.table, files=files, sheets=sheets)


def _merged(drafts: list[Draft], *, in_a_folder: bool) -> tuple[TableMapping, ...]:
    """Sheets or files that are laid out alike share one table of the mapping."""
    alike: dict[TableMapping, list[Sheet]] = {}
    for draft in drafts:
        alike.setdefault(draft.table, []).append(draft.sheet)
    tables = []
    for table, sheets in alike.items():
        names = tuple(dict.fromkeys(sheet.name for sheet in sheets if sheet.name))
        files = tuple(dict.fromkeys(PurePath(sheet.file).name for sheet in sheets))
        is_named = not in_a_folder or len(sheets) == len(names) * len(files)
        files = files if in_a_folder and len(alike) > 1 else ()
        tables.append(replace(table, files=files, sheets=names if is_named else ()))
    return tuple(tables)
