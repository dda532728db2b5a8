"""The rows of a sheet as bids."""

from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from hybrid_wdp.model.bid import MOST_UNITS, Divisible, as_divisible, as_units
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import TableBuilder
from hybrid_wdp.sheets import headings
from hybrid_wdp.sheets.account import Entry
from hybrid_wdp.sheets.bundles.reader import Bundle, Bundles
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.layout import WHERE_RESERVES_GO, Layout
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.prices import Prices
from hybrid_wdp.sheets.sheet import Complaints, Row, Unreadable, readable, tidy

Value = TypeVar("Value")

_RESERVE_LABELS = frozenset(headings.RESERVE)


class BidReader:
    def __init__(
        self,
        layout: Layout,
        goods: Goods,
        bundles: Bundles | None,
        numbers: Numbers,
        complaints: Complaints,
    ) -> None:
        self._layout, self._goods, self._numbers = layout, goods, numbers
        self._bundles, self._complaints = bundles, complaints
        self.prices = Prices(layout, goods, numbers)
        self.builder = TableBuilder({}, lists_all_goods=False)
        #: The row of each bid.
        self.rows: list[Row] = []
        self._counts: dict[str, int] = {}
        self._bidders: dict[str, str] = {}
        self._groups: dict[tuple[str | None, str], str] = {}
        self._respelled: set[str] = set()
        header = layout.header.cells
        unnamed = {column for column, heading in enumerate(header) if not heading.strip()}
        self._unnamed = sorted(unnamed - set(layout.roles.values()))

    def read(self, row: Row) -> None:
        errors = len(self._complaints.errors)
        self._check_stray_cells(row)
        self._check_label(row)
        self._cell(row, "currency", self._numbers.note_currency)
        bundle = self._listed(row, self._bundles) if self._bundles else self._ticked(row)
        price, divisible = self._price(row, bundle)
        id = self._cell(row, "id", readable) or None
        bidder = self._bidder(row)
        group = self._cell(row, "group", readable) or None
        if group is not None:
            group = self._groups.setdefault((bidder, group.casefold()), group)
            if bidder is None:
                self._complain(row, "group", f"the group {quote(group)} needs a bidder")
        if price is None or len(self._complaints.errors) > errors:
            return
        try:
            self.builder.add_numbered(
                list(bundle),
                price,
                units=bundle.values(),
                id=id,
                bidder=bidder,
                group=group,
                divisible=divisible,
            )
            self.rows.append(row)
            if mark := self._layout.sheet.marks.get(row.number):
                cause = f"this row is {mark}, but counts as a bid; delete it if it is withdrawn"
                self._complaints.warn(self._layout.sheet.place(row.number), cause)
        except InputError as error:
            self._complain(row, "id", error)

    def _price(self, row: Row, bundle: Bundle) -> tuple[Decimal | None, Divisible | None]:
        """A bid is divisible if it gives the least number of units that it may be cut to."""
        if not self._layout.text(row, "least"):
            return self._cell(row, "price", lambda _: self.prices.of(row, bundle)), None
        least = self._cell(row, "least", self._numbers.count)
        parts = self._cell(row, "price", lambda _: self.prices.fixed_and_unit(row, bundle))
        if least is None or parts is None or not bundle:
            return None, None
        return parts[0], self._cell(row, "least", lambda _: as_divisible(bundle, parts[1], least))

    def entries(self) -> list[Entry]:
        column, workings = self._layout.roles.get("goods"), self.prices.workings
        return [
            Entry(number, None, None if column is None else cells[column], workings.get(number))
            for number, cells in self.rows
        ]

    def _cell(self, row: Row, role: str, read: Callable[[str], Value]) -> Value | None:
        if role not in self._layout.roles:
            return None
        try:
            return read(row.cells[self._layout.roles[role]])
        except InputError as error:
            self._complain(row, role, error)
            return None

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

    def _listed(self, row: Row, bundles: Bundles) -> dict[int, int]:
        def read(cell: str) -> dict[int, int]:
            text = readable(cell) if isinstance(cell, Unreadable) else cell
            bundle = bundles.bundle(text) if text.strip() else {}
            if not any(bundle.values()):
                raise InputError("the bid names no goods")
            if min(bundle.values()) > 0 and max(bundle.values()) <= MOST_UNITS:
                return bundle
            return {
                good: as_units(n, "quantity", self._goods.names[good])
                for good, n in bundle.items()
                if n
            }

        bundle = self._cell(row, "goods", read) or {}
        if bundle and self._layout.text(row, "quantity"):
            units = self._cell(row, "quantity", self._numbers.count)
            if units is not None and units != 1:
                if units == 0 or list(bundle.values()) != [1]:
                    cause = 'a quantity is 1 or more of one good; for several, write "A x2, B x3"'
                    self._complain(row, "quantity", cause)
                return dict.fromkeys(bundle, units)
        return bundle

    def _ticked(self, row: Row) -> dict[int, int]:
        cells, counts, bundle = row.cells, self._counts, dict[int, int]()
        filled = [column for column in self._layout.grid if cells[column]]
        for column in filled:
            try:
                if (cell := cells[column]) not in counts:
                    counts[cell] = self._numbers.count(cell)
                goods = self._layout.grid[column] if counts[cell] else {}
                if not bundle.keys().isdisjoint(goods):
                    raise InputError("another column of this row has the same good")
                for good, units in goods.items():
                    bundle[good] = units * counts[cell]
            except InputError as error:
                self._complaints.error(self._layout.sheet.place(row.number, column), error)
        # Zeros under every good are a bid for nothing, which MechLib's files have.
        if not bundle and self._layout.grid and not self._layout.names_goods(row):
            self._complaints.error(self._layout.sheet.place(row.number), "the bid names no goods")
        return bundle

    def _check_label(self, row: Row) -> None:
        for role in ("bidder", "id"):
            if self._layout.text(row, role).casefold().rstrip(":") in _RESERVE_LABELS:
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
