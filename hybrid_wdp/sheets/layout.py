"""The role of each column in a table of bids, and which of its rows describe the goods."""

import re
from dataclasses import dataclass, field
from itertools import chain

from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.listing import Listing
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import BLANKS, TICKS, is_amount
from hybrid_wdp.sheets.sheet import Complaints, Row, Sheet, Table, key_of

LEAVE_OUT = "leave it out with --ignore-column"
WHERE_RESERVES_GO = "give reserves with the supply or, in a grid, under the goods in a Reserve row"
#: The labels of the rows that a model for Excel's Solver has between its bids and its supply.
_WORKINGS = {"used", "units used", "sold", "allocated", "lhs", "<=", "≤", "slack"}
_SMALL_COUNT = re.compile(r"[0-9]{1,12}(\.0)?")


@dataclass
class Layout:
    sheet: Sheet
    header: Row
    roles: dict[str, int]
    #: The rows below the header, less those of the supply, the reserves and the measures.
    rows: list[Row] = field(default_factory=list)
    special: dict[str, Row] = field(default_factory=dict)
    #: In a grid, the goods that each column stands for.
    grid: dict[int, Bundle] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    #: The columns of acres, tonnes and the like.
    measures: list[int] = field(default_factory=list)
    #: The columns of text that is not read.
    remarks: list[int] = field(default_factory=list)
    #: The columns that have been complained of, any of which might be a good.
    doubtful: list[int] = field(default_factory=list)
    #: The roles that the user gave.
    given: frozenset[str] = frozenset()

    @property
    def is_list(self) -> bool:
        return "goods" in self.roles

    @property
    def has_mechlib_shape(self) -> bool:
        named = [headings.plain(cell) for cell in self.header.cells if cell.strip()]
        return (named[0], named[-1]) == ("bidder", "bid") and len(self.roles) == 2

    def heading(self, role: str) -> str:
        return self.header.cells[self.roles[role]] if role in self.roles else ""

    def text(self, row: Row, role: str) -> str:
        return row.cells[self.roles[role]].strip() if role in self.roles else ""

    def names_goods(self, row: Row) -> bool:
        return bool(self.text(row, "goods")) or any(
            row.cells[column].strip() for column in chain(self.grid, self.doubtful)
        )

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]


def new_layout(
    table: Table, naming: Naming, listing: Listing | None, complaints: Complaints
) -> Layout:
    sheet, header = table.sheet, table.header
    rows, skipped = headings.below(sheet, header), set(map(key_of, naming.ignored))
    layout = Layout(
        sheet,
        header,
        naming.roles_of(header.cells, {**headings.BID_COLUMNS, "rate": (), "measure": ()}),
        ignored={column for column, cell in enumerate(header.cells) if key_of(cell) in skipped},
        given=frozenset(naming.given),
    )
    _add_further_roles(layout, rows, naming, listing)
    _tell_rate_from_total(layout)
    if "price" not in layout.roles:
        complaints.error(sheet.place(header.number), "no column of prices is left")
        complaints.raise_any()
    if not layout.is_list:
        layout.roles.pop("quantity", None)
        layout.roles.pop("least", None)
    elif listing and "quantity" not in layout.roles:
        _find_the_quantity(layout, listing.supply_heading)
    for row in rows:
        kind = None if layout.is_list else _special_kind(row, layout.roles["price"])
        if kind is None:
            layout.rows.append(row)
        elif kind != "workings" and layout.special.setdefault(kind, row) is not row:
            complaints.error(sheet.place(row.number), f"this is a second {kind} row")
    _name_the_first_column(layout)
    return layout


