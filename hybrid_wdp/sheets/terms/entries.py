"""The rows of the further sheets as bidders, discounts and rules. A mistake names its cell."""

import dataclasses
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.model.mistakes import TermError
from hybrid_wdp.model.rule import MEASURES, Rule
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import Bidder, Discount
from hybrid_wdp.model.validation import doubts_about_bidders, with_terms
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.complaints import Complaints
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import Row, Table, below, readable, tidy
from hybrid_wdp.sheets.terms import cells
from hybrid_wdp.sheets.terms.cells import GoodsSpellings, Spellings
from hybrid_wdp.sheets.terms.finding import COLUMNS, roles_in

Readers = Mapping[str, Callable[[str], object]]


def with_entries(
    table: BidTable, tables: Mapping[str, Table], decimal: str | None, complaints: Complaints
) -> BidTable:
    """The table with the bidders, discounts and rules of these sheets after its own."""
    for kind in (kind for kind in ("bidders", "discounts", "rules") if kind in tables):
        sheet = _Sheet(kind, tables[kind], decimal, complaints)
        table = sheet.added_to(table)
        complaints.raise_any()  # A bidder that is missing would make errors of later rules.
    return table


class _Sheet:
    def __init__(self, kind: str, table: Table, decimal: str | None, complaints: Complaints):
        self._kind, self._complaints = kind, complaints
        self._sheet, self._header = table.sheet, table.header
        self._roles = roles_in(kind, table.header.cells)
        self._rows = below(table.sheet, table.header)
        figures = [cell.rstrip("% ") for row in self._rows for cell in row.cells]
        comma_separated = table.sheet.comma_separated
        self._numbers = Numbers(figures, given=decimal, comma_separated=comma_separated)

    def added_to(self, table: BidTable) -> BidTable:
        self._check_headings()
        self._numbers.note_currency(table.currency)
        build, readers = self._readers(table)
        rows, entries = [], []
        for row in self._rows:
            if (entry := self._entry(row, build, readers)) is not None:
                rows.append(row)
                entries.append(entry)
        existing = getattr(table.terms, self._kind)
        while True:  # Each mistake is named, and its row left out to find the next.
            more: dict[str, Any] = {self._kind: (*existing, *entries)}
            terms = dataclasses.replace(table.terms, **more)
            try:
                table = with_terms(table, terms)
                break
            except TermError as error:
                if error.section != self._kind or error.position < len(existing):
                    raise InputError(f"{self._sheet.file}: {error.cause}") from None
                entries.pop(error.position - len(existing))
                self._complain(rows.pop(error.position - len(existing)), error.key, error.cause)
        for position, cause in doubts_about_bidders(table) if self._kind == "bidders" else ():
            if position >= len(existing):
                self._complaints.warn(
                    self._sheet.place(rows[position - len(existing)].number), cause
                )
        bidding = set(table.bidders)
        for row, entry in zip(rows, entries, strict=True):
            if isinstance(entry, Discount) and entry.bidder not in bidding:
                cause = f"no bid is from {quote(entry.bidder)}, so this discount can never apply"
                self._complain(row, "bidder", cause)
        return table

    def _check_headings(self) -> None:
        """A misspelled `At most` would drop a limit. A list of bidders may say more about them."""
        known = [known[0] for known in COLUMNS[self._kind].values()]
        for column, heading in enumerate(self._header.cells):
            word = words.plain(heading)
            used = any(row.cells[column].strip() for row in self._rows)
            if column in self._roles.values() or word in words.REMARKS or not used:
                continue
            place, near = self._sheet.place(self._header.number, column), suggestion(word, known)
            if self._kind == "bidders" and not near:
                self._complaints.warn(place, "this column is not read")
            else:
                self._complaints.error(place, f"this is none of {', '.join(known)} and notes{near}")

    def _readers(self, table: BidTable) -> tuple[Callable[..., object], Readers]:
        terms, numbers = table.terms, self._numbers
        names = [*filter(None, table.bidders), *(bidder.name for bidder in terms.bidders)]
        if self._kind == "bidders":
            return Bidder, {
                "name": Spellings(dict.fromkeys(names)).one,
                "tags": cells.words_in,
                "fixed_cost": numbers.signed,
                "adjust_percent": lambda cell: cells.percent_in(cell, numbers),
            }
        tags = [tag for bidder in terms.bidders for tag in bidder.tags]
        bidders = Spellings(dict.fromkeys([*tags, *names]))
        goods = GoodsSpellings(
            table.names, (tag for good_tags in terms.tags.values() for tag in good_tags)
        )
        if self._kind == "discounts":
            return Discount, {
                "bidder": bidders.one,
                "goods": goods.several,
                "at_least": numbers.count,
                "percent": lambda cell: cells.percent_in(cell, numbers),
                "amount": numbers.amount,
            }
        attributes = {
            name for good_attributes in terms.attributes.values() for name in good_attributes
        }
        return _rule, {
            "measure": lambda cell: cells.measure_in(cell, attributes),
            "at_least": lambda cell: cells.limit_in(cell, numbers),
            "at_most": lambda cell: cells.limit_in(cell, numbers),
            "per": cells.per_in,
            "bidders": bidders.several,
            "goods": goods.several,
            "name": readable,
            "scenarios": self._scenarios,
        }

    def _scenarios(self, cell: str) -> list[str]:
        """One scenario in two cases of letters is one."""
        column = self._roles["scenarios"]
        written = (
            word for row in reversed(self._rows) for word in cells.words_in(tidy(row.cells[column]))
        )
        return list(map(Spellings(written).one, cells.words_in(cell)))

    def _entry(self, row: Row, build: Callable[..., object], readers: Readers) -> object | None:
        errors, arguments = len(self._complaints.errors), {}
        if not any(row.cells[column].strip() for column in self._roles.values()):
            return None
        for key, column in self._roles.items():
            try:
                if row.cells[column].strip():
                    arguments[key] = readers[key](row.cells[column])
            except InputError as error:
                self._complain(row, key, error)
        for column in range(len(self._header.cells), len(row.cells)):
            if text := tidy(row.cells[column]):
                place = self._sheet.place(row.number, column)
                self._complaints.error(place, f"{quote(text)} is under no heading")
        if mark := self._sheet.marks.get(row.number):
            cause = f"this row is {mark}, but counts; delete it if it is withdrawn"
            self._complaints.warn(self._sheet.place(row.number), cause)
        first = next(iter(readers))
        if len(self._complaints.errors) == errors:
            try:
                if first not in arguments:
                    raise TermError(first, "the cell is empty")
                return build(**arguments)
            except TermError as error:
                self._complain(row, error.key, error.cause)
        return None

    def _complain(self, row: Row, key: str, cause: object) -> None:
        text = str(cause)
        for column in COLUMNS[self._kind]:  # The model spells keys as the JSON does.
            text = text.replace(column, column.replace("_", " ")) if "_" in column else text
        self._complaints.error(self._sheet.place(row.number, self._roles.get(key)), text)


def _rule(measure: str, **arguments: Any) -> Rule:
    for key in ("at_least", "at_most"):
        limit = arguments.get(key)
        if isinstance(limit, Decimal) and 0 < limit < 1 and measure in MEASURES:
            raise TermError(key, f"{limit} looks like a share; write it as {limit.scaleb(2):f}%")
    return Rule(measure, **arguments)
