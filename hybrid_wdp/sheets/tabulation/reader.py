"""The cells of a tabulation as bids. Each lot is awarded whole."""

import dataclasses
import re
from decimal import Decimal

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.table import BidTable, TableBuilder
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.account import Account, Column, Entry
from hybrid_wdp.sheets.bundles.packages import enter_lots
from hybrid_wdp.sheets.goods import Detail, Goods
from hybrid_wdp.sheets.listing import Listing
from hybrid_wdp.sheets.notes import check_one_bid_each
from hybrid_wdp.sheets.numbers import Numbers, is_currency, rough_value
from hybrid_wdp.sheets.sheet import Complaints, Row, Table, Unreadable, tidy
from hybrid_wdp.sheets.tabulation import doubts, words
from hybrid_wdp.sheets.tabulation.columns import Columns, Offers
from hybrid_wdp.sheets.tabulation.extension import Extension
from hybrid_wdp.sheets.tabulation.rows import Rows


def read_tabulation(
    bids: Table,
    listing: Listing | None,
    goods: Goods,
    bidders: list[str],
    options: ReadOptions,
    complaints: Complaints,
) -> tuple[BidTable, Account]:
    columns = Columns(bids, options.naming, bidders, complaints)
    priced = [column for own in columns.bidders.values() for column in own.columns.values()]
    amounts = [cells[column] for _, cells in columns.rows for column in priced]
    numbers = Numbers(
        [*amounts, *(listing.amounts() if listing else ())],
        given=options.decimal,
        comma_separated=bids.sheet.comma_separated,
        heading=" ".join(bids.sheet.header[column] for column in priced),
    )
    if listing:
        listing.read(goods, numbers, complaints)
    if not columns.bidders:
        complaints.error(bids.sheet.place(bids.header.number), "no heading here names a bidder")
    complaints.raise_any()
    for column in priced:
        try:
            _check_heading(bids.sheet.header[column], numbers)
        except InputError as error:
            complaints.error(bids.sheet.place(bids.header.number, column), error)
    reader = _Reader(columns, goods, numbers, options.prices, complaints)
    account = reader.read()
    numbers.warn_of_any_guess(bids.sheet.file, complaints)
    goods.decimal = goods.decimal or numbers.mark
    table = goods.given_to(reader.builder.table(), numbers.currency)
    table = table.with_one_group_each() if options.xor else table
    titles = dataclasses.replace(bids.sheet, turned=())
    check_one_bid_each(titles, columns.titles, table, complaints)
    check_one_bid_each(bids.sheet, reader.rows.notes, table, complaints)
    complaints.raise_any()
    return table, account


def _check_heading(heading: str, numbers: Numbers) -> None:
    """All bidders' prices must be in one currency, and all in full or all in thousands."""
    for aside in re.findall(r"\(([^()]{1,4})\)", heading):
        numbers.note_currency(aside * is_currency(aside))
    if measures.scale_in(heading) != numbers.scale:
        raise InputError("give all prices alike: in full, or in thousands")


