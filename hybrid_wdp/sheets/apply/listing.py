"""What is said of the goods themselves: in a list of them, in a grid's rows or beside each lot."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.complaints import Complaints, Remedy, SheetError
from hybrid_wdp.sheets.formulas import exact
from hybrid_wdp.sheets.goods import Detail, Goods
from hybrid_wdp.sheets.measures import LOT, Per
from hybrid_wdp.sheets.numbers import Numbers, is_no_bid
from hybrid_wdp.sheets.sheet import Row, key_of, readable


class ReserveCell(NamedTuple):
    """A reserve is read last, once it is known how many units its good has."""

    good: int
    layout: Layout
    row: Row
    column: int


def amounts_in(listing: Layout) -> Iterator[str]:
    """The cells of a list of goods that may show the decimal mark."""
    measured = (c for name in listing.table.measures.values() for c in listing.columns_named(name))
    for column in (*listing.roles.get("reserve", ()), *measured):
        yield from listing.cells(column)


def read_listing(
    listing: Layout, goods: Goods, numbers: Numbers, complaints: Complaints
) -> list[ReserveCell]:
    """Enter the goods of a list, which then are all that there are."""
    roles, reserves = listing.roles, list[ReserveCell]()
    if not (named := roles.get("good") or roles.get("goods")):
        raise SheetError("the list of goods needs a column of them", Remedy("columns", "good"))
    taken = {c for role, columns in roles.items() if role != "note" for c in columns}
    further = [c for c in range(listing.width) if listing.headings[c] and c not in taken]
    details = {column: Detail(listing.headings[column], {}) for column in further}
    for row in listing.bid_rows:
        try:
            parts = (listing.read(row, column, readable) for column in named)
            if not (name := (listing.table.join or " ").join(filter(None, parts))):
                raise InputError("the good has no name")
            good = goods.add(name)
            for column, detail in details.items():
                detail.cells[good] = row.cells[column]
            for column in roles.get("supply", ()):
                goods.supply[good] = listing.read(row, column, lambda c: _supply_in(c, numbers))
            reserves += (ReserveCell(good, listing, row, c) for c in roles.get("reserve", ()))
        except InputError as error:
            complaints.error(listing.place(row, named[0]), error)
    for column in roles.get("supply", ()):
        goods.supply_heading = listing.headings[column]
    for unit, name in listing.table.measures.items():
        if not (columns := listing.columns_named(name)):
            complaints.error(listing.place(None), f"there is no column for the {unit}s")
        goods.measures |= {measures.basis_in(unit).unit: details.get(c) for c in columns}
    goods.details, goods.closed, goods.decimal = list(details.values()), True, numbers.mark
    return reserves


def _supply_in(cell: str, numbers: Numbers) -> int:
    if not cell.strip():
        raise InputError("the cell is empty; give the number of units")
    return numbers.count(cell)


def set_reserves(
    cells: Sequence[ReserveCell],
    goods: Goods,
    numbers: Numbers,
    quantities: Mapping[int, Decimal],
    complaints: Complaints,
) -> None:
    """`quantities` are those of the whole lots that count as a single unit."""
    for cell in cells:
        try:
            _set_reserve(cell, goods, numbers, quantities.get(cell.good, Decimal(1)))
        except InputError as error:
            complaints.error(cell.layout.place(cell.row, cell.column), error)


def _set_reserve(cell: ReserveCell, goods: Goods, numbers: Numbers, units_in_lot: Decimal) -> None:
    good, layout, row, column = cell
    text = row.cells[column]
    if is_no_bid(text) or key_of(text) in ("no reserve", "absolute"):
        return
    if goods.reserves[good]:
        raise InputError("the list of goods gives this reserve too; keep one")
    label = layout.headings[column] if column in layout.roles.get("reserve", ()) else None
    if measures.scale_in(label or layout.label(row)) != numbers.scale:
        raise InputError("give reserves and prices alike: both in full, or both in thousands")
    amount, per = numbers.rate(text)
    if per is None and layout.table.reserve_per is not None:
        per = measures.basis_in(layout.table.reserve_per)
    if per is not None:
        size = _size(good, per, goods, numbers, units_in_lot)
        amount = amount if size == per.size == 1 else exact(Fraction(amount) * size / per.size)
    goods.give_reserve(good, amount)


def _size(good: int, per: Per, goods: Goods, numbers: Numbers, units_in_lot: Decimal) -> Fraction:
    if per == LOT:
        return Fraction(1, max(goods.supply[good], 1))
    if per.unit == "unit":
        return Fraction(units_in_lot)
    if (size := goods.size(good, per, numbers)) is None and goods.supply[good] <= 1:
        cause = f"this is per {per}, but no column says how many there are"
        raise SheetError(cause, Remedy("measures", None, per.unit, "to name one"))
    return Fraction(1 if size is None else size)
