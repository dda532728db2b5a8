"""A mapping laid over a sheet: the role of each column and row, and each bidder's block.

A tabulation is a list that has been pivoted. So a list is one block with no name, and each bid
of either is the cells of one block in one row.
"""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple, TypeVar

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.sheets.apply import header as headers
from hybrid_wdp.sheets.apply.pivot import columns_by_bidder
from hybrid_wdp.sheets.complaints import complaint, refusal
from hybrid_wdp.sheets.formulas import Formula, condition_in
from hybrid_wdp.sheets.mapping import OTHERS, PRICE, TableMapping
from hybrid_wdp.sheets.numbers import is_figure
from hybrid_wdp.sheets.sheet import Place, Row, Sheet, key_of, padded, tidy

Value = TypeVar("Value")


class Block(NamedTuple):
    bidder: str | None
    #: The columns that are this bidder's alone.
    columns: list[int]
    #: Those and the shared ones: by their roles, and by the keys of their headings.
    roles: dict[str, list[int]]
    fields: dict[str, int]

    def column_of(self, field: str) -> int | None:
        """The bidder's own column under a heading of the block."""
        column = self.fields.get(key_of(field))
        return column if column in self.columns else None

    def cell(self, row: Row, role: str) -> str:
        return row.cells[self.roles[role][0]] if role in self.roles else ""


