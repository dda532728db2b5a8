"""The price of a whole bid, from a sheet that may give it per unit, per acre or by a formula."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.apply.layout import Block, Layout
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.complaints import Remedy, SheetError, complaint
from hybrid_wdp.sheets.formulas import Formula, as_name, exact
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.measures import LOT, Per
from hybrid_wdp.sheets.numbers import Numbers, is_included, is_no_bid
from hybrid_wdp.sheets.sheet import Row, key_of, tidy

#: Two figures for one lot's measure may differ by this much, as when one is rounded.
MEASURE_TOLERANCE = Decimal("0.01")


class Price(NamedTuple):
    #: What the bid comes to by our sum, and the cell that this begins with.
    amount: Decimal
    column: int
    working: str | None = None
    #: The price for one, and how many the bid is for.
    rate: Decimal | None = None
    size: Decimal | None = None
    #: The sheet's own extension, and its column.
    stated: tuple[Decimal, int] | None = None


class Prices:
    def __init__(self, layout: Layout, goods: Goods, numbers: Numbers) -> None:
        self._layout, self._goods, self._numbers = layout, goods, numbers
        table = layout.table
        self._per = measures.basis_in(table.per)
        self._has_rates = "rate" in table.columns or layout.formula is not None
        self._measures = {measures.basis_in(u).unit: key_of(h) for u, h in table.measures.items()}
        self._details = {key_of(detail.heading): detail for detail in goods.details}
        self._columns = {
            id(b): (layout.price_columns(b), self._extension(b)) for b in layout.blocks
        }
        self._bases: dict[str, Per | None] = {}
        #: The row of each lot that has one to itself, for a package that gives no size.
        self.rows_of_lots: dict[int, Row] = {}
        self.all_rows_of_lots: list[tuple[int, Row]] = []
        #: The terms of a sum that were empty, and so counted as 0.
        self.empty_terms: dict[str, tuple[Row, int]] = {}

    def _extension(self, block: Block) -> int | None:
        if not self._has_rates or "price" not in block.roles:
            return None
        column, formula = block.roles["price"][0], self._layout.formula
        is_used = formula and any(block.fields.get(name) == column for name in formula.names)
        return None if is_used else column

    def of(self, block: Block, row: Row, bundle: Bundle) -> Price | None:
        layout, (columns, extension), stated = self._layout, self._columns[id(block)], None
        if extension is not None and not is_no_bid(row.cells[extension]):
            stated = layout.read(row, extension, self._numbers.amount), extension
        if columns == [extension] or all(map(is_no_bid, map(row.cells.__getitem__, columns))):
            return Price(*stated) if stated else None
        try:
            amount, per, working = self._amount(block, row, bundle, columns)
            per = per or self._basis(block, row)
            if per == LOT or not bundle:
                is_one_cell = working is None and layout.formula is None  # So it has been checked.
                whole = amount if is_one_cell else money.as_price(amount)
                return Price(whole, columns[0], working, None, None, stated)
            if (size := self._size(block, row, bundle, per)) is None:
                if stated:
                    return Price(*stated)
                raise _lack_of_size(per, layout)
            rate = amount if per.size == 1 else exact(Fraction(amount) / per.size)
            whole = money.as_price(_trimmed(money.EXACT.multiply(rate, size)))
        except InputError as error:
            cell, field = (
                row.cells[columns[0]],
                next(k for k, c in block.fields.items() if c == columns[0]),
            )
            test = Remedy("only", f"{as_name(field)} <> {tidy(cell)}", when="if it means no bid")
            is_words = type(cell) is str and not any(map(str.isdigit, cell))
            place = layout.place(row, columns[0])
            raise InputError(complaint(place, error, *[test] if is_words else [])) from None
        if size != 1 or per.size != 1:
            shown = f"({working})" if working else money.spell(amount)
            is_plain = layout.table.is_tabulation and per.size == 1
            working = f"{shown}{'' if is_plain else f' per {per}'} x {money.spell(size)}"
        return Price(whole, columns[0], working, rate, size, stated)

    def quantity(self, block: Block, row: Row) -> Decimal | None:
        """How many units a whole lot is, by its row."""
        if is_no_bid(cell := block.cell(row, "quantity")):
            return None
        if measures.is_lump_sum(cell) or key_of(cell) in ("sum", "item"):
            return Decimal(1)
        column = block.roles["quantity"][0]
        return self._layout.read(row, column, lambda cell: self._numbers.measure(cell, None))

    def _amount(
        self, block: Block, row: Row, bundle: Bundle, columns: list[int]
    ) -> tuple[Decimal, Per | None, str | None]:
        """The figure that the sheet gives, what its cell says that it is for, and any sum."""
        if formula := self._layout.formula:
            figures = {n: self._figure(formula, n, block, row, bundle) for n in formula.names}
            is_sum = key_of(formula.text).strip("[]") not in figures
            return formula.value(figures), None, formula.working(figures) if is_sum else None
        if len(columns) == 1:
            return *self._numbers.rate(row.cells[columns[0]]), None
        parts = [self._term(row, column) for column in columns]
        return money.total(parts), None, " + ".join(map(money.spell, parts))

    def _figure(
        self, formula: Formula, name: str, block: Block, row: Row, bundle: Bundle
    ) -> Decimal:
        if cell := self._layout.cell_named(block, row, name):
            if name in formula.optional:
                return self._term(*cell)
            return self._layout.read(*cell, self._numbers.figure)
        if name == key_of(self._goods.supply_heading):
            return Decimal(sum(self._goods.supply[good] for good in bundle))
        if name not in self._details:
            raise InputError(f"this bidder has no column {quote(name)}")
        figures = (self._goods.figure(g, self._details[name], self._numbers.figure) for g in bundle)
        return money.total(figures)

    def _term(self, row: Row, column: int) -> Decimal:
        if is_included(row.cells[column]):
            return Decimal(0)
        if row.cells[column].strip(" -"):
            return self._layout.read(row, column, self._numbers.figure)
        self.empty_terms.setdefault(self._layout.headings[column], (row, column))
        return Decimal(0)

    def _basis(self, block: Block, row: Row) -> Per:
        """A cell such as `per acre` or `lump sum` beside a price beats the mapping's `per`."""
        for column in block.roles.get("basis", ()):
            if (cell := row.cells[column]) not in self._bases:
                self._bases[cell] = basis_in_remark(cell, {*self._measures, *self._goods.measures})
            if basis := self._bases[cell]:
                return basis
        return self._per

    def _size(self, block: Block, row: Row, bundle: Bundle, per: Per) -> Decimal | None:
        """How many units, acres or the like a bid is for, by its row or by the list of goods."""
        layout = self._layout
        column = block.fields.get(self._measures.get(per.unit, "\0"))
        counted = (*block.roles.get("quantity", ()), *block.roles.get("goods", ()))
        if column in counted or (column is None and per.unit == "unit"):
            return self._units(block, row, bundle)
        stated = None if column is None else self._measure(row, column, per)
        sizes = [(self._goods.size(good, per, self._numbers), n) for good, n in bundle.items()]
        if all(size is not None for size, _ in sizes):
            listed = money.total(money.EXACT.multiply(size or 0, n) for size, n in sizes)
            if column is not None and stated is not None and differ(stated, listed):
                raise SheetError(
                    f"the row has {money.spell(stated)} {per.unit}s, but its goods come to "
                    f"{money.spell(listed)} in the list",
                    Remedy("columns", "quantity", layout.name_of(column), PART_OF_A_GOOD),
                )
            return stated or listed
        if stated is None and column is not None and bundle.keys() <= self.rows_of_lots.keys():
            parts = [self._measure(self.rows_of_lots[good], column, per) for good in bundle]
            return money.total(filter(None, parts)) if all(parts) else None
        return stated

    def _measure(self, row: Row, column: int, per: Per) -> Decimal | None:
        if not row.cells[column].strip():
            return None
        if size := self._layout.read(row, column, lambda cell: self._numbers.measure(cell, per)):
            return size
        raise InputError("a measure of 0 cannot be priced")

    def _units(self, block: Block, row: Row, bundle: Bundle) -> Decimal | None:
        if self._layout.whole_lots and "quantity" in block.roles:
            return self.quantity(block, row)
        if len(bundle) == 1 or (self._layout.whole_lots and max(bundle.values()) == 1):
            return Decimal(max(bundle.values()))
        return None


