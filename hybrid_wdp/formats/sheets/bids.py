"""The rows of a sheet as bids."""

import contextlib
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from itertools import chain
from typing import TypeVar

from hybrid_wdp.formats.sheets import headings
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.layout import WHERE_RESERVES_GO, Layout
from hybrid_wdp.formats.sheets.numbers import Numbers
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Unreadable, readable, tidy
from hybrid_wdp.model import money
from hybrid_wdp.model.bid import as_units
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import TableBuilder

Value = TypeVar("Value")

_HINTS_AT_TOTAL = re.compile(rf"\b(?:{'|'.join(headings.TOTALS)})\b")


class BidReader:
    def __init__(
        self, layout: Layout, goods: Goods, numbers: Numbers, complaints: Complaints
    ) -> None:
        self._layout, self._goods, self._numbers = layout, goods, numbers
        self._complaints = complaints
        self.builder = TableBuilder({}, lists_all_goods=False)
        #: The row of each bid.
        self.rows: list[int] = []
        self._counts: dict[str, int] = {}
        self._bidders: dict[str, str] = {}
        self._groups: dict[tuple[str | None, str], str] = {}
        self._respelled: set[str] = set()
        #: The sums of the prices so far, and since the last totals row.
        self._total = self._subtotal = Decimal(0)
        #: In a grid, the sums of the units so far.
        self._wanted: Counter[int] = Counter()
        header = layout.header.cells
        self._prices_each = headings.is_price_for_each(header[layout.roles["price"]])
        self._unnamed = [column for column, heading in enumerate(header) if not heading.strip()]

    def read(self, row: Row) -> None:
        if self._is_no_bid(row):
            return
        errors = len(self._complaints.errors)
        self._check_stray_cells(row)
        self._check_label(row)
        price = self._cell(row, "price", self._numbers.amount)
        self._cell(row, "currency", self._numbers.note_currency)
        bundle = self._listed(row) if self._layout.is_list else self._ticked(row)
        if self._prices_each and sum(bundle.values()) > 1:
            self._prices_each = False
            cause = "this is for each unit, but a price must be for the whole bid"
            self._complain(row, "price", f'{cause}; give that, under the heading "price"')
        id = self._cell(row, "id", readable) or None
        bidder = self._bidder(row)
        group = self._cell(row, "group", readable) or None
        if group is not None:
            group = self._groups.setdefault((bidder, group.casefold()), group)
            if bidder is None:
                self._complain(row, "group", f"the group {quote(group)} needs a bidder")
        if price is None:
            return
        self._total = money.EXACT.add(self._total, price)
        self._subtotal = money.EXACT.add(self._subtotal, price)
        if len(self._complaints.errors) > errors:
            return
        try:
            self.builder.add_numbered(
                list(bundle), price, units=bundle.values(), id=id, bidder=bidder, group=group
            )
            self.rows.append(row.number)
            if mark := self._layout.sheet.marks.get(row.number):
                cause = f"this row is {mark}, but counts as a bid; delete it if it is withdrawn"
                self._complaints.warn(self._layout.sheet.place(row.number), cause)
        except InputError as error:
            self._complain(row, "id", error)

    def _cell(self, row: Row, role: str, read: Callable[[str], Value]) -> Value | None:
        if role not in self._layout.roles:
            return None
        try:
            return read(row.cells[self._layout.roles[role]])
        except InputError as error:
            self._complain(row, role, error)
            return None

    def _text(self, row: Row, role: str) -> str:
        return row.cells[self._layout.roles[role]].strip() if role in self._layout.roles else ""

    def _complain(self, row: Row, role: str, cause: object) -> None:
        place = self._layout.sheet.place(row.number, self._layout.roles.get(role))
        self._complaints.error(place, cause)

    def _bidder(self, row: Row) -> str | None:
        place, name = self._layout.sheet.place, self._cell(row, "bidder", readable)
        if not name:
            if name is not None and self._bidders:
                self._complaints.warn(place(row.number), "the bid has no bidder, so it is its own")
            return None
        first = self._bidders.setdefault(name.casefold(), name)
        if name != first and name not in self._respelled:
            self._respelled.add(name)
            self._complaints.warn(place(row.number), f"{quote(name)} is taken to be {quote(first)}")
        return first

    def _listed(self, row: Row) -> dict[int, int]:
        def read(cell: str) -> dict[int, int]:
            bundle = self._goods.bundle(readable(cell) if isinstance(cell, Unreadable) else cell)
            if not any(bundle.values()):
                raise InputError("the bid names no goods")
            return {
                good: as_units(n, "quantity", self._goods.names[good])
                for good, n in bundle.items()
                if n
            }

        bundle = self._cell(row, "goods", read) or {}
        if bundle and self._text(row, "quantity"):
            units = self._cell(row, "quantity", self._numbers.count)
            if units is not None and units != 1:
                if units == 0 or list(bundle.values()) != [1]:
                    cause = 'a quantity is 1 or more of one good; for several, write "A x2, B x3"'
                    self._complain(row, "quantity", cause)
                return dict.fromkeys(bundle, units)
        return bundle

    def _ticked(self, row: Row) -> dict[int, int]:
        cells, counts, bundle = row.cells, self._counts, {}
        filled = [column for column in self._layout.grid if cells[column]]
        for column in filled:
            try:
                if (cell := cells[column]) not in counts:
                    counts[cell] = self._numbers.count(cell)
                if counts[cell]:
                    bundle[self._layout.grid[column]] = counts[cell]
            except InputError as error:
                self._complaints.error(self._layout.sheet.place(row.number, column), error)
        self._wanted.update(bundle)
        # Zeros under every good are a bid for nothing, which MechLib's files have.
        if not bundle and self._layout.grid and not self._names_goods(row):
            self._complaints.error(self._layout.sheet.place(row.number), "the bid names no goods")
        return bundle

    def _names_goods(self, row: Row) -> bool:
        return bool(self._text(row, "goods")) or any(
            row.cells[c].strip() for c in chain(self._layout.grid, self._layout.doubtful)
        )

    def _check_label(self, row: Row) -> None:
        for role in ("bidder", "id"):
            if self._text(row, role).casefold().rstrip(":") in headings.RESERVE:
                cause = f"a reserve is no bid: {WHERE_RESERVES_GO}"
                self._complain(row, role, f"{cause}; if it is a bid, give it a longer name")

    def _check_stray_cells(self, row: Row) -> None:
        for column in (*self._unnamed, *range(len(self._layout.header.cells), len(row.cells))):
            if text := tidy(row.cells[column]):
                hint = (
                    "; does a cell with a comma lack its quotes?"
                    * self._layout.sheet.comma_separated
                )
                place = self._layout.sheet.place(row.number, column)
                self._complaints.error(place, f"{quote(text)} is under no heading{hint}")

    def _is_no_bid(self, row: Row) -> bool:
        """Whether a row is a totals row or a note, or might be one and has been complained of."""
        label = next(cell for cell in row.cells if cell.strip())
        names = f"{label} {self._text(row, 'bidder')} {self._text(row, 'goods')}"
        hinted, has_goods = _HINTS_AT_TOTAL.search(names.lower()), self._names_goods(row)
        nameless = not self._text(row, "bidder") and not self._text(row, "id")
        if has_goods and not hinted and (not nameless or self._layout.is_list):
            return False
        place, price = self._layout.sheet.place(row.number), None
        with contextlib.suppress(InputError):
            price = self._numbers.amount(row.cells[self._layout.roles["price"]])
        adds_up = len(self.rows) > 1 - bool(hinted) and price in (self._total, self._subtotal)
        labelled = any(
            headings.plain(text) in headings.TOTALS
            for text in (label, self._text(row, "bidder"), self._text(row, "goods"))
        )
        if hinted and (adds_up or not has_goods or not self._text(row, "price")):
            self._subtotal = Decimal(0)
            if has_goods and adds_up and not self._sums_the_grid(row):
                self._doubt_total(place, labelled=labelled)
        elif labelled and (
            not self._layout.is_list or self._text(row, "goods")[:1].isdigit() or nameless
        ):
            self._complaints.error(
                place,
                "this looks like a totals row, but its price is not the sum of those above; "
                "delete it, or if it is a bid, give the bidder a longer name",
            )
        elif nameless and adds_up and (not has_goods or self._bidders or self._sums_the_grid(row)):
            self._complaints.warn(place, "this is taken for a totals row, not a bid")
        elif not has_goods and not self._text(row, "price"):
            self._complaints.warn(
                place, f"{quote(tidy(label))} has no price and no goods, so is no bid"
            )
        else:
            return False
        return True

    def _doubt_total(self, place: str, *, labelled: bool) -> None:
        if labelled:
            self._complaints.warn(place, "this is taken for a totals row, not a bid")
        else:
            self._complaints.error(
                place,
                "this could be a bid or a totals row, as its price is the sum of those above; "
                "delete it, or if it is a bid, move it to the top",
            )

    def _sums_the_grid(self, row: Row) -> bool:
        """A price that adds up may be chance, but hardly if the units do too."""
        return not self._layout.is_list and all(
            (row.cells[column].strip() or "0") == str(self._wanted[good])
            for column, good in self._layout.grid.items()
        )
