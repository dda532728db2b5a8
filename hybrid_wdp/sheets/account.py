"""How a sheet was read, for a person to check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hybrid_wdp.model.terms import Terms
from hybrid_wdp.sheets.headings import TAGS, plain
from hybrid_wdp.sheets.sheet import Sheet, tidy

NOT_READ = "not read"


class Column(NamedTuple):
    #: `bids` or `goods`.
    table: str
    heading: str
    role: str

    @staticmethod
    def of(table: str, header: Sequence[str], roles: Mapping[int, str]) -> "list[Column]":
        return [
            Column(table, heading, roles.get(column, NOT_READ))
            for column, heading in enumerate(map(tidy, header))
            if heading or column in roles
        ]


class Entry(NamedTuple):
    """Where a bid stands, and what was made of it."""

    row: int
    #: In a tabulation, a bid is one cell.
    column: int | None
    #: Its bundle as a cell has it.
    written: str | None
    #: The sum behind a price that was multiplied: `8200 per acre x 80`.
    working: str | None


@dataclass(frozen=True)
class Account:
    sheet: Sheet
    columns: list[Column]
    bids: Sequence[Entry]

    def note_uses(self, terms: Terms) -> None:
        """Say which of the further columns became the goods' tags and attributes."""
        attributes = {name for own in terms.attributes.values() for name in own}
        for place, column in enumerate(self.columns):
            is_tags = bool(terms.tags) and plain(column.heading) in TAGS
            if column.role == NOT_READ and (is_tags or column.heading in attributes):
                self.columns[place] = column._replace(role="tags" if is_tags else "attribute")

    def place_of(self, bid: int) -> str:
        return self.sheet.place(self.bids[bid].row, self.bids[bid].column)
