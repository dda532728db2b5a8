"""The cells of a tabulation as bids. Each lot is awarded whole."""

import dataclasses
import re
from decimal import Decimal
from functools import cached_property

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.sheets import headings, measures
from hybrid_wdp.formats.sheets.account import Account, Column, Entry
from hybrid_wdp.formats.sheets.bundles.packages import enter_lots
from hybrid_wdp.formats.sheets.goods import Detail, Goods
from hybrid_wdp.formats.sheets.listing import Listing
from hybrid_wdp.formats.sheets.measures import EACH, Per
from hybrid_wdp.formats.sheets.notes import check_one_bid_each
from hybrid_wdp.formats.sheets.numbers import Numbers, is_amount
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Table, Unreadable, key_of, tidy
from hybrid_wdp.formats.sheets.tabulation import words
from hybrid_wdp.formats.sheets.tabulation.basis import basis_shown
from hybrid_wdp.formats.sheets.tabulation.columns import Columns, Offers
from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable, TableBuilder

_TOTAL = re.compile(rf"\b(?:{'|'.join(headings.TOTALS)})\b")
_TERMS = re.compile(r"\b(?:discounts?|rebates?|fixed costs?|preference|adjustments?)\b")
_SUMMARIES = frozenset(
    (
        *headings.REMARKS,
        *words.FIGURES,
        "rank",
        "ranking",
        "vat",
        "tax",
        "gst",
        "bid bond",
        "status",
    )
)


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
        heading=" ".join(bids.sheet.header),
    )
    if listing:
        listing.read(goods, numbers, complaints)
    if not columns.bidders:
        complaints.error(bids.sheet.place(bids.header.number), "no heading here names a bidder")
    complaints.raise_any()
    reader = _Reader(columns, goods, numbers, options.prices, complaints)
    account = reader.read()
    numbers.warn_of_any_guess(bids.sheet.file, complaints)
    goods.decimal = goods.decimal or numbers.mark
    table = goods.given_to(reader.builder.table(), numbers.currency)
    table = table.with_one_group_each() if options.xor else table
    titles = dataclasses.replace(bids.sheet, turned=())
    check_one_bid_each(titles, columns.titles, table, complaints)
    check_one_bid_each(bids.sheet, reader.notes, table, complaints)
    complaints.raise_any()
    return table, account


