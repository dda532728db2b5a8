"""One table's mapping while it is worked out, with the doubts that each step leaves."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.mapping import DoubtEntry, TableMapping
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.sheet import Row, Sheet, key_of

#: The kinds of the columns are judged by this many rows.
SAMPLE_ROWS = 2500
#: What stands between the parts of a lot's name, such as its origin and its destination.
JOIN = " - "


class Hints(NamedTuple):
    """What the options and the further sheets say, which a proposal builds on."""

    naming: Naming
    side: str | None = None
    #: Whether the prices are for one `unit` or for a whole `lot`.
    prices: str | None = None
    xor: bool = False
    #: The bidders of a further sheet, whose columns are theirs beyond doubt.
    bidders: Sequence[str] = ()
    has_supply: bool = False


class Draft:
    """If it is `reviewing` a user's mapping, what it would change becomes a doubt instead."""

    def __init__(self, layout: Layout, hints: Hints, *, reviewing: bool = False) -> None:
        self._layout, self.sheet, self.table = layout, layout.original, layout.table
        self.hints, self.reviewing = hints, reviewing
        self.doubts: dict[str, DoubtEntry] = {}
        #: Changes to the mapping as a whole, such as a name that stands for other lots.
        self.edits: list[Remedy] = []
        #: The list of goods, if there is one, and its goods.
        self.listing: Draft | None = None
        self.goods = Goods()

    @staticmethod
    def of(sheet: Sheet, table: TableMapping, hints: Hints) -> "Draft":
        return Draft(Layout(sheet, table), hints)

    @property
    def layout(self) -> Layout:
        if self._layout.table != self.table:
            self._layout = Layout(self.sheet, self.table)
        return self._layout

    def change(self, **values: Any) -> None:
        self.table = dataclasses.replace(self.table, **values)

    def add(self, kind: str, names: Iterable[tuple[str, str]]) -> None:
        """Give `columns` or `rows` their roles. Each pair is a role and a name."""
        roles = {role: dict.fromkeys(named) for role, named in getattr(self.table, kind).items()}
        for role, name in names:
            roles.setdefault(role, {})[name] = None
        self.change(**{kind: FrozenDict({role: tuple(named) for role, named in roles.items()})})

    def take_columns(self, roles: Iterable[tuple[str, int]]) -> None:
        layout = self.layout
        self.add("columns", [(role, layout.name_of(column)) for role, column in roles])

    def retake_column(self, role: str, column: int) -> None:
        """Give a column another role than it has."""
        names = (
            name for name in self.table.headings() if column in self.layout.columns_named(name)
        )
        self.table = self.table.with_column(role, next(names, self.layout.name_of(column)))

    def take_rows(self, roles: dict[int, str]) -> None:
        """`roles` has the role of some rows. Each is named by its label, if that is only theirs."""
        layout = self.layout
        rows = [row for row in layout.rows if row.number in roles] if roles else []
        if self.reviewing:
            for row in rows:
                cause = f"{quote(layout.label(row))} is read as a bid, but may be none"
                self.doubt_row(row, cause, self.row_as(roles[row.number], row, "if it is none"))
            return
        by_label: dict[str, set[str | None]] = {}
        for row in layout.rows_mentioning(set(map(layout.label, rows))):
            by_label.setdefault(key_of(layout.label(row)), set()).add(roles.get(row.number))
        names = []
        for row in rows:
            label = layout.label(row)
            is_clear = len(by_label[key_of(label)]) == 1 and label[:1] not in ("", "#")
            names.append((roles[row.number], label if is_clear else f"#{row.number}"))
        self.add("rows", names)

    def doubt(
        self, about: str, place: str, cause: str, *remedies: Remedy, refuses: bool = False
    ) -> None:
        entry = DoubtEntry(about, cause, remedies, refuses=refuses and not self.reviewing)
        self.doubts.setdefault(about, entry.at(place))

    def doubt_column(
        self, column: int, cause: str, *remedies: Remedy, refuses: bool = False
    ) -> None:
        layout = self.layout
        about = f"column {layout.sheet.header[column] or layout.name_of(column)}"
        self.doubt(about, layout.place(None, column), cause, *remedies, refuses=refuses)

    def doubt_row(self, row: Row, cause: str, *remedies: Remedy, refuses: bool = False) -> None:
        if not self.reviewing or row.number not in self.layout.row_roles:
            about, place = f"row {self._name_of(row)}", self.layout.place(row)
            self.doubt(about, place, cause, *remedies, refuses=refuses)

    def column_as(self, role: str, column: int, when: str = "") -> Remedy:
        return Remedy("columns", role, self.layout.name_of(column), when)

    def row_as(self, role: str, row: Row, when: str) -> Remedy:
        return Remedy("rows", role, self._name_of(row), when)

    def as_a_term(self, name: str) -> list[Remedy]:
        """The remedies for a row that is read as a lot, and may be something else."""
        return [
            Remedy("rows", "charge", name, "if each bidder charges it once"),
            Remedy("rows", "credit", name, "if each bidder takes it off once"),
            Remedy("rows", "note", name, "if it does not count"),
        ]

    def leave_out(self, column: int) -> Remedy:
        return self.column_as("ignore", column, "if it does not matter")

    def sample(self, column: int) -> list[str]:
        """The first cells of a column that are not empty."""
        rows = self.layout.bid_rows[:SAMPLE_ROWS]
        return [cells[column] for _, cells in rows if cells[column].strip()]

    def _name_of(self, row: Row) -> str:
        label = self.layout.label(row)
        return label if label and self.table.is_tabulation else f"#{row.number}"
