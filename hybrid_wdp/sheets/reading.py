"""The pipeline: a mapping is proposed or given, the options edit it, and it is applied."""

from collections.abc import Iterator, Sequence

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.account import Account, Column
from hybrid_wdp.sheets.apply import places
from hybrid_wdp.sheets.apply.auction import SheetAuction, numbers_of
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.apply.listing import read_listing, set_reserves
from hybrid_wdp.sheets.apply.roles import columns_of, with_uses
from hybrid_wdp.sheets.apply.sums import SUM
from hybrid_wdp.sheets.complaints import MOST_COMPLAINTS, Complaint, Complaints, Remedy, complaint
from hybrid_wdp.sheets.edits import check_that_headings_exist, edited_by, settings_of
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.mapping import DoubtEntry, SheetMapping
from hybrid_wdp.sheets.numbers import is_figure
from hybrid_wdp.sheets.propose import proposal
from hybrid_wdp.sheets.propose.draft import Hints
from hybrid_wdp.sheets.sheet import Sheet, cell_at, key_of
from hybrid_wdp.sheets.trace import Trace


class SheetReading:
    """`files` has each file's sheets, `supplied` those of a list of goods, `bidders` any listed."""

    def __init__(
        self,
        files: Sequence[Sequence[Sheet]],
        supplied: Sequence[Sheet] | None,
        bidders: Sequence[str],
        options: ReadOptions,
        complaints: Complaints,
        trace: Trace,
    ) -> None:
        self._options, self._complaints, self._trace = options, complaints, trace
        hints = Hints(
            options.naming, options.side, options.prices, options.xor, bidders, bool(options.supply)
        )
        self._mapping = trace.mapping = mapping = self._mapping_for(files, supplied, hints)
        files, supplied, corrections = places.corrected(files, supplied, mapping.corrections)
        self._listed = places.list_layout(mapping.lots, supplied or files[0])
        headings = self._listed.headings if self._listed else ()
        self._layouts = list(places.bid_layouts(mapping.bids, files, headings))
        trace.columns = self._columns()
        check_that_headings_exist(self._layouts, self._listed, options.naming)
        refusing = (entry for entry in mapping.open_doubts() if entry.refuses)
        complaints.errors += map(self._worded, refusing)
        complaints.raise_any()
        unread = self._note_unread_sheets(files)
        self._auction = SheetAuction(self._layouts, self._listed, mapping, unread, complaints)
        self._auction.account.corrections = corrections
        self.table, self.goods = self._auction.table, self._auction.goods
        self._check_that_options_have_effect()
        if options.mapping:
            found = proposal.review(self._layouts, mapping, self.goods, hints)
            complaints.doubts += map(self._worded, found)

    def completed(self, table: BidTable) -> tuple[BidTable, Account, list[Complaint]]:
        """From the table with its further terms: the final one, its account and its doubts."""
        table = self._auction.completed(table)
        headings = (detail.heading for detail in self.goods.details if table.terms.tags)
        tags = [heading for heading in headings if words.plain(heading) in words.TAGS]
        # Figures that a rule, a formula or a test names are accounted for.
        measured = {rule.measure: measures.units_in(rule.measure) for rule in table.terms.rules}
        # Loads that a rule counts may yet have to multiply the rates.
        names = [name for name, said in measured.items() if set(said).isdisjoint(words.VOLUMES)]
        names += (name for layout in self._layouts for name in layout.names_used)
        used = {key_of(f"{kind} {name}") for name in names for kind in ("column", "row")}
        doubts = [doubt for doubt in self._open_doubts() if key_of(doubt.about or "") not in used]
        self._keep(doubts := doubts[:MOST_COMPLAINTS])
        if self._options.strict:
            self._complaints.errors += doubts
            self._complaints.raise_any()
        self._auction.account.columns = with_uses(self._trace.columns, table, tags)
        return table, self._auction.account, doubts

    def _mapping_for(
        self, files: Sequence[Sequence[Sheet]], supplied: Sequence[Sheet] | None, hints: Hints
    ) -> SheetMapping:
        options = self._options
        if options.mapping is None:
            chosen = options.sheets or options.index or None
            mapping = proposal.propose(files, supplied, settings_of(options), hints, chosen)
        else:
            mapping = options.mapping
            if supplied and not (mapping.lots and mapping.lots.files):
                mapping = proposal.with_list(mapping, supplied, hints)
            mapping = edited_by(options, mapping)
        for edit in options.edits:
            mapping = mapping.edited(edit)
        return mapping

    def _columns(self) -> list[Column]:
        columns = [column for layout in self._layouts for column in columns_of(layout, "bids")]
        columns += columns_of(self._listed, "goods") if self._listed else ()
        return list(dict.fromkeys(columns))

    def _note_unread_sheets(self, files: Sequence[Sequence[Sheet]]) -> list[str]:
        """A sheet with the headings of the bids is a doubt, unless the user chose among them."""
        layouts = (*self._layouts, *filter(None, [self._listed]))
        read = {(layout.sheet.file, layout.sheet.name) for layout in layouts}
        unread = [s for sheets in files for s in sheets if (s.file, s.name) not in read]
        # A header alone, as of a template's sheet that was left empty, says nothing.
        unread = [
            s for s in unread if s.rows[1:] or any(is_figure(c) for r in s.rows for c in r.cells)
        ]
        for sheet in unread:
            about, cause = f"sheet {sheet.name}", f"the sheet {quote(sheet.name)} is not read"
            has_bids = places.has_bids(sheet, self._layouts[0].table)
            if has_bids and (self._options.sheets or self._options.index):
                self._mapping = self._mapping.edited(Remedy("settled", about))
            kept = [entry for entry in self._mapping.doubts if entry.about == about]
            if all(entry.settled for entry in kept) and (kept or not has_bids):
                self._complaints.warn(sheet.file, cause)
            elif has_bids:
                names = (*(layout.sheet.name or "" for layout in self._layouts), sheet.name or "")
                remedy = Remedy("sheets", names, when="to read it too")
                self._complaints.doubt(about, sheet.file, f"{cause}, though it has bids", remedy)
        return [f"the sheet {quote(sheet.name)}" for sheet in unread]

    def _check_that_options_have_effect(self) -> None:
        options, layout, complaints = self._options, self._layouts[0], self._complaints
        if options.prices == "unit" and not self._auction.has_quantities:
            cause = "the prices are for one unit, but no column has the quantities"
            complaints.error(layout.place(None), cause, Remedy("columns", "quantity"))
        if options.more_rules and self.table.ids and not any(self.table.bidders):
            names = (layout.name_of(column) for column in layout.roles.get("note", ()))
            remedies = [Remedy("columns", "bidder", name, "if it has them") for name in names]
            cause = "there is a limit on bidders, but no column names them"
            complaints.error(
                layout.place(None), cause, *remedies[:5] or [Remedy("columns", "bidder")]
            )
        if options.naming.rows and not layout.table.is_tabulation:
            complaints.warn(layout.place(None), "the rows of a list are bids, whatever --rows says")
        complaints.raise_any()

    def _open_doubts(self) -> Iterator[Complaint]:
        """Those that the mapping keeps, and then the further ones that applying it has raised."""
        mapping = self._mapping
        doubts = {entry.about: self._worded(entry) for entry in mapping.open_doubts()}
        settled = {entry.about for entry in mapping.doubts} - doubts.keys()
        for doubt in self._complaints.doubts:
            about = str(doubt.about)
            if about not in settled:
                doubts.setdefault(about, doubt)
            elif about.startswith(SUM):
                self._complaints.warn(doubt.place, doubt.cause)
        return iter(doubts.values())

    def _keep(self, doubts: Sequence[Complaint]) -> None:
        """Write the open doubts into the mapping, so that a saved one has them all."""
        entries = (DoubtEntry(str(d.about), d.cause, d.remedies).at(d.place) for d in doubts)
        self._trace.mapping = self._mapping.with_doubts(entries)

    def _worded(self, entry: DoubtEntry) -> Complaint:
        return worded(entry, [*self._layouts, *filter(None, [self._listed])])


