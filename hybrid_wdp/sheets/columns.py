"""The columns with no role by their heading: each is a good, a measure, a remark or a doubt."""

import re

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.bundles.packages import SEVERAL, enter_lots
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.goods import Detail, Goods
from hybrid_wdp.sheets.layout import LEAVE_OUT, WHERE_RESERVES_GO, Layout
from hybrid_wdp.sheets.numbers import Numbers, is_amount
from hybrid_wdp.sheets.sheet import Complaints, key_of, readable, tidy

_OWN_FIGURES = frozenset(("estimate", "estimated", "rank"))
_UNREAD = (*headings.REMARKS, *headings.TOTALS)


def as_option(role: str, heading: str) -> str:
    """`--column goods=Tract`, with quotes where a shell needs them."""
    option = f"{role}={tidy(heading)}"
    return f"--column {option if re.fullmatch('[A-Za-z0-9=]+', option) else quote(option)}"


class ColumnSorter:
    def __init__(
        self, layout: Layout, goods: Goods, numbers: Numbers, complaints: Complaints
    ) -> None:
        self._layout, self._goods, self._numbers = layout, goods, numbers
        self._complaints = complaints
        self._listed = ListedReader(goods) if goods.closed and not layout.is_list else None
        self._per = measures.rate_in(layout.heading("rate") or layout.heading("price"))

    def sort(self) -> None:
        layout, header = self._layout, self._layout.header
        self._take_the_only_text_for_goods()
        taken = {headings.plain(header.cells[column]) for column in layout.roles.values()}
        of_goods = []
        for column, heading in enumerate(header.cells):
            if column in layout.roles.values() or column in layout.ignored or not heading.strip():
                continue
            try:
                if headings.plain(heading) in taken - {""} and "rate" not in layout.given:
                    raise InputError(f"there are two columns of this name; {LEAVE_OUT}")
                if not layout.is_list and self._is_good(column):
                    readable(heading)
                    of_goods.append(column)
                elif self._is_measure(heading):
                    layout.measures.append(column)
                else:
                    self._take_as_remark(column)
            except InputError as error:
                self._doubt(column, error)
        self._enter_goods(of_goods)
        if not layout.is_list and not layout.grid and not self._complaints.errors:
            self._refuse_for_lack_of_goods()
        self._read_special_rows()

    def _take_the_only_text_for_goods(self) -> None:
        """Beside the bidders and the prices, a single column of words can only be the goods."""
        layout = self._layout
        spoken_for = {*layout.roles.values(), *layout.ignored}
        left = [
            column
            for column, heading in enumerate(layout.header.cells)
            if heading.strip()
            and column not in spoken_for
            and headings.plain(heading) not in _UNREAD
        ]
        if layout.is_list or layout.special or "bidder" not in layout.roles or len(left) != 1:
            return
        heading = layout.header.cells[left[0]]
        if heading not in self._goods and self._kinds_of_cells(left[0])[1] > 1:
            layout.roles["goods"], self._listed = left[0], None
            place = layout.sheet.place(layout.header.number, left[0])
            self._complaints.warn(place, "this column is taken for the goods of each bid")

    def _doubt(self, column: int, cause: object) -> None:
        layout = self._layout
        self._complaints.error(layout.sheet.place(layout.header.number, column), cause)
        layout.doubtful += [] if layout.is_list else [column]

    def _is_measure(self, heading: str) -> bool:
        if self._per and self._per != measures.EACH:
            return measures.is_measure(heading) or self._per.unit in measures.units_in(heading)
        return measures.is_measure(heading)

    def _is_good(self, column: int) -> bool:
        layout, heading = self._layout, self._layout.header.cells[column]
        word = headings.plain(heading)
        if self._listed:
            return heading in self._goods or (word not in _UNREAD and bool(self._bundle(heading)))
        if "supply" in layout.special:
            cell = layout.special["supply"].cells[column]
            remark = word in headings.REMARKS and not cell.strip().isdigit()
            return bool(cell.strip()) and headings.plain(cell) not in headings.SUPPLY and not remark
        if word in _UNREAD or (self._is_measure(heading) and all(layout.cells(column))):
            return False
        counts, others = self._kinds_of_cells(column)
        return counts >= others / 3  # A few other cells are mistakes, and are named one by one.

    def _bundle(self, heading: str) -> Bundle:
        name, _, unit = heading.rpartition("(")
        if heading not in self._goods and self._goods.is_supplied_in(unit):  # `Cod (t)`
            heading = name
        try:
            return self._listed.bundle(heading) if self._listed else {}
        except InputError:
            return {}

    def _enter_goods(self, columns: list[int]) -> None:
        layout, goods = self._layout, self._goods
        names = {column: tidy(layout.header.cells[column]) for column in columns}
        if self._listed or "supply" in layout.special:
            bundles, doubts = self._literally(names)
        else:
            bundles, doubts = enter_lots(names, goods)
        seen: set[frozenset[int]] = set()
        for column, bundle in bundles.items():
            if frozenset(bundle) in seen:
                doubts[column] = "there are two columns of this name"
            seen.add(frozenset(bundle))
        layout.grid = {column: bundle for column, bundle in bundles.items() if column not in doubts}
        for column, doubt in doubts.items():
            self._doubt(column, doubt)

    def _literally(self, names: dict[int, str]) -> tuple[dict[int, Bundle], dict[int, object]]:
        bundles, doubts = {}, dict[int, object]()
        for column, name in names.items():
            try:
                bundles[column] = self._bundle(name) or {self._goods.add(name): 1}
            except InputError as error:
                doubts[column] = error
        return bundles, doubts

    def _take_as_remark(self, column: int) -> None:
        """Refuse a column that might matter, and warn of one that probably does not."""
        layout, heading = self._layout, self._layout.header.cells[column]
        word = headings.plain(heading)
        unread = word in _UNREAD or (layout.is_list and not _OWN_FIGURES.isdisjoint(word.split()))
        counts, others = (0, 0) if unread else self._kinds_of_cells(column)
        if counts + others:
            self._check_rivals(column, word)
            if not (others and layout.is_list):
                raise InputError(f"this could be a good or a remark; {self._remedies(heading)}")
            if not self._is_basis(column):
                self._complaints.warn(
                    layout.sheet.place(layout.header.number, column),
                    "this column is taken for a remark, and is not read; if it marks either-or "
                    f"bids, give {as_option('group', heading)}",
                )
        layout.remarks.append(column)

    def _is_basis(self, column: int) -> bool:
        if key_of(self._layout.header.cells[column]) in headings.BASES:
            return True
        return any(map(measures.per_in, set(self._layout.cells(column)[: headings.TITLE_ROWS])))

    def _check_rivals(self, column: int, word: str) -> None:
        layout, heading = self._layout, self._layout.header.cells[column]
        if word in headings.RESERVE:
            raise InputError(f"reserves belong to goods, not to bids: {WHERE_RESERVES_GO}")
        if (
            word in headings.PRICES
            and "price" not in layout.given
            and any(map(is_amount, layout.cells(column)))
        ):
            price = quote(tidy(layout.heading("price")))
            raise InputError(
                f"this could be the price, as could {price}; {LEAVE_OUT}, or the other"
            )
        guessed = headings.plain(layout.heading("price")) not in headings.BID_COLUMNS["price"]
        if guessed and "price" not in layout.given and any(map(is_amount, layout.cells(column))):
            raise InputError(f"these figures could be prices too; {self._remedies(heading)}")
        if word in headings.GOODS and layout.is_list and "goods" not in layout.given:
            pairs = set(zip(layout.cells(layout.roles["goods"]), layout.cells(column), strict=True))
            chosen, other = ({pair[side] for pair in pairs} for side in (0, 1))
            more_bundled = any(map(SEVERAL.search, other)) > any(map(SEVERAL.search, chosen))
            if len(pairs) > len(chosen) or more_bundled:
                raise InputError(
                    f"this could hold the goods, as could {quote(tidy(layout.heading('goods')))}; "
                    f"say which with {as_option('goods', heading)} or "
                    f"{as_option('goods', layout.heading('goods'))}"
                )

    def _remedies(self, heading: str) -> str:
        layout = self._layout
        if layout.is_list:
            return (
                f"give its role, as in {as_option('quantity', heading)} or "
                f"{as_option('measure', heading)}, or else {LEAVE_OUT}"
            )
        as_good = "add it to the list of goods" if self._listed else "give it a supply"
        if "supply" in layout.special:
            return f"if a good, {as_good}, or else {LEAVE_OUT}"
        return (
            f"if it names each bid's goods, give {as_option('goods', heading)}; if the bidders, "
            f"{as_option('bidder', heading)}; or else {LEAVE_OUT}"
        )

    def _refuse_for_lack_of_goods(self) -> None:
        layout = self._layout
        guess = next((layout.header.cells[c] for c in layout.remarks if any(layout.cells(c))), None)
        self._complaints.error(
            layout.sheet.place(layout.header.number),
            'there is neither a column "goods" nor a column for each good; name the column of '
            f"the goods, as in {as_option('goods', guess or 'HEADING')}",
        )
        self._complaints.raise_any()

    def _kinds_of_cells(self, column: int) -> tuple[int, int]:
        """How many different texts in a column read as units, and how many do not."""
        texts = set(filter(str.strip, self._layout.cells(column)))
        counts = 0
        for text in texts:
            try:
                self._numbers.count(text)
            except InputError:
                continue
            counts += 1
        return counts, len(texts) - counts

    def _read_special_rows(self) -> None:
        layout, goods = self._layout, self._goods
        singles = {c: next(iter(bundle)) for c, bundle in layout.grid.items() if len(bundle) == 1}
        for kind in (kind for kind in ("supply", "measure", "reserve") if kind in layout.special):
            number, cells = layout.special[kind]
            others = (c for n, c in enumerate(cells) if n not in layout.grid and c.strip())
            label = next(others, "")
            if kind == "measure":
                goods.details.append(Detail(label, {g: cells[c] for c, g in singles.items()}))
                continue
            if kind == "supply" and self._listed:
                self._complaints.warn(
                    layout.sheet.place(number), "the list of goods replaces this row"
                )
                continue
            goods.supply_heading = label if kind == "supply" else goods.supply_heading
            for column in layout.grid:
                try:
                    if kind == "supply":
                        goods.supply[singles[column]] = self._numbers.count(cells[column])
                    elif cells[column].strip():
                        self._set_reserve(singles.get(column), cells[column], label)
                except InputError as error:
                    self._complaints.error(layout.sheet.place(number, column), error)

    def _set_reserve(self, good: int | None, cell: str, label: str) -> None:
        if good is None:
            raise InputError("a reserve belongs to one good, not to a bundle")
        if self._goods.reserves[good]:
            raise InputError("the list of goods gives this reserve too; keep one")
        self._goods.set_reserve(good, cell, label, self._numbers)