def _are_words(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not words.is_no_bid(cell)]
    return len(filled) > 1 and not any(isinstance(c, Unreadable) or is_amount(c) for c in filled)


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
        self._given_basis, self._complaints = basis, complaints
        self._place = columns.sheet.place
        self.builder = TableBuilder({}, lists_all_goods=False)
        self.notes: list[Row] = []
        self._entries: list[Entry] = []
        self._totals: list[Row] = []
        self._lots = [row for row in columns.rows if self._is_lot(row)]
        self._bundles: dict[int, dict[int, int]] = {}

    def read(self) -> Account:
        corner = self._columns.corner
        names = {number: cells[corner] for number, cells in self._lots}
        self._bundles, doubts = enter_lots(names, self._goods, self._columns.header.cells[corner])
        for number, doubt in doubts.items():
            self._complaints.error(self._place(number, corner), doubt)
        self._lots = [row for row in self._lots if row.number in self._bundles]
        self._describe_goods()
        for offers in self._columns.bidders.values():
            for row in self._lots:
                self._read_offer(offers, row)
        for row in self._lots:
            if mark := self._columns.sheet.marks.get(row.number):
                cause = f"this row is {mark}, but counts as a lot; delete it if it is withdrawn"
                self._complaints.warn(self._place(row.number), cause)
        return Account(self._columns.sheet, self._roles(), self._entries)

    def _is_lot(self, row: Row) -> bool:
        """Sort out totals, summaries and notes. `Total station` is a lot, as `Total` is not."""
        columns, name = self._columns, row.cells[self._columns.corner]
        first = min(
            (c for own in columns.bidders.values() for c in own.columns.values()), default=0
        )
        label = name.strip() or " ".join(row.cells[:first])
        cells = [row.cells[c] for own in columns.bidders.values() for c in own.columns.values()]
        word = headings.plain(label)
        if key_of(name) in columns.ignored:
            return False
        if _TOTAL.search(word) and (words.is_about_lots(label) or not name.strip()):
            self._totals.append(row)
        elif _TERMS.search(word) and not all(map(words.is_no_bid, cells)):
            cause = f"{quote(tidy(label))} is no lot; give it in a sheet of discounts or of bidders"
            self._complaints.error(self._place(row.number), f"{cause}, and delete it here")
        elif word in _SUMMARIES or (
            word.partition(" ")[0] in _SUMMARIES and words.is_about_lots(label)
        ):
            self.notes.append(row)
        elif columns.sheet.turned and name not in self._goods and _are_words(cells):
            return False  # Such as each bidder's town.
        elif not any(cell.strip() for cell in cells) and self._looks_like_a_lot(row):
            if name not in self._goods:
                cause = f"{quote(tidy(label))} is taken for a lot that nobody bid for"
                self._complaints.warn(self._place(row.number), cause)
            return True
        elif not any(cell.strip() for cell in cells):
            self.notes.append(row)
            self._complaints.warn(
                self._place(row.number), f"{quote(tidy(label))} is taken for a note"
            )
        else:
            return True
        return False

    def _looks_like_a_lot(self, row: Row) -> bool:
        """A row with no prices is a lot nobody bid for, or else a heading or a sentence."""
        name = tidy(row.cells[self._columns.corner])
        described = sum(bool(cell.strip()) for cell in row.cells) > 1
        short = (
            len(name.split()) <= 3
            and not name.endswith(":")
            and not (name.isupper() and len(name) > 6)
        )
        return bool(name) and (
            name in self._goods or described or (short and not self._goods.closed)
        )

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
                    whole, _ = self._extended(
                        reserve, row, None, measures.per_in(columns.header.cells[column])
                    )
                    if goods.supply[good] != 1 or goods.reserves[good]:
                        raise InputError("give this reserve in the list of lots alone")
                    goods.give_reserve(good, whole)
            except InputError as error:
                self._complaints.error(self._place(row.number, column), error)

    def _read_offer(self, offers: Offers, row: Row) -> None:
        prices: dict[int, tuple[Decimal, str | None]] = {}
        for basis, column in offers.columns.items():
            cell = row.cells[column]
            try:
                if not isinstance(cell, Unreadable) and words.is_no_bid(cell):
                    continue
                amount, per = self._numbers.rate(cell)
                if amount:
                    own = per or (offers.per if basis == "unit" else None)
                    prices[column] = self._extended(amount, row, basis, own)
                elif len(offers.columns) == 1 or basis == "unit":
                    self._complaints.warn(self._place(row.number, column), "0 is taken for no bid")
            except InputError as error:
                self._complaints.error(self._place(row.number, column), error)
        if not prices:
            return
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

    def _extended(
        self, amount: Decimal, row: Row, basis: str | None, per: Per | None
    ) -> tuple[Decimal, str | None]:
        """The price of the whole lot, and the sum that gave it."""
        per = per or (self._per_of_the_title if basis is None else None)
        if per and per != EACH:
            size = self._size(row, per)
        elif basis == "lot" or (basis is None and not per and self._basis == "lot"):
            return amount, None
        elif (size := self._quantity(row)) is None:  # type: ignore[assignment]
            raise InputError("this is for one unit, but the lot has no quantity")
        whole = money.as_price(money.EXACT.multiply(measures.divided(amount, per or EACH), size))
        return whole, f"{money.spell(amount)} x {money.spell(size)}" if size != 1 else None

    def _size(self, row: Row, per: Per) -> Decimal:
        goods = self._bundles[row.number]
        sizes = [self._goods.size(good, per, self._numbers) for good in goods]
        if None in sizes:
            raise InputError(
                f"this is a price per {per}, but nothing says how many the lot has; add a column "
                f"{quote(per.unit)}, or name the one that has them with --column measure=HEADING"
            )
        supply = self._goods.supply
        return money.total(
            money.EXACT.multiply(size or 0, supply[g]) for size, g in zip(sizes, goods, strict=True)
        )

    def _quantity(self, row: Row) -> Decimal | None:
        """How many units a lot is, by its row or by the list of lots."""
        bundle, roles = self._bundles[row.number], self._columns.roles
        if "quantity" in roles:
            cell = row.cells[roles["quantity"]]
            if key_of(cell) in ("ls", "l.s.", "lump sum", "sum", "item"):
                return Decimal(1)
            return self._numbers.measure(cell, None) if cell.strip() else None
        units = [self._goods.supply[good] for good in bundle]
        return Decimal(units[0]) if len(units) == 1 else Decimal(1) if max(units) == 1 else None

    @cached_property
    def _per_of_the_title(self) -> Per | None:
        for row in (*self._columns.titles, *self.notes) if self._given_basis is None else ():
            per = measures.per_in(text := " ".join(row.cells))
            if per and per.unit in measures.UNITS and not re.search(r"[0-9] ?(?:/|per )", text):
                return per
        return None

    @cached_property
    def _basis(self) -> str:
        if self._given_basis:
            return self._given_basis
        roles = self._columns.roles
        cells = [row.cells[roles["quantity"]] for row in self._lots] if "quantity" in roles else []
        counted = any(is_amount(cell.split(" ")[0]) and cell.strip() != "1" for cell in cells)
        if not counted and max(self._goods.supply, default=1) <= 1:
            return "lot"
        singles = [row for row in self._lots if len(self._bundles[row.number]) == 1]
        shown = basis_shown(self._columns, singles, self._totals, self._quantity, self._numbers)
        if shown is None:
            self._complaints.error(
                self._place(self._columns.header.number),
                "the lots have quantities, and neither a heading nor the totals show whether each "
                "price is for one unit or for the whole lot; give --prices unit or --prices lot",
            )
        return shown or "lot"

    def _roles(self) -> list[Column]:
        columns = self._columns
        roles = {c: "bidder" for own in columns.bidders.values() for c in own.columns.values()}
        roles |= {column: role for role, column in columns.roles.items()}
        return Column.of("bids", columns.sheet.header, roles)