class _Reader:
    def __init__(
        self,
        columns: Columns,
        goods: Goods,
        numbers: Numbers,
        basis: str | None,
        complaints: Complaints,
    ) -> None:
        self._columns, self._goods, self._numbers = columns, goods, numbers
        self._complaints, self._place = complaints, columns.sheet.place
        self.builder = TableBuilder({}, lists_all_goods=False)
        self._entries: list[Entry] = []
        self.rows = rows = Rows(columns, goods, complaints)
        names = {number: cells[columns.corner] for number, cells in rows.lots}
        self._bundles, unclear = enter_lots(names, goods, columns.header.cells[columns.corner])
        for number, doubt in unclear.items():
            complaints.error(self._place(number, columns.corner), doubt)
        self._lots = rows.lots = [row for row in rows.lots if row.number in self._bundles]
        self._extension = Extension(columns, rows, self._bundles, goods, numbers, basis, complaints)

    def read(self) -> Account:
        columns, lots, bundles = self._columns, self._lots, self._bundles
        self._describe_goods()
        packages = doubts.described_packages(columns, lots, bundles, self._goods)
        for place, cause in dict([*doubts.remarks(columns, self.rows), *packages]).items():
            self._complaints.error(place, cause)
        if self._extension.takes_prices_as_given and doubts.may_be_per_area(columns, lots, bundles):
            self._complaints.error(
                self._place(columns.header.number),
                "a package is priced below one of its own lots; if the prices are per acre, say "
                "so in a title, or if not, give --prices lot",
            )
        for offers in self._columns.bidders.values():
            read = {row.number: self._read_offer(offers, row) for row in self._lots}
            self._check_total(offers, read)
        for row in self._lots:
            if mark := self._columns.sheet.marks.get(row.number):
                cause = f"this row is {mark}, but counts as a lot; delete it if it is withdrawn"
                self._complaints.warn(self._place(row.number), cause)
        return Account(self._columns.sheet, self._roles(), self._entries)

    def _describe_goods(self) -> None:
        columns, goods = self._columns, self._goods
        singles = {
            next(iter(bundle)): row
            for row in self._lots
            if len(bundle := self._bundles[row.number]) == 1
        }
        for column in (
            *columns.further,
            *(c for r, c in columns.roles.items() if r in ("quantity", "measure")),
        ):
            cells = {good: row.cells[column] for good, row in singles.items()}
            goods.details.append(Detail(columns.header.cells[column], cells))
            if column == columns.roles.get("measure"):
                goods.measure = goods.details[-1]
        for good, row in singles.items() if "reserve" in columns.roles else ():
            column = columns.roles["reserve"]
            try:
                if not words.is_no_bid(cell := row.cells[column]):
                    reserve = self._numbers.amount(cell)
                    whole, _ = self._extension.extended(
                        reserve, row, None, measures.per_in(columns.header.cells[column])
                    )
                    if goods.supply[good] != 1 or goods.reserves[good]:
                        raise InputError("give this reserve in the list of lots alone")
                    goods.give_reserve(good, whole)
            except InputError as error:
                self._complaints.error(self._place(row.number, column), error)

    def _read_offer(self, offers: Offers, row: Row) -> Decimal:
        """Enter a bidder's bid on one lot, if it has one, and return its price or 0."""
        prices: dict[int, tuple[Decimal, str | None]] = {}
        for basis, column in offers.columns.items():
            cell = row.cells[column]
            try:
                if not isinstance(cell, Unreadable) and words.is_no_bid(cell):
                    continue
                amount, per = self._numbers.rate(cell)
                if amount:
                    own = per or (offers.per if basis == "unit" else None)
                    prices[column] = self._extension.extended(amount, row, basis, own)
                elif len(offers.columns) == 1 or basis == "unit":
                    self._complaints.warn(self._place(row.number, column), "0 is taken for no bid")
            except InputError as error:
                self._complaints.error(self._place(row.number, column), error)
        if not prices:
            return Decimal(0)
        column = (
            offers.columns.get("lot", -1) if offers.columns.get("lot") in prices else min(prices)
        )
        price, working = prices[column]
        if any(abs(other - price) >= 1 for other, _ in prices.values()):
            cause = "this is not the unit price times the quantity; mend one of them"
            self._complaints.error(self._place(row.number, column), cause)
        bundle, lot = self._bundles[row.number], tidy(row.cells[self._columns.corner])
        try:
            units = [max(self._goods.supply[good], 1) for good in bundle]
            self.builder.add_numbered(
                list(bundle), price, units=units, id=f"{offers.name}/{lot}", bidder=offers.name
            )
            self._entries.append(Entry(row.number, column, lot, working))
        except InputError as error:
            self._complaints.error(self._place(row.number, column), error)
        return price

    def _check_total(self, offers: Offers, prices: dict[int, Decimal]) -> None:
        """A total below the sum of the lots may be an offer for all of them."""
        column = offers.columns.get("lot", offers.columns.get(None))
        if column is None or not (self.rows.totals and self._lots) or self._complaints.errors:
            return
        singles = money.total(p for row, p in prices.items() if len(self._bundles[row]) == 1)
        row = max(self.rows.totals, key=lambda total: rough_value(total.cells[column]))
        if row > self._lots[-1] and 0 < rough_value(row.cells[column]) < singles - 1:
            self._complaints.warn(
                self._place(row.number, column),
                f"this total is below the sum of the lots, {money.spell(singles)}, and is not "
                'read; if it is an offer for all of them, call its row "All lots"',
            )

    def _roles(self) -> list[Column]:
        columns = self._columns
        roles = {c: "bidder" for own in columns.bidders.values() for c in own.columns.values()}
        roles |= {column: role for role, column in columns.roles.items()}
        return Column.of("bids", columns.sheet.header, roles)
