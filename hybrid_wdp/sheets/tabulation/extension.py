"""From a price for one unit, one km or the like to the price of the whole lot."""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property

from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.measures import EACH, Per
from hybrid_wdp.sheets.numbers import Numbers, is_amount
from hybrid_wdp.sheets.sheet import Complaints, Row, key_of
from hybrid_wdp.sheets.tabulation.basis import basis_shown
from hybrid_wdp.sheets.tabulation.columns import Columns
from hybrid_wdp.sheets.tabulation.rows import Rows


class Extension:
    """`bundles` are the goods of each row. `basis` is what the user says that prices are for."""

    def __init__(
        self,
        columns: Columns,
        rows: Rows,
        bundles: Mapping[int, Bundle],
        goods: Goods,
        numbers: Numbers,
        basis: str | None,
        complaints: Complaints,
    ) -> None:
        self._columns, self._rows, self._bundles = columns, rows, bundles
        self._goods, self._numbers = goods, numbers
        self._given_basis, self._complaints = basis, complaints

    @property
    def takes_prices_as_given(self) -> bool:
        """Whether neither the user nor a title has said what the prices are for."""
        return self._given_basis is None and self._per_of_the_title is None

    def extended(
        self, amount: Decimal, row: Row, basis: str | None, per: Per | None
    ) -> tuple[Decimal, str | None]:
        """The price of the whole lot, and the sum that gave it."""
        per = per or (self._per_of_the_title if basis is None else None)
        if per and per != EACH:
            size: Decimal | None = self._size(row, per)
        elif basis == "lot" or (basis is None and not per and self._basis == "lot"):
            return amount, None
        else:
            size = self._quantity(row)
        if size is None:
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
        for row in (*self._columns.titles, *self._rows.notes) if self._given_basis is None else ():
            per = self._columns.per_in(text := " ".join(row.cells))
            if (
                per
                and (per.unit in measures.UNITS or self._goods.detail_for(per))
                and per != EACH
                and not re.search(r"[0-9] ?(?:/|per )", text)
            ):
                return per
        return None

    @cached_property
    def _basis(self) -> str:
        roles = self._columns.roles
        if (
            self._given_basis == "unit"
            and "quantity" not in roles
            and not self._goods.supply_heading
        ):
            self._complaints.error(
                self._columns.sheet.place(self._columns.header.number),
                "the prices are for one unit, but no column has the quantities; name it with "
                "--column quantity=HEADING",
            )
        if self._given_basis:
            return self._given_basis
        cells = (
            [row.cells[roles["quantity"]] for row in self._rows.lots] if "quantity" in roles else []
        )
        counted = any(is_amount(cell.split(" ")[0]) and cell.strip() != "1" for cell in cells)
        if not counted and max(self._goods.supply, default=1) <= 1:
            return "lot"
        singles = [row for row in self._rows.lots if len(self._bundles[row.number]) == 1]
        shown = basis_shown(
            self._columns, singles, self._rows.totals, self._quantity, self._numbers
        )
        if shown is None:
            self._complaints.error(
                self._columns.sheet.place(self._columns.header.number),
                "the lots have quantities, and neither a heading nor the totals show whether each "
                "price is for one unit or for the whole lot; give --prices unit or --prices lot",
            )
        return shown or "lot"
