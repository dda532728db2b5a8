"""The goods of each row: from its cell, from several cells, or from a grid's ticks."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from hybrid_wdp.model.bid import MOST_UNITS, as_units
from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.bundles.cells import BETWEEN_ITEMS
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.bundles.literal import LiteralReader
from hybrid_wdp.sheets.bundles.packages import enter_lots
from hybrid_wdp.sheets.bundles.reader import Bundle, Bundles
from hybrid_wdp.sheets.bundles.series import as_series
from hybrid_wdp.sheets.complaints import Complaints, Remedy, SheetError, complaint
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.mapping import SheetMapping
from hybrid_wdp.sheets.numbers import Numbers, rough_value
from hybrid_wdp.sheets.sheet import Listed, Row, Unreadable, key_of, readable, tidy

#: Nobody types more lots than this, and comparing their names would slow the reading.
MOST_GUARDED_LOTS = 2000


class Lots:
    """Enters the goods of all the tables together, since one name can depend on the others."""

    def __init__(
        self, layouts: Sequence[Layout], mapping: SheetMapping, goods: Goods, numbers: Numbers
    ) -> None:
        self._layouts, self._mapping = layouts, mapping
        self._goods, self._numbers = goods, numbers
        #: What the names that are no matter of grammar stand for, or why that is not known.
        self._known: dict[str, Bundle | InputError] = {}
        self._reader: Bundles | None = None
        #: The goods that only the mapping's `bundles` name, and that may so be slips.
        self._new: list[str] = []
        self._counts: dict[str, int] = {}
        self._columns: dict[str, Bundle] = {}
        self._heading = "".join(
            layouts[0].headings[c] for c in layouts[0].roles.get("goods", [])[:1]
        )
        self._enter_names()

    def bundle(self, layout: Layout, row: Row) -> Bundle:
        """The units of each good that a row names."""
        if not (columns := layout.roles.get("goods")):
            return self._ticked(layout, row, {})
        if len(columns) == 1:
            return layout.read(row, columns[0], self._named)
        if layout.table.join is not None:
            for column in columns:
                layout.read(row, column, readable)
            return layout.read(row, columns[0], lambda _: self._named(layout.lot_name(row)))
        bundle = Counter[int]()
        for column in (column for column in columns if row.cells[column].strip()):
            bundle.update(layout.read(row, column, self._named))
        return self._ticked(layout, row, dict(bundle))

    def _ticked(self, layout: Layout, row: Row, bundle: Bundle) -> Bundle:
        cells, counts = row.cells, self._counts
        filled = [column for column in layout.roles.get("good", ()) if cells[column]]
        for column in filled:
            if (cell := cells[column]) not in counts:
                counts[cell] = layout.read(row, column, self._numbers.count)
            for good, units in self.of_column(layout, column).items() if counts[cell] else ():
                if good in bundle:
                    cause = "another column of this row has the same good"
                    raise InputError(complaint(layout.place(row, column), cause))
                bundle[good] = units * counts[cell]
        # Zeros under every good are a bid for nothing, which MechLib's files have.
        if not bundle and not any(row.cells[column].strip() for column in filled):
            raise InputError("the bid names no goods")
        return bundle

    def of_column(self, layout: Layout, column: int) -> Bundle:
        """The goods that a grid's column stands for."""
        if (heading := layout.headings[column]) not in self._columns:
            try:
                self._columns[heading] = self._named(heading)
            except InputError as error:
                raise InputError(complaint(layout.place(None, column), error)) from None
        return self._columns[heading]

    def complain(self, complaints: Complaints) -> None:
        """Of names that were respelled, and of a tabulation's lots that may overlap."""
        file = self._layouts[0].sheet.file
        for written, taken in self._reader.respelled.items() if self._reader else ():
            complaints.warn(file, f"{quote(written)} is taken to be {quote(taken)}")
        for name in self._new:
            cause = f"the mapping's bundles name {quote(name)}, which no bid is for by itself"
            complaints.doubt(
                f"good {name}", file, cause + suggestion(name, set(self._goods.names) - {name})
            )
        for layout in self._layouts:
            if layout.whole_lots and not self._goods.closed and not self._is_literal(layout):
                for row, name, error in self._overlapping(layout):
                    remedies = _remedies(name)
                    complaints.doubt(f"row {name}", layout.place(row), error, *remedies)

    def _named(self, cell: str) -> Bundle:
        found = self._known.get(key_of(cell)) if self._known else None
        if isinstance(cell, Unreadable) or not cell.strip():
            readable(cell)
            fill = Remedy("fill", (self._heading,), when="if they are those of the row above")
            raise SheetError("the bid names no goods", fill)
        try:
            if isinstance(found, InputError):
                raise found
            bundle = found or (self._reader or ListedReader(self._goods)).bundle(cell)
        except InputError as error:
            raise InputError(complaint("", error, *_remedies(tidy(cell)))) from None
        if bundle and min(bundle.values()) > 0 and max(bundle.values()) <= MOST_UNITS:
            return bundle
        if not any(bundle.values()):
            raise InputError("the bid names no goods")
        names = self._goods.names
        return {good: as_units(n, "quantity", names[good]) for good, n in bundle.items() if n}

    def _is_literal(self, layout: Layout) -> bool:
        is_joined = layout.table.join is not None and len(layout.roles.get("goods", ())) > 1
        return self._mapping.literal or is_joined or bool(layout.rows_with("supply"))

    def _enter_names(self) -> None:
        """A name is one good, or is a lot unless it is a package of others, or is any bundle."""
        aliases = {key_of(name): names for name, names in self._mapping.bundles.items()}
        lots: dict[str, str] = {}
        bundles: dict[str, None] = {}
        for layout in self._layouts:
            is_literal, is_grid = self._is_literal(layout), "good" in layout.roles
            for name in _names_in(layout):
                if aliases and key_of(name) in aliases:
                    continue
                if is_grid and self._goods.closed:
                    self._note(name, self._listed_column)
                elif is_literal:
                    self._note(name, self._one_good)
                elif is_grid or layout.whole_lots:
                    lots.setdefault(key_of(name), name)
                else:
                    bundles[name] = None
        self._reader = self._reader_of(list(bundles)) if bundles else None
        if lots:
            entered, unclear = enter_lots(
                dict(enumerate(lots.values())), self._goods, self._heading
            )
            for place, key in enumerate(lots):
                self._known[key] = entered.get(place) or InputError(
                    complaint("", unclear.get(place, "the lot has no name"))
                )
        for key in aliases:
            self._note(key, lambda key: self._alias(key, aliases[key]))

    def _note(self, name: str, read: Callable[[str], Bundle]) -> None:
        try:
            self._known[key_of(name)] = read(name)
        except InputError as error:
            self._known[key_of(name)] = error

    def _one_good(self, name: str) -> Bundle:
        if self._goods.closed and name not in self._goods:  # The list may spell it otherwise.
            with contextlib.suppress(InputError):
                if len(bundle := ListedReader(self._goods).bundle(name)) == 1:
                    return bundle
        return {self._goods.position(name): 1}

    def _listed_column(self, heading: str) -> Bundle:
        return listed_column(heading, self._goods, ListedReader(self._goods))

    def _alias(self, key: str, names: Sequence[str]) -> Bundle:
        bundle = Counter[int]()
        for name in names:
            try:
                bundle.update(ListedReader(self._goods).bundle(name))
            except InputError:
                self._new += (
                    []
                    if name in self._goods or (len(names) == 1 and key_of(name) == key)
                    else [name]
                )
                bundle[self._goods.position(name)] += 1
        return dict(bundle)

    def _reader_of(self, cells: list[str]) -> Bundles:
        if any(isinstance(cell, Listed) for cell in cells):
            return LiteralReader(self._goods)
        if self._goods.closed:
            return ListedReader(self._goods, self._heading)
        # It has many patterns to compile, which only the sheets that need it wait for.
        from hybrid_wdp.sheets.bundles.unlisted import UnlistedReader

        literal, dearest = self._mapping.supply, self._dearest
        try:
            return as_series(self._goods, cells) or UnlistedReader(
                self._goods, cells, heading=self._heading, literal=literal, dearest=dearest
            )
        except InputError as error:
            raise InputError(complaint(self._layouts[0].sheet.file, error)) from None

    def _dearest(self) -> str:
        layout = self._layouts[0]
        prices = layout.roles.get("price") or layout.roles.get("rate") or [0]
        row = max(layout.bid_rows, key=lambda row: rough_value(row.cells[prices[0]]))
        return layout.blocks[0].cell(row, "goods")

    def _overlapping(self, layout: Layout) -> Iterator[tuple[Row, str, InputError]]:
        """The guards of a list's bundles, for rows that were each taken for a lot of their own."""
        from hybrid_wdp.sheets.bundles.unlisted import UnlistedReader

        settled = set(map(key_of, self._mapping.bundles))
        rows = {layout.lot_name(row): row for row in layout.bid_rows}
        names = [n for n in rows if n in self._goods and not BETWEEN_ITEMS.search(n)]
        # Each row of a bill of quantities has its own quantity, and so is no package.
        counted = layout.roles.get("quantity")
        if len(names) > MOST_GUARDED_LOTS or (
            counted and all(map(str.strip, layout.cells(counted[0])))
        ):
            return
        reader = UnlistedReader(Goods(), names, heading=self._heading)
        for name in (name for name in names if key_of(name) not in settled):
            try:
                reader.bundle(name)
            except SheetError as error:
                if rows[name].number not in layout.row_roles:
                    yield rows[name], name, error
            except InputError:
                continue


def listed_column(heading: str, goods: Goods, reader: ListedReader) -> Bundle:
    """The goods of a grid's column, which may name their unit: `Cod (t)`."""
    name, _, unit = heading.rpartition("(")
    return reader.bundle(name if heading not in goods and goods.is_supplied_in(unit) else heading)


def _names_in(layout: Layout) -> Iterator[str]:
    columns = layout.roles.get("goods", ())
    if layout.table.join is not None and len(columns) > 1:
        names = list(map(layout.lot_name, layout.bid_rows))
    else:
        names = [cells[column] for _, cells in layout.bid_rows for column in columns]
    names += (layout.headings[column] for column in layout.roles.get("good", ()))
    return (n for n in dict.fromkeys(names) if n.strip() and not isinstance(n, Unreadable))


def _remedies(name: str) -> tuple[Remedy, ...]:
    return (
        Remedy("bundles", None, name, "to say which goods it stands for"),
        Remedy("literal", True, when="if every name is one good"),
    )
