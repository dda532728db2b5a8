"""From the tables of a mapping to a table of bids."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable, TableBuilder
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.account import Account, Entry
from hybrid_wdp.sheets.apply import checks, listing, sums, units
from hybrid_wdp.sheets.apply.bidder_terms import BidderTerms
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.apply.listing import ReserveCell
from hybrid_wdp.sheets.apply.lots import Lots
from hybrid_wdp.sheets.apply.offers import Bidders, Offer, OfferReader
from hybrid_wdp.sheets.complaints import Complaints, Remedy
from hybrid_wdp.sheets.goods import Detail, Goods
from hybrid_wdp.sheets.mapping import SheetMapping
from hybrid_wdp.sheets.numbers import MARKS, Numbers, is_currency
from hybrid_wdp.sheets.sheet import Row, key_of, readable

if TYPE_CHECKING:
    from decimal import Decimal


class SheetAuction:
    """The bids of the `layouts`, on the goods that are `listed`, if any are.

    `unread` are the sheets that were passed over, and that could have held a supply.
    """

    def __init__(
        self,
        layouts: Sequence[Layout],
        listed: Layout | None,
        mapping: SheetMapping,
        unread: Sequence[str],
        complaints: Complaints,
    ) -> None:
        self._layouts, self._listed, self._mapping = layouts, listed, mapping
        self._complaints, self._numbers = complaints, numbers_of(layouts, listed, mapping)
        self.goods, self.account = Goods(), Account()
        #: The quantity of each whole lot that has one, and that counts as a single unit.
        self._quantities: dict[int, Decimal] = {}
        self._terms = BidderTerms(self._numbers)
        self._reserves: list[ReserveCell] = []
        self._offers: list[Offer] = []
        self.table = self._read()
        if not mapping.supply:
            units.check_supply(self.table, layouts[0], self.goods, mapping, unread, complaints)

    @property
    def has_quantities(self) -> bool:
        """Whether the sheets say how many units or the like any bid is for."""
        is_counted = any(
            "quantity" in offer.block.roles or (offer.price.size or 1) != 1
            for offer in self._offers
        )
        return is_counted or bool(self.goods.supply_heading)

    def completed(self, table: BidTable) -> BidTable:
        """The table, which by now has the terms of any further sheets, with the mapping's own."""
        table = self._terms.added_to(table)
        table = units.with_rules_on_quantities(table, self.goods, self._quantities)
        checks.check_terms(table, self._offers, self._quantities, self._complaints)
        for bid, cause in checks.hopeless_bids(table):
            self._complaints.warn(self.account.place_of(bid), cause)
        return table

    def _read(self) -> BidTable:
        goods, numbers, complaints = self.goods, self._numbers, self._complaints
        if self._listed:
            self._reserves = listing.read_listing(self._listed, goods, numbers, complaints)
        lots = Lots(self._layouts, self._mapping, goods, numbers)
        bidders = Bidders(self._mapping, complaints)
        for layout in self._layouts:
            checks.check_layout(layout, self._mapping, complaints)
            self._check_headings(layout)
            self._read_rows_of_grid(layout, lots)
            self._read_offers(
                layout, OfferReader(layout, lots, bidders, goods, numbers, complaints)
            )
        if not complaints.errors:
            units.settle_units(self._offers, goods, self._quantities, self._mapping, complaints)
        listing.set_reserves(self._reserves, goods, numbers, self._quantities, complaints)
        complaints.raise_any()
        table = goods.given_to(self._table(), numbers.currency)
        table = table.with_one_group_each() if self._mapping.xor else table
        complaints.raise_any()
        goods.decimal = goods.decimal or numbers.mark
        numbers.doubt_any_guess(self._layouts[0].sheet.file, complaints)
        lots.complain(complaints)
        checks.check_bids(self._layouts, self._offers, table, self._mapping, complaints)
        checks.check_reserves(self._reserves, self._offers, goods, complaints)
        return table

    def _check_headings(self, layout: Layout) -> None:
        """All bidders' prices must be in one currency, and all in full or all in thousands."""
        for column in _price_columns(layout):
            heading = layout.sheet.header[column]
            try:
                for aside in filter(is_currency, re.findall(r"\(([^()]{1,4})\)", heading)):
                    self._numbers.note_currency(aside if layout.table.is_tabulation else "")
                if measures.scale_in(heading) != self._numbers.scale:
                    raise InputError("give all prices alike: in full, or in thousands")
            except InputError as error:
                self._complaints.error(layout.place(None, column), error)

    def _read_rows_of_grid(self, layout: Layout, lots: Lots) -> None:
        """The supply, the reserves and the measures that stand under the goods' headings."""
        goods, singles = self.goods, {}
        for column in layout.roles.get("good", ()):
            try:
                if len(bundle := lots.of_column(layout, column)) == 1:
                    singles[column] = next(iter(bundle))
            except InputError as error:
                self._complaints.error("", error)
        for row in layout.rows_with("supply"):
            if goods.closed:
                self._complaints.warn(layout.place(row), "the list of goods replaces this row")
                continue
            goods.supply_heading = layout.label(row)
            for column, good in singles.items():
                try:
                    goods.supply[good] = self._numbers.count(row.cells[column])
                except InputError as error:
                    self._complaints.error(layout.place(row, column), error)
        for row in layout.rows_with("reserve"):
            for column in (c for c in layout.roles.get("good", ()) if row.cells[c].strip()):
                if column in singles:
                    self._reserves.append(ReserveCell(singles[column], layout, row, column))
                else:
                    cause = "a reserve belongs to one good, not to a bundle"
                    self._complaints.error(layout.place(row, column), cause)
        described = {
            key_of(label): Detail(label, {good: row.cells[c] for c, good in singles.items()})
            for row in (layout.rows_with("note") if singles else ())
            if (label := layout.label(row))
        }
        goods.details += described.values()
        for unit, name in layout.table.measures.items():
            if key_of(name) in (*described, key_of(goods.supply_heading)):
                goods.measures.setdefault(measures.basis_in(unit).unit, described.get(key_of(name)))

    def _read_offers(self, layout: Layout, reader: OfferReader) -> None:
        offers, complaints = list(reader.offers()), self._complaints
        self._offers += offers
        self.account.left_out += reader.left_out
        by_block = defaultdict(list)
        for offer in offers:
            sums.check_extension(offer, self.account.agreement, complaints)
            by_block[offer.block.bidder].append(offer)
        self._terms.read(layout, offers, complaints)
        if layout.whole_lots:
            self._describe_lots(layout, reader)
        for block in layout.blocks if layout.rows_with("total") and not complaints.errors else ():
            totals = sums.Totals(layout, block, by_block[block.bidder], self._numbers)
            totals.check(self.account.agreement, complaints)

    def _describe_lots(self, layout: Layout, reader: OfferReader) -> None:
        """The shared columns beside whole lots give their quantities, reserves and attributes."""
        rows: dict[int, Row] = reader.prices.rows_of_lots
        known = {detail.heading: detail for detail in self.goods.details}
        measured = {
            c: u for u, name in layout.table.measures.items() for c in layout.columns_named(name)
        }
        notes = layout.roles.get("note", ()) if layout.table.is_tabulation else ()
        for column in sorted({*notes, *layout.roles.get("quantity", ()), *measured}):
            if (heading := layout.headings[column]) and layout.columns_named(heading) == [column]:
                if heading not in known:
                    self.goods.details.append(known.setdefault(heading, Detail(heading, {})))
                for good, row in rows.items():
                    known[heading].cells.setdefault(good, row.cells[column])
        for column in layout.roles.get("reserve", ()):
            self._reserves += (ReserveCell(good, layout, row, column) for good, row in rows.items())
        for column, unit in measured.items() if "reserve" in layout.roles else ():
            detail = known.get(layout.headings[column])
            self.goods.measures.setdefault(measures.basis_in(unit).unit, detail)
        units.note_quantities(layout, reader.prices, self._quantities, self._complaints)

    def _table(self) -> BidTable:
        builder, entries = TableBuilder({}, lists_all_goods=False), []
        groups: dict[tuple[str | None, str], str] = {}
        for offer in self._offers:
            layout, row, roles = offer.layout, offer.row, offer.block.roles
            pivoted, column = layout.table.is_tabulation, None
            id = f"{offer.bidder}/{offer.written}" if pivoted else None
            try:
                group = offer.written if layout.table.tiers else ""
                if "group" in roles:
                    group = layout.read(row, column := roles["group"][0], readable) or group
                if group:
                    if offer.bidder is None:
                        raise InputError(f"the group {quote(group)} needs a bidder")
                    group = groups.setdefault((offer.bidder, group.casefold()), group)
                if "id" in roles:
                    id = layout.read(row, column := roles["id"][0], readable) or id
                builder.add_numbered(
                    list(offer.bundle),
                    offer.amount,
                    units=offer.bundle.values(),
                    id=id,
                    bidder=offer.bidder,
                    group=group or None,
                    divisible=offer.divisible,
                )
            except InputError as error:
                remedies = [] if column is None else [_leaving_out(layout, column)]
                self._complaints.error(layout.place(row, column), error, *remedies)
            written = offer.written if "goods" in roles else None
            column = offer.price.column if pivoted else None
            entries.append(Entry(layout.sheet, row.number, column, written, offer.price.working))
        self.account.bids = entries
        return builder.table()


def _leaving_out(layout: Layout, column: int) -> Remedy:
    return Remedy("columns", "ignore", layout.name_of(column), "to leave the column out")


def _price_columns(layout: Layout) -> list[int]:
    used = layout.formula.names if layout.formula else ()
    columns = (
        column
        for block in layout.blocks
        for column in (
            *block.roles.get("price", ()),
            *block.roles.get("rate", ()),
            *(block.fields[name] for name in used if name in block.fields),
        )
    )
    return list(dict.fromkeys(columns))


def numbers_of(layouts: Sequence[Layout], listed: Layout | None, mapping: SheetMapping) -> Numbers:
    """One reader of numbers for all the tables, so that they have one currency."""
    amounts = list(listing.amounts_in(listed)) if listed else []
    for layout in layouts:
        amounts += (cells[column] for column in _price_columns(layout) for _, cells in layout.rows)
        amounts += (cell for row in layout.rows_with("reserve") for cell in row.cells)
    return Numbers(
        amounts,
        given=mapping.decimal and MARKS[mapping.decimal],
        comma_separated=all(t.sheet.comma_separated for t in layouts or filter(None, [listed])),
        heading=" ".join(t.sheet.header[c] for t in layouts for c in _price_columns(t)[:20]),
    )
