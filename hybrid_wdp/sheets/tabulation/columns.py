"""Which columns of a tabulation are bidders."""

import re
import statistics
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.bundles.words import singular, words_of
from hybrid_wdp.sheets.layout import LEAVE_OUT
from hybrid_wdp.sheets.measures import Per
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import is_amount, rough_value
from hybrid_wdp.sheets.sheet import Complaints, Table, key_of, readable, tidy
from hybrid_wdp.sheets.tabulation import words
from hybrid_wdp.sheets.tabulation.words import Basis

#: Figures that are all this many times smaller or larger than the others' are no prices.
OUT_OF_SCALE = 8
_QUANTITIES = re.compile(
    r"\b(?:qty|quantity|quantities|menge|anzahl|demand|usage)\b"
    r"|^(?:annual )?(?:units|volume|count|pcs|pieces|cases|number|nos|no off"
    r"|required|needed|order)$"
)
#: These say how large a lot is, and its price is not for one of them unless the sheet says so.
_SIZES_OF_A_LOT = measures.AREAS | {"km", "mile", "hour", "mw", "kw"}
_RESERVES = [
    word for word in headings.RESERVE if "reserve" in word or word in headings.TENDER_RESERVE
]


@dataclass
class Offers:
    """One bidder's columns: prices of each basis, where `None` is one that no heading shows."""

    name: str
    columns: dict[Basis | None, int] = field(default_factory=dict)
    per: Per | None = None