def _add_further_roles(
    layout: Layout, rows: list[Row], naming: Naming, listing: Listing | None
) -> None:
    """A heading such as `Tract` or `Paddle` has its role unless its column is a good's."""
    cells, roles = layout.header.cells, layout.roles
    has_supply = "goods" not in roles and any(
        _special_kind(row, roles.get("price", 0)) == "supply" for row in rows
    )
    sample = [row for row in rows[: headings.TITLE_ROWS**2] if sum(map(bool, row.cells)) > 1]

    listed = listing.keys() if listing else set()

    def claim(role: str, column: int | None) -> None:
        if column is None or role in roles or (role == "goods" and has_supply):
            return
        texts = [key_of(row.cells[column]) for row in sample]
        if role == "price" or not (key_of(cells[column]) in listed or _are_units(texts)):
            roles[role] = column

    # With no other column of prices, `Bid` is taken for one. If it holds none, it names the bids.
    if (
        "id" not in roles
        and "price" not in layout.given
        and headings.plain(layout.heading("price")) == "bid"
    ):
        others = [cell * (column != roles["price"]) for column, cell in enumerate(cells)]
        offers = [measures.without_per(row.cells[roles["price"]]) for row in sample]
        numbered = offers == [str(n) for n in range(1, len(offers) + 1)]
        if (numbered or not any(map(is_amount, offers))) and naming.price_column(
            others
        ) is not None:
            roles["id"] = roles.pop("price")
    for role, words in headings.MORE_BID_COLUMNS.items():
        claim(role, naming.roles_of(cells, {role: words}, roles.values()).get(role))
    if listing:
        alike = {"goods": [headings.plain(listing.header.cells[listing.roles["good"]])]}
        claim("goods", naming.roles_of(cells, alike, roles.values()).get("goods"))
    for role in ("price", "bidder", "goods", "id"):
        claim(role, naming.hinted_column(role, cells, roles.values()))


def _are_units(texts: list[str]) -> bool:
    """Whether a column is ticks, or numbers with gaps, and so is no column of names."""
    if all(text in TICKS or text in BLANKS or text in ("0", "1") for text in texts):
        return True
    gaps = sum(text in BLANKS or text == "0" for text in texts)
    counts = sum(
        text in TICKS or bool(_SMALL_COUNT.fullmatch(text)) for text in texts if text != "0"
    )
    return gaps + counts == len(texts) and gaps > (texts[-1] == "")


def _tell_rate_from_total(layout: Layout) -> None:
    """Beside a column of rates, a column of totals is the price, and the rates check it."""
    cells, roles = layout.header.cells, layout.roles
    if "rate" in roles or "price" not in roles or "price" in layout.given:
        if "price" not in roles and "rate" in roles:
            roles["price"] = roles["rate"]
        return
    taken = {column for role, column in roles.items() if role != "price"} | layout.ignored
    priced = [
        c
        for c, cell in enumerate(cells)
        if c not in taken and headings.plain(cell) in headings.PRICES
    ]
    rates = [column for column in priced if measures.rate_in(cells[column])]
    totals = [column for column in priced if column not in rates]
    if len(rates) == len(totals) == 1 and layout.is_list:
        roles["price"], roles["rate"] = totals[0], rates[0]


def _find_the_quantity(layout: Layout, supply_heading: str) -> None:
    """Where the supply is in `Tonnes available`, a column `Tonnes` is what each bid wants of it."""
    units = set(measures.units_in(supply_heading)) & measures.UNITS.keys()
    for column, heading in enumerate(layout.header.cells):
        free = column not in layout.roles.values() and column not in layout.ignored
        if free and measures.is_measure(heading) and units & set(measures.units_in(heading)):
            layout.roles.setdefault("quantity", column)


def _special_kind(row: Row, price: int) -> str | None:
    label = next(cell for cell in row.cells if cell.strip())
    if row.cells[price].strip() and row.cells[price] is not label:
        return None
    # In a row with no price, the label may stand in any column.
    words = set(map(headings.plain, [label] if row.cells[price].strip() else row.cells))
    kinds = {"supply": headings.SUPPLY, "reserve": headings.RESERVE, "workings": _WORKINGS}
    if kind := next((kind for kind, labels in kinds.items() if words.intersection(labels)), None):
        return kind
    return "measure" if measures.is_measure(label) else None


def _name_the_first_column(layout: Layout) -> None:
    """A first column with no heading holds the bids' ids or, if they repeat, their bidders."""
    if layout.header.cells[0].strip():
        return
    labels = [key_of(cell) for cell in layout.cells(0)]
    distinct = len(set(labels)) == len(labels)
    if labels and all(labels) and not (_are_units(labels) and not distinct):
        if distinct and "id" not in layout.roles:
            layout.roles["id"] = 0
        elif "bidder" not in layout.roles:
            layout.roles["bidder"] = 0