PART_OF_A_GOOD = "if bidders want only part of a good"


def basis_in_remark(remark: str, measured: set[str]) -> Per | None:
    """The basis that a cell gives. A bare word is one only if it is among the `measured` units."""
    key = key_of(remark)
    if many := measures.PER_MANY.search(key):
        return measures.basis_in(many[1])
    if not key or len(key.split()) > 5:
        return None
    basis = measures.basis_in(key)
    if basis == LOT or basis.unit in measured or basis in (Per("unit", 100), Per("unit", 1000)):
        return basis
    per = measures.per_in(key)
    has_figures = any(map(str.isdigit, key.replace("m3", "").replace("m2", "")))
    return per if per and per.unit in measures.UNITS and not has_figures else None


def _trimmed(amount: Decimal) -> Decimal:
    """A product without the zeros beyond its cents."""
    if int(amount.as_tuple().exponent) >= -2:
        return amount
    return money.EXACT.add(amount.normalize(money.EXACT), Decimal("0.00"))


def differ(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) > MEASURE_TOLERANCE * max(one, other)


def _lack_of_size(per: Per, layout: Layout) -> SheetError:
    whole = Remedy("per", "lot", when="if it is for the whole bid")
    if per.unit != "unit":
        cause = f"this is a price per {per}, but nothing says how many the bid is for"
        return SheetError(cause, Remedy("measures", None, per.unit, "if a column has them"), whole)
    if layout.whole_lots and "quantity" in layout.roles:
        return SheetError("this is for one unit, but the lot has no quantity", whole)
    return SheetError("this is for each unit, but the bid is for several different goods", whole)