class Columns:
    """`listed` are the bidders of a further sheet, whose columns are theirs beyond doubt."""

    def __init__(
        self, table: Table, naming: Naming, listed: Collection[str], complaints: Complaints
    ) -> None:
        self.sheet, self.header, self.corner = table.sheet, table.header, table.corner or 0
        self._naming, self._complaints = naming, complaints
        self.ignored = set(map(key_of, naming.ignored))
        self._sure = {*map(key_of, listed), key_of(naming.given.get("bidder", ""))} - {""}
        width = max(len(row.cells) for row in self.sheet.rows if row >= self.header)
        self.header.cells.extend([""] * (width - len(self.header.cells)))
        self.rows = headings.below(self.sheet, self.header)
        above = [row for row in self.sheet.rows if row < self.header]
        self.titles = list(self.sheet.titles) if self.sheet.turned else above
        self.roles = {"goods": self.corner}
        #: The columns that are neither a bidder's nor have a role.
        self.further: list[int] = []
        self.bidders: dict[str, Offers] = {}
        for column, heading in enumerate(self.header.cells):
            try:
                self._sort(column, heading)
            except InputError as error:
                complaints.error(self.sheet.place(self.header.number, column), error)
        self._find_quantity()
        self._doubt_scales()
        self._doubt_second_columns()

    def _sort(self, column: int, heading: str) -> None:
        cells = [cell for _, row in self.rows if not words.is_no_bid(cell := row[column])]
        if column == self.corner or key_of(heading) in self.ignored:
            return
        if not heading.strip():
            if column > self.corner and any(map(is_amount, cells)):
                raise InputError("there are prices in this column, but no bidder's name")
            return
        name, basis = words.split_basis(readable(heading))
        if per := self.per_in(heading):
            name = re.sub(r" ?\(.*\)$| (?:per |/|(?:hourly|daily|day)$).*$", "", name, flags=re.I)
        if role := self._role_of(column, heading):
            self.roles[role] = column
        elif column > self.corner and headings.plain(name) and self._is_bidder(name, column, cells):
            offers = self.bidders.setdefault(key_of(name), Offers(name))
            if offers.columns.setdefault("unit" if per else basis, column) != column:
                raise InputError(f"{quote(name)} has two sets of prices; keep one")
            offers.per = offers.per or per
        else:
            self.further.append(column)

    def per_in(self, text: str) -> Per | None:
        """A price per day is for the whole lot, unless the sheet has a column of days."""
        daily = re.search(r"\b(?:per day|daily|day rate)\b|/ ?day", key_of(text))
        counted = (
            any(key_of(cell).endswith("days") for cell in self.header.cells) if daily else False
        )
        return Per("day") if counted else measures.per_in(text)

    def _find_quantity(self) -> None:
        """With no column `Qty`, one such as `Tonnes` or `Gallons` holds the quantities."""
        if "quantity" in self.roles or any(
            own.per not in (None, measures.EACH) for own in self.bidders.values()
        ):
            return
        each = any("unit" in own.columns for own in self.bidders.values())
        for column in list(self.further):
            units = set(measures.units_in(self.header.cells[column])) & measures.UNITS.keys()
            sizes = [rough_value(cells[column]) for _, cells in self.rows]
            if units and any(sizes) and (each or not units & _SIZES_OF_A_LOT):
                self.roles.setdefault("quantity", column)
        if "quantity" in self.roles:
            self.further.remove(self.roles["quantity"])

    def _doubt_second_columns(self) -> None:
        """`Ash days` and `Beech days` are no bidders, beside `Ash price` and `Beech price`."""
        parts = {key: key.rpartition(" ") for key in self.bidders}
        heads, lasts = (Counter(own[side] for own in parts.values()) for side in (0, 2))
        for key, (head, _, last) in parts.items():
            twin = head in self.bidders or heads[head] > 1
            if head and twin and lasts[last] > 1 and not last.isdecimal() and key not in self._sure:
                column = next(iter(self.bidders[key].columns.values()))
                remedies = self._remedies(self.bidders[key].name)
                cause = f"this seems to be a second column of one bidder; {remedies}"
                self._complaints.error(self.sheet.place(self.header.number, column), cause)

    def _role_of(self, column: int, heading: str) -> str | None:
        for given in ("quantity", "reserve", "measure"):
            if self._naming.given_column(given, self.header.cells) == column:
                return given
        word = headings.plain(heading)
        counts = _QUANTITIES.search(word) and words.is_about_lots(heading)
        role = "quantity" if counts else "reserve" if word in _RESERVES else None
        if role in self.roles and role not in self._naming.given:
            raise InputError(f"this is a second column for the {role}; {LEAVE_OUT}")
        return None if role in self._naming.given else role

    def _is_bidder(self, name: str, column: int, cells: list[str]) -> bool:
        if key_of(name) in self._sure:
            return True
        amounts = sum(map(is_amount, map(measures.without_per, cells)))
        if words.is_about_lots(name) or (cells and not amounts):
            return False
        figures = words.FIGURES.intersection(map(singular, words_of(name)))
        declines = len(cells) < sum(bool(row[self.corner].strip()) for _, row in self.rows)
        priced = name != tidy(self.header.cells[column])  # `Total Office Solutions unit price`
        if figures and not (declines or priced or _is_a_firm(name)):
            raise InputError(
                f"this could be a bidder or a figure of your own; {self._remedies(name)}"
            )
        return True

    def _remedies(self, name: str) -> str:
        option = f"--column {quote(f'bidder={name}')}"
        return f"if it is a bidder, give {option} or list it with --bidders, or else {LEAVE_OUT}"

    def _doubt_scales(self) -> None:
        """A column such as `Pupils` would pass for the cheapest bidder on every lot."""
        first = {key: next(iter(own.columns.items())) for key, own in self.bidders.items()}
        rows = [cells for _, cells in self.rows[: headings.TITLE_ROWS]]
        figures = {key: [rough_value(row[c]) for row in rows] for key, (_, c) in first.items()}
        usual = [
            statistics.median_high(given) if len(given := [n for n in row if n]) > 1 else 0
            for row in zip(*figures.values(), strict=True)
        ]
        for key, own in figures.items():
            ratios = [n / middle for n, middle in zip(own, usual, strict=True) if n and middle]
            low, high = min(ratios, default=1), max(ratios, default=1)
            strange = len(ratios) > 1 and (high < 1 / OUT_OF_SCALE or low > OUT_OF_SCALE)
            if strange and key not in self._sure:
                self._complaints.error(
                    self.sheet.place(self.header.number, first[key][1]),
                    "these figures are far from the other bidders' prices; "
                    + self._remedies(self.bidders[key].name),
                )


def _is_a_firm(name: str) -> bool:
    endings = "ltd limited inc llc llp plc co corp gmbh ag sa bv pty group sons energies"
    return words_of(name)[-1] in endings.split()