class Layout:
    """`listed` are the headings of the list of goods, which a formula may use too."""

    def __init__(self, sheet: Sheet, table: TableMapping, listed: Iterable[str] = ()) -> None:
        self.original = sheet
        self.table, self.sheet = table, dataclasses.replace(headers.view_of(sheet, table))
        self.header, lacking = headers.find_header(self.sheet, table)
        self._refuse_any(lacking)
        self.titles = [row for row in self.sheet.rows[: self.header.number] if self._is_title(row)]
        self.rows = self._body()
        #: The heading of each column. One that has none takes the cell in the row of names.
        self.headings = [self._heading(column) for column in range(self.width)]
        self._add_virtual_columns()
        self._columns: dict[str, list[int]] = defaultdict(list)
        for column, heading in enumerate(self.headings):
            self._columns[key_of(heading)].append(column)
        self.roles = self._shared_roles()
        self._groups = columns_by_bidder(table, self.header, self.rows, self._taken())
        self.names_of_blocks = [name for name, _ in self._groups]
        self.blocks = self._blocks()
        self.sheet.header = self._shown_headings()
        #: The sheet's own columns, and no virtual ones: of lots' names, of all goods, of labels.
        self._of_names = [c for c in self.roles.get("goods", ()) if c < self.width]
        self._of_goods = [*self._of_names, *self.roles.get("good", ())]
        self._of_labels = [column for column in self._shared if column < self.width]
        self._fill_down()
        #: The role of each row that the mapping names, by its number.
        self.row_roles = self._row_roles()
        #: The rows of a tabulation, by their labels, so that a formula or a test can name them.
        self.labelled = {key_of(self.label(r)): r for r in self.rows if table.is_tabulation}
        self._read_formula_and_tests(listed)
        self.bid_rows = [r for r in self.rows if self.row_roles.get(r.number, "bid") == "bid"]

    @property
    def whole_lots(self) -> bool:
        return self.table.is_tabulation or self.table.whole_lots

    def place(self, row: Row | None, column: int | None = None) -> Place:
        """With no row, the place is in the header."""
        number = self.header.number if row is None else row.number
        return self.sheet.place(number, None if column is None or column >= self.width else column)

    def read(self, row: Row, column: int, read: Callable[[str], Value]) -> Value:
        """A cell's value. An error gets the cell's place."""
        try:
            return read(row.cells[column])
        except InputError as error:
            raise InputError(complaint(self.place(row, column), error)) from None

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.bid_rows]

    def columns_named(self, name: str) -> list[int]:
        if (position := headers.position_in(name)) is not None:
            return [position - 1] if position <= self.width else []
        return self._columns.get(key_of(name), [])

    def name_of(self, column: int) -> str:
        """What a mapping calls a column."""
        heading = self.headings[column]
        is_special = heading in ("", OTHERS) or (heading.startswith(("#", "=")) and heading != "#")
        alone = self.columns_named(heading) == [column]
        return heading if alone and (not is_special or column >= self.width) else f"#{column + 1}"

    def lot_name(self, row: Row) -> str:
        return self._joined(row, self.roles.get("goods", ()))

    def names_goods(self, row: Row) -> bool:
        """Whether a row has goods in cells of its own."""
        return any(map(str.strip, map(row.cells.__getitem__, self._of_goods)))

    def label(self, row: Row) -> str:
        """A row is known by its lot or, if it has none, by its first words."""
        if name := self._joined(row, self._of_names):
            return name
        first = ""
        for cell in filter(str.strip, map(row.cells.__getitem__, self._of_labels)):
            if not is_figure(cell):
                return tidy(cell)
            first = first or tidy(cell)
        return first

    def _joined(self, row: Row, columns: Sequence[int]) -> str:
        if len(columns) == 1:
            return tidy(row.cells[columns[0]])
        return (self.table.join or ", ").join(filter(None, [tidy(row.cells[c]) for c in columns]))

    def rows_with(self, role: str) -> list[Row]:
        rows = self.rows if role in self.row_roles.values() else ()
        return [row for row in rows if self.row_roles.get(row.number) == role]

    def rows_mentioning(self, labels: Collection[str]) -> list[Row]:
        """The rows that could have one of some labels. It is quicker than finding every row's."""
        starts = (re.match(r"\w*", key_of(label)) for label in labels)
        search = re.compile("|".join({start[0] for start in starts if start})).search
        texts = ((row, " ".join(row.cells)) for row in (self.rows if labels else ()))
        return [row for row, text in texts if not text.isascii() or search(text.lower())]

    def price_columns(self, block: Block) -> list[int]:
        """The columns that hold a bidder's price: where they are empty, it has not bid."""
        if (formula := self.formula) is None:
            return block.roles.get("rate") or block.roles.get("price", [])
        used = [block.fields[name] for name in formula.names if name in block.fields]
        priced = {*block.columns, *block.roles.get("rate", ()), *block.roles.get("price", ())}
        return ([column for column in used if column in priced] or used)[:1]

    def cell_named(self, block: Block, row: Row, key: str) -> tuple[Row, int] | None:
        """Where a formula or a test finds a name: in the bid's row, or in its bidder's column."""
        if key in block.fields:
            return row, block.fields[key]
        return self.cell_of(block, self.labelled[key]) if key in self.labelled else None

    def cell_of(self, block: Block, row: Row) -> tuple[Row, int]:
        """A bidder's one cell in a row that is no lot. The last of its block counts first."""
        filled = (column for column in reversed(block.columns) if row.cells[column].strip())
        return row, next(filled, block.columns[0])

    def unprovided(self) -> Iterator[int]:
        """The columns that hold something, and of which the mapping says nothing."""
        used, named = self._taken(), (*self.table.fill, *self.names_used)
        used.update(column for name in named for column in self.columns_named(name))
        for block in self.blocks:
            used.update(column for columns in block.roles.values() for column in columns)
            used.update(block.fields[key] for key in self.names_used if key in block.fields)
        for column in range(self.width):
            if column not in used and any(cells[column].strip() for _, cells in self.bid_rows):
                yield column

    def _refuse_any(self, lacking: Sequence[str]) -> None:
        place, known = self.sheet.place(self.header.number), self.header.headings
        causes = (f"there is no column {quote(name)}{suggestion(name, known)}" for name in lacking)
        if errors := [complaint(place, cause) for cause in causes]:
            raise refusal(errors)

    def _is_title(self, row: Row) -> bool:
        return row.number < self.header.number and row.number not in self.table.header

    def _body(self) -> list[Row]:
        """The rows below the header, all as wide, less any repeat of the header."""
        rows = [row for row in self.sheet.rows if row.number > self.header.number]
        if self.sheet.turned and not rows:  # The labels are in the file's last column.
            rows, self.titles = self.titles, []
        self.width = width = max(len(self.header.headings), *(len(r.cells) for r in rows), 0)
        limits.SHEET_CELLS.check(len(rows) * width, self.sheet.file)
        repeats = [padded(row, width).cells for row in self.header.rows]
        rows = [row if len(row.cells) == width else padded(row, width) for row in rows]
        return [row for row in rows if row.cells not in repeats]

    def _heading(self, column: int) -> str:
        cells = self.header.headings[column : column + 1] + self.header.names[column : column + 1]
        return next(filter(None, cells), "")

    def _add_virtual_columns(self) -> None:
        keys = set(map(key_of, self.headings))
        names = dict.fromkeys(self.table.headings())
        virtual = [name for name in names if headers.is_virtual(name) and key_of(name) not in keys]
        texts = {headers.SHEET: self.sheet.name or "", headers.FILE: PurePath(self.sheet.file).stem}
        for name in virtual:
            text = texts.get(name, name[1:])
            self.headings.append(name)
            self.rows = [
                Row(number, [*cells, str(number) if name == headers.ROW else text])
                for number, cells in self.rows
            ]

    def _shared_roles(self) -> dict[str, list[int]]:
        table, roles = self.table, defaultdict[str, list[int]](list)
        fields = set(map(key_of, (*table.block, PRICE))) if table.is_tabulation else set()
        for role, names in table.columns.items():
            for name in (name for name in names if name != OTHERS and key_of(name) not in fields):
                columns = self.columns_named(name)
                if role not in ("note", "ignore") and len(columns) != 1:
                    cause = f"there is no column {quote(name)}"
                    if columns:
                        cause = f"two columns have the heading {quote(name)}; name one by its "
                        cause += f"position, as in {quote(f'#{columns[0] + 1}')}"
                    raise InputError(complaint(self.place(None), cause))
                roles[role] += columns
        for role in (role for role, names in table.columns.items() if OTHERS in names):
            named = {c for name in table.headings() for c in self.columns_named(name)}
            roles[role] += (c for c in range(self.width) if self.headings[c] and c not in named)
        return {role: columns for role, columns in roles.items() if columns}

    def _taken(self) -> set[int]:
        """The columns that are no bidder's, since the mapping has another use for them."""
        measured = (c for name in self.table.measures.values() for c in self.columns_named(name))
        return {*measured, *(column for columns in self.roles.values() for column in columns)}

    def _blocks(self) -> list[Block]:
        groups = self._groups
        bidders_columns = {column for _, fields in groups for column in fields.values()}
        self._shared = [c for c in range(len(self.headings)) if c not in bidders_columns]
        shared = {key_of(self.headings[column]): column for column in reversed(self._shared)}
        shared |= {f"#{column + 1}": column for column in self._shared}
        if not self.table.is_tabulation:
            return [Block(None, [], self.roles, shared)]
        role_of = {key_of(n): role for role, names in self.table.columns.items() for n in names}
        role_of.setdefault(key_of(PRICE), "price")
        blocks = []
        for name, fields in groups:
            if (role := role_of.get(key_of(name))) in ("note", "ignore"):
                self.roles[role] = [*self.roles.get(role, ()), *fields.values()]
                continue
            roles = defaultdict(list, {r: list(c) for r, c in self.roles.items()})
            for key, column in ((k, c) for k, c in fields.items() if k in role_of):
                roles[role_of[key]].append(column)
            blocks.append(Block(name, list(fields.values()), dict(roles), shared | fields))
        return blocks

    def _shown_headings(self) -> list[str]:
        """Under a row of names, a heading alone would not say whose column it is."""
        shown, fields = list(self.headings), {key_of(field): field for field in self.table.block}
        for name, columns in self._groups if self.table.names else ():
            for key, column in columns.items():
                shown[column] = f"{name} {fields.get(key, '')}".strip()
        return shown

    def _fill_down(self) -> None:
        for column in (c for name in self.table.fill for c in self.columns_named(name)):
            above = ""
            for place, (number, cells) in enumerate(self.rows):
                above = cells[column] if cells[column].strip() else above
                self.rows[place] = Row(number, [*cells[:column], above, *cells[column + 1 :]])

    def _row_roles(self) -> dict[int, str]:
        """A name that is no row's label may be a bidder's, an id or a description in it."""
        named = {name: role for role, names in self.table.rows.items() for name in names}
        positions = {headers.position_in(name): role for name, role in named.items()}
        wanted = {key_of(n): role for n, role in named.items() if not headers.position_in(n)}
        rows = self.rows_mentioning(wanted)
        labels = {row.number: key_of(self.label(row)) for row in rows}
        roles = {number: wanted[label] for number, label in labels.items() if label in wanted}
        others = [c for role in ("bidder", "id", "note") for c in self.roles.get(role, ())]
        for key in wanted.keys() - labels.values():
            found = (row for row in rows if any(key_of(row.cells[c]) == key for c in others))
            roles |= {row.number: wanted[key] for row in found}
        return roles | {number: role for number, role in positions.items() if number}

    def _read_formula_and_tests(self, listed: Iterable[str]) -> None:
        known = {key for block in self.blocks for key in block.fields} | self.labelled.keys()
        try:
            text = self.table.price
            self.formula = Formula(text, [*known, *listed]) if text and self.blocks else None
            self.conditions = list(map(condition_in, self.table.only))
            for test in (test for test in self.conditions if test.name not in known):
                near = suggestion(test.name, known)
                raise InputError(f"the test {quote(test.text)} names no column or row{near}")
        except InputError as error:
            raise InputError(complaint(self.place(None), error)) from None
        self.names_used = [test.name for test in self.conditions]
        self.names_used += self.formula.names if self.formula else ()
        fields = {key for block in self.blocks for key in block.fields}
        for key in (*self.names_used, *map(key_of, self.table.measures.values())):
            if key in self.labelled and key not in fields:
                self.row_roles.setdefault(self.labelled[key].number, "note")
