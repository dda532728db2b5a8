"""The list of goods: a table with a row for each good, which then are all that there are."""

import re

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.account import Column
from hybrid_wdp.sheets.goods import Detail, Goods
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import Numbers, rough_value
from hybrid_wdp.sheets.sheet import Complaints, Row, Table, key_of, readable

#: A heading with one of these words may well hold the supply or the reserve.
_HINTS = {
    "supply": {"supply", "available", "quantity", "qty", "inventory", "demand"},
    "reserve": {"reserve", "minimum", "min", "upset", "lowest", "start"},
}
_OF_THE_WHOLE = re.compile(r"\b(?:total|all|whole|entire|entirety|combined|overall|together)\b")


class Listing:
    def __init__(self, table: Table, naming: Naming) -> None:
        self.sheet, self.header = table.sheet, table.header
        cells = self.header.cells
        self.roles = naming.list_roles(cells)
        ignored = set(map(key_of, naming.ignored))
        self._further = [
            column
            for column, heading in enumerate(cells)
            if heading.strip()
            and column not in self.roles.values()
            and key_of(heading) not in ignored
        ]
        rows = [
            row for row in headings.below(self.sheet, self.header) if not self._is_total(row.cells)
        ]
        self._rows = self._without_the_whole(rows)

    def _is_total(self, cells: list[str]) -> bool:
        name = cells[self.roles["good"]]
        words = headings.plain(name or next(filter(str.strip, cells))).split(" ", 1)
        alone = " ".join(words) in headings.TOTALS
        return alone or (words[0] in headings.TOTALS and measures.is_measure(words[-1]))

    def _without_the_whole(self, rows: list[Row]) -> list[Row]:
        """A row such as `Farm total` or `Whole farm`, whose acres are the sum of the rest."""
        sized = [c for c in self._further if measures.is_measure(self.header.cells[c])]
        for column in sized[:1] if len(rows) > 2 else ():
            sizes = [rough_value(cells[column].strip().split(" ")[0]) for _, cells in rows]
            half = sum(sizes) / 2
            for row, size in zip(rows, sizes, strict=True):
                texts = (text for text in row.cells if size and abs(size - half) <= half / 1000)
                if any(_OF_THE_WHOLE.search(key_of(text)) for text in texts):
                    return [other for other in rows if other is not row]
        return rows

    @property
    def supply_heading(self) -> str:
        return self.header.cells[self.roles["supply"]] if "supply" in self.roles else ""

    def keys(self) -> set[str]:
        return {key_of(cells[self.roles["good"]]) for _, cells in self._rows}

    def amounts(self) -> list[str]:
        """The cells that may show the decimal mark."""
        columns = [c for c in self._further if measures.is_measure(self.header.cells[c])]
        columns += [self.roles[role] for role in ("reserve", "measure") if role in self.roles]
        return [cells[column] for _, cells in self._rows for column in columns]

    def read(self, goods: Goods, numbers: Numbers, complaints: Complaints) -> None:
        header, roles = self.header.cells, self.roles
        details = {column: Detail(header[column], {}) for column in self._further}
        goods.details = list(details.values())
        if "measure" in roles:
            goods.measure = details[roles["measure"]] = Detail(header[roles["measure"]], {})
        goods.supply_heading = self.supply_heading
        for number, cells in self._rows:
            column = roles["good"]
            try:
                if not (name := readable(cells[column])):
                    raise InputError("the good has no name")
                good = goods.add(name)
                if mark := self.sheet.marks.get(number):
                    complaints.warn(
                        self.sheet.place(number), f"this good is {mark}, but is for sale"
                    )
                for place, detail in details.items():
                    detail.cells[good] = cells[place]
                if (column := roles.get("supply", -1)) >= 0:
                    if not cells[column].strip():
                        raise InputError("the cell is empty; give the number of units")
                    goods.supply[good] = numbers.count(cells[column])
                if (column := roles.get("reserve", -1)) >= 0 and not _is_none(cells[column]):
                    goods.set_reserve(good, cells[column], header[column], numbers)
            except InputError as error:
                complaints.error(self.sheet.place(number, column), error)
        self._doubt_further_columns(complaints)
        goods.closed, goods.decimal = True, numbers.mark

    def columns(self, goods: Goods) -> list[Column]:
        """What each column was read as."""
        used = {detail.heading for detail in goods.details_used()}
        roles = {c: "measure" for c, cell in enumerate(self.header.cells) if cell in used}
        return Column.of("goods", self.header.cells, roles | {c: r for r, c in self.roles.items()})

    def _doubt_further_columns(self, complaints: Complaints) -> None:
        for column in self._further:
            heading = self.header.cells[column]
            words = set(headings.plain(heading).split())
            if "supply" not in self.roles and all(
                c[column].strip().isdigit() for _, c in self._rows
            ):
                complaints.unread.append(
                    f"the column {quote(heading.strip())} of the list of goods"
                )
            for role, hints in _HINTS.items():
                if role not in self.roles and words & hints:
                    complaints.error(
                        self.sheet.place(self.header.number, column),
                        f"this could be the {role}; if it is, give --column "
                        f"{quote(f'{role}={heading.strip()}')}, or else leave it out with "
                        "--ignore-column",
                    )


def _is_none(cell: str) -> bool:
    return key_of(cell) in ("", "-", "–", "none", "no reserve", "n/a", "nil", "absolute")  # noqa: RUF001
