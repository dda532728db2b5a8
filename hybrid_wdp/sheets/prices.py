"""The price of a whole bid, from a sheet that may give it per acre, per tonne or per unit."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.bundles.words import singular, words_of
from hybrid_wdp.sheets.columns import as_option
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.layout import Layout
from hybrid_wdp.sheets.measures import EACH, Per
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import Row, key_of, tidy

#: Two figures for one lot's measure may differ by this much, as when one is rounded.
MEASURE_TOLERANCE = Decimal("0.01")
MOST_COMPARED = 200
_LUMP_SUM = re.compile(r"\b(?:lump[ -]?sum|total|flat|ls|whole)\b")


class Prices:
    def __init__(self, layout: Layout, goods: Goods, numbers: Numbers) -> None:
        self._layout, self._goods, self._numbers = layout, goods, numbers
        roles = layout.roles
        self._has_totals = roles.get("rate", roles["price"]) != roles["price"]
        self._per = measures.rate_in(layout.heading("rate") or layout.heading("price"))
        if "rate" in roles or ("measure" in layout.given and "price" not in layout.given):
            self._per = self._per or self._unit_of_the_measure()
        self._may_be_a_rate = (
            headings.plain(layout.heading("price")) == "rate"
            and "price" not in layout.given
            and "quantity" in roles
        )
        #: The columns in which `acre` by itself says that the price is per acre.
        units = ("unit", "uom") if layout.measures and not self._per else ()
        bases = (*headings.BASES, *units)
        self._bare_bases = [c for c in layout.remarks if key_of(layout.header.cells[c]) in bases]
        self._bases: dict[str, Per | None] = {}
        self._columns: dict[Per, int | None] = {}
        self._sizes: dict[tuple[int, frozenset[tuple[int, int]]], Decimal] = {}
        #: For each row whose price was multiplied, the sum: `8200 per acre x 80`.
        self.workings: dict[int, str] = {}

    def _unit_of_the_measure(self) -> Per:
        detail = self._goods.measure
        heading = self._layout.heading("measure") or (detail.heading if detail else "")
        words = measures.units_in(heading)
        units = [word for word in words if word in measures.UNITS] or words
        return Per(units[0]) if units else EACH

    def of(self, row: Row, bundle: Bundle) -> Decimal:
        roles = self._layout.roles
        cell = row.cells[roles["price"]]
        for column in self._layout.measures:
            self._check_lot(row, column, bundle)
        if self._has_totals:
            return self._checked_total(row, cell, row.cells[roles["rate"]], bundle)
        amount, per = self._numbers.rate(cell)
        per = per or self._basis(row)
        if self._may_be_a_rate and per is None and len(bundle) == 1 and max(bundle.values()) > 1:
            raise InputError(
                'this could be for one unit or for all; use the heading "unit price" or "price"'
            )
        return self._multiplied(row, amount, per, bundle) if per and bundle else amount

    def fixed_and_unit(self, row: Row, bundle: Bundle) -> tuple[Decimal, Decimal]:
        """A divisible bid's fixed price, which is any beside the rate, and its price for a unit."""
        layout = self._layout
        rate, per = self._numbers.rate(row.cells[layout.roles.get("rate", layout.roles["price"])])
        per = per or self._per
        if per is None or not (
            per == EACH or self._goods.is_supplied_in(per.unit) or self._counts(per, bundle)
        ):
            raise InputError('a bid with a least number of units needs a "unit price"')
        fixed = row.cells[layout.roles["price"]] if self._has_totals else ""
        return self._numbers.amount(fixed) if fixed.strip() else Decimal(0), measures.divided(
            rate, per
        )

    def look_like_rates(self, rows: Sequence[Row], table: BidTable) -> bool:
        """Whether prices taken for whole bids hardly vary, while the bids' acres do."""
        if self.workings or self._has_totals or "price" in self._layout.given:
            return False
        if not self._layout.measures and not self._goods.details:
            return False
        try:
            sizes = [
                self._size(
                    row,
                    Per("acre"),
                    {self._goods.position(g): n for g, n in table.bid(bid).goods.items()},
                )
                for bid, row in enumerate(rows[:MOST_COMPARED])
            ]
        except InputError:
            return False
        known, prices = [size for size in sizes if size], table.prices[:MOST_COMPARED]
        varied = len(known) == len(prices) > 2 and max(known) >= 4 * min(known)
        return varied and max(prices) < 2 * min(prices)

    def _basis(self, row: Row) -> Per | None:
        """A remark such as `per acre` or `lump sum` beside a price beats the heading."""
        for column in self._layout.remarks:
            if (
                (cell := row.cells[column])
                and column in self._bare_bases
                and " " not in cell.strip()
            ):
                cell = "lump sum" if key_of(cell) in ("lot", "total", "ls") else f"per {cell}"
            if cell not in self._bases:
                self._bases[cell] = self._basis_in(key_of(cell))
            if self._bases[cell] != self._per:
                return self._bases[cell]
        return self._per

    def _basis_in(self, remark: str) -> Per | None:
        if len(remark.split()) > 5 or any(
            map(str.isdigit, remark.replace("m3", "").replace("m2", ""))
        ):
            return self._per
        if (per := measures.per_in(remark)) and per.unit in measures.UNITS:
            return per
        return None if _LUMP_SUM.match(remark) and len(remark.split()) <= 2 else self._per

    def _checked_total(self, row: Row, total: str, rate: str, bundle: Bundle) -> Decimal:
        if not rate.strip(" -") or not bundle:
            return self._numbers.amount(total)
        amount, per = self._numbers.rate(rate)
        per = per or self._per or EACH
        if not total.strip(" -"):
            return self._multiplied(row, amount, per, bundle)
        given = self._numbers.amount(total)
        size = self._size(row, per, bundle)
        # Either figure may have been rounded from the other.
        slack = Decimal(1).scaleb(min(int(amount.as_tuple().exponent), 0)) * (size or 0) + 1
        if size is not None and abs(measures.divided(amount, per) * size - given) > slack:
            raise InputError(
                f"this is not {money.spell(amount)} per {per} times {money.spell(size)}; mend one "
                "of them, or leave one column out with --ignore-column"
            )
        return given

    def _multiplied(self, row: Row, rate: Decimal, per: Per, bundle: Bundle) -> Decimal:
        size = self._size(row, per, bundle)
        if size is None and per == EACH:
            raise InputError(
                "this is for each unit, but the bid is for several different goods; give the price "
                'of the whole bid, under the heading "price"'
            )
        if size is None:
            raise InputError(
                f"this is a price per {per}, but nothing says how many the bid is for; add a "
                f"column {quote(per.unit)} to the bids or to the list of goods, "
                "or name the column that has them with --column measure=HEADING"
            )
        if size != 1 or per.size != 1:
            self.workings[row.number] = f"{money.spell(rate)} per {per} x {money.spell(size)}"
        return money.as_price(money.EXACT.multiply(measures.divided(rate, per), size))

    def _size(self, row: Row, per: Per, bundle: Bundle) -> Decimal | None:
        """How many acres or the like a bid is for, by its own row or by the list of goods."""
        column = self._column(per)
        stated = None
        if column is not None and row.cells[column].strip():
            stated = self._numbers.measure(row.cells[column], per)
        if per == EACH:
            if column is None and self._layout.measures and "quantity" not in self._layout.roles:
                option = as_option("measure", self._layout.header.cells[self._layout.measures[0]])
                raise InputError(
                    f"if this is a price for each of a measure, give {option}; if it is for the "
                    'whole bid, use the heading "price"'
                )
            return stated or self._units(bundle)
        sizes = [(self._goods.size(good, per, self._numbers), n) for good, n in bundle.items()]
        if all(size is not None for size, _ in sizes):
            listed = money.total(money.EXACT.multiply(size or 0, n) for size, n in sizes)
            if stated is not None and _differ(stated, listed):
                raise InputError(
                    f"the row has {money.spell(stated)} {per.unit}s, but its goods come to "
                    f"{money.spell(listed)} in the list; {self._if_a_quantity(column)}"
                )
            return stated or listed
        return stated or (self._units(bundle) if self._counts(per, bundle) else None)

    def _units(self, bundle: Bundle) -> Decimal | None:
        return Decimal(sum(bundle.values())) if len(bundle) == 1 else None

    def _counts(self, per: Per, bundle: Bundle) -> bool:
        """Whether the units of a bid's good are themselves what the rate is for."""
        if measures.is_several(per):
            return False
        names = " ".join([self._layout.heading("goods"), *(self._goods.names[g] for g in bundle)])
        if per.unit not in measures.UNITS and per.unit in map(singular, words_of(names)):
            return True
        heading = self._layout.heading("quantity")
        named = [word for word in measures.units_in(heading) if word in measures.UNITS]
        bracketed = "(" in heading or self._layout.measures or per.unit in measures.AREAS
        return named == [per.unit] or (not named and not bracketed and self._has_quantities)

    @cached_property
    def _has_quantities(self) -> bool:
        """Whether the goods are counted at all, and are not single lots of unknown size."""
        layout = self._layout
        counts = layout.cells(layout.roles["quantity"]) if "quantity" in layout.roles else ()
        return any(cell.strip() not in ("", "1") for cell in counts)

    def _column(self, per: Per) -> int | None:
        if per not in self._columns:
            layout = self._layout
            named = {column: layout.header.cells[column] for column in layout.measures}
            given = layout.roles.get("measure")
            self._columns[per] = measures.column_for(per, named) if given is None else given
        return self._columns[per]

    def _check_lot(self, row: Row, column: int, bundle: Bundle) -> None:
        """A measure describes whole lots. What a bidder wants of one is a quantity instead."""
        if not bundle or "quantity" in self._layout.roles:
            return
        try:
            size = self._numbers.measure(row.cells[column], None)
        except InputError:
            return
        heading = quote(tidy(self._layout.header.cells[column]))
        first = self._sizes.setdefault((column, frozenset(bundle.items())), size)
        if _differ(first, size):
            raise InputError(
                f"{heading} is {money.spell(size)} here, but {money.spell(first)} in an earlier "
                f"bid for the same goods; {self._if_a_quantity(column)}"
            )
        if self._layout.is_list and any(n == 1 < self._goods.supply[g] for g, n in bundle.items()):
            raise InputError(f"{heading} may be the units wanted; {self._if_a_quantity(column)}")

    def _if_a_quantity(self, column: int | None) -> str:
        option = as_option("quantity", self._layout.header.cells[column or 0])
        return f"if bidders want only part of a good, give {option} and the supply of each good"


def _differ(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) > MEASURE_TOLERANCE * max(one, other)
