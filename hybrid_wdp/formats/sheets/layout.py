"""What each column of a sheet of bids is, and which of its rows are no bids."""

from collections.abc import Collection
from dataclasses import dataclass, field

from hybrid_wdp.formats.sheets import headings
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.numbers import Numbers
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Sheet, key_of, readable, tidy
from hybrid_wdp.model.errors import InputError, quote

LEAVE_OUT = "leave it out with --ignore-column"
WHERE_RESERVES_GO = "give reserves with the supply or, in a grid, under the goods in a Reserve row"


@dataclass
class Layout:
    sheet: Sheet
    header: Row
    roles: dict[str, int]
    #: The rows below the header, less those of the supply and the reserves.
    rows: list[Row] = field(default_factory=list)
    special: dict[str, Row] = field(default_factory=dict)
    #: In a grid, each column of a good with that good's position.
    grid: dict[int, int] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    #: The columns that have been complained of, any of which might be a good.
    doubtful: list[int] = field(default_factory=list)

    @property
    def is_list(self) -> bool:
        return "goods" in self.roles

    @property
    def has_mechlib_shape(self) -> bool:
        named = [headings.plain(cell) for cell in self.header.cells if cell.strip()]
        return (named[0], named[-1]) == ("bidder", "bid") and len(self.roles) == 2


def new_layout(
    sheet: Sheet, header: Row, ignore: Collection[str], complaints: Complaints
) -> Layout:
    keys = [key_of(cell) for cell in header.cells]
    for name in ignore:
        if key_of(name) not in keys:
            complaints.error(
                sheet.place(header.number), f"there is no column {quote(name)} to ignore"
            )
    ignored = {column for column, key in enumerate(keys) if key in map(key_of, ignore)}
    cells = ["" if column in ignored else cell for column, cell in enumerate(header.cells)]
    layout = Layout(sheet, header, headings.roles_of(cells, headings.BID_COLUMNS), ignored=ignored)
    if "price" not in layout.roles:
        complaints.error(sheet.place(header.number), "no column of prices is left")
        complaints.raise_any()
    if not layout.is_list:
        layout.roles.pop("quantity", None)
    for row in headings.below(sheet, header):
        kind = None if layout.is_list else _special_kind(row, layout.roles["price"])
        if kind is None:
            layout.rows.append(row)
        elif layout.special.setdefault(kind, row) is not row:
            complaints.error(sheet.place(row.number), f"this is a second {kind} row")
    return layout


def _special_kind(row: Row, price: int) -> str | None:
    label = next(cell for cell in row.cells if cell.strip())
    if row.cells[price].strip() and row.cells[price] is not label:
        return None
    # In a row with no price, the label may stand in any column.
    words = set(map(headings.plain, [label] if row.cells[price].strip() else row.cells))
    kinds = {"supply": headings.SUPPLY, "reserve": headings.RESERVE}
    return next((kind for kind, labels in kinds.items() if words.intersection(labels)), None)


def sort_columns(layout: Layout, goods: Goods, numbers: Numbers, complaints: Complaints) -> None:
    """Decide of each column without a role whether it is a good or a remark, or complain."""
    sheet, header, listed = layout.sheet, layout.header, goods.closed
    taken = {headings.plain(header.cells[column]) for column in layout.roles.values()}
    for column, heading in enumerate(header.cells):
        if column in layout.roles.values() or column in layout.ignored or not heading.strip():
            continue
        place = sheet.place(header.number, column)
        try:
            if headings.plain(heading) in taken:
                raise InputError("there are two columns of this name")
            if not layout.is_list and _is_good(layout, column, goods, numbers, listed):
                name = readable(heading)
                good = goods.position(name) if listed else goods.add(name)
                if good in layout.grid.values():
                    raise InputError("there are two columns of this name")
                layout.grid[column] = good
            elif _check_remark(layout, column, numbers):
                cause = "this column is taken for a remark, and is not read"
                complaints.warn(place, f'{cause}; either-or bids need the heading "group"')
        except InputError as error:
            complaints.error(place, error)
            layout.doubtful += [] if layout.is_list else [column]
    if not layout.is_list and not layout.grid and not complaints.errors:
        cause = 'there is neither a column "goods" nor a column for each good'
        complaints.error(sheet.place(header.number), cause)
    _read_special_rows(layout, goods, numbers, complaints, listed)


def _is_good(layout: Layout, column: int, goods: Goods, numbers: Numbers, listed: bool) -> bool:
    heading = layout.header.cells[column]
    if listed:
        return heading in goods
    if "supply" in layout.special:
        cell = layout.special["supply"].cells[column]
        remark = headings.plain(heading) in headings.REMARKS and not cell.strip().isdigit()
        return bool(cell.strip()) and headings.plain(cell) not in headings.SUPPLY and not remark
    if headings.plain(heading) in (*headings.REMARKS, *headings.TOTALS):
        return False
    counts, others = _kinds_of_cells(layout, column, numbers)
    return counts >= others / 3  # A few other cells are mistakes, and are named one by one.


def _check_remark(layout: Layout, column: int, numbers: Numbers) -> bool:
    """Refuse a column that might matter. Says whether one that does not deserves a warning."""
    word = headings.plain(layout.header.cells[column])
    counts, others = _kinds_of_cells(layout, column, numbers)
    if word in (*headings.REMARKS, *headings.TOTALS) or counts + others == 0:
        return False
    if word in headings.RESERVE:
        raise InputError(f"reserves belong to goods, not to bids: {WHERE_RESERVES_GO}")
    if word in headings.BID_COLUMNS["price"]:
        price = quote(tidy(layout.header.cells[layout.roles["price"]]))
        raise InputError(f"this could be the price, as could {price}; {LEAVE_OUT}, or the other")
    if layout.is_list and others:
        return True
    as_good = "name it in the goods column" if layout.is_list else "give it a supply"
    raise InputError(f"this could be a good or a remark; if a good, {as_good}, or else {LEAVE_OUT}")


def _kinds_of_cells(layout: Layout, column: int, numbers: Numbers) -> tuple[int, int]:
    """How many different texts in a column read as units, and how many do not."""
    texts = {cells[column] for _, cells in layout.rows if cells[column].strip()}
    counts = 0
    for text in texts:
        try:
            numbers.count(text)
        except InputError:
            continue
        counts += 1
    return counts, len(texts) - counts


def _read_special_rows(
    layout: Layout, goods: Goods, numbers: Numbers, complaints: Complaints, listed: bool
) -> None:
    for kind, (number, cells) in layout.special.items():
        if kind == "supply" and listed:
            complaints.warn(layout.sheet.place(number), "the list of goods replaces this row")
            continue
        for column, good in layout.grid.items():
            try:
                if kind == "supply":
                    goods.supply[good] = numbers.count(cells[column])
                elif cells[column].strip():
                    if goods.reserves[good]:
                        raise InputError("the list of goods gives this reserve too; keep one")
                    goods.reserves[good] = numbers.amount(cells[column])
            except InputError as error:
                complaints.error(layout.sheet.place(number, column), error)