def worded(entry: DoubtEntry, layouts: Sequence[Layout]) -> Complaint:
    """A doubt of a mapping, with its place in the file at hand."""
    sheets = [layout.sheet for layout in layouts]
    named = [sheet for sheet in sheets if places.is_in(sheet, entry.file, entry.sheet)]
    named.sort(
        key=lambda sheet: not any(row.number == cell_at(entry.cell or "")[0] for row in sheet.rows)
    )
    sheet = (named or sheets)[0]
    place = sheet.file if entry.cell is None else sheet.place_in_file(*cell_at(entry.cell))
    return complaint(place, entry.cause or entry.about, *entry.remedies, about=entry.about)


def listed_goods(sheets: Sequence[Sheet], options: ReadOptions, complaints: Complaints) -> Goods:
    """The goods of a list that serves a file of another format."""
    mapping = proposal.with_list(settings_of(options), sheets, Hints(options.naming))
    for edit in (edit for edit in options.edits if edit.key == "settled"):
        mapping = mapping.edited(edit)
    listed = places.list_layout(mapping.lots, sheets)
    assert listed is not None
    for entry in mapping.open_doubts():
        (complaints.errors if entry.refuses else complaints.warnings).append(
            worded(entry, [listed])
        )
    goods, numbers = Goods(), numbers_of((), listed, mapping)
    set_reserves(read_listing(listed, goods, numbers, complaints), goods, numbers, {}, complaints)
    complaints.raise_any()
    return goods
