"""How a sheet was read, for a person to check."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hybrid_wdp.sheets.sheet import Place, Sheet

NOT_READ = "not read"


class Column(NamedTuple):
    #: `bids` or `goods`.
    table: str
    heading: str
    role: str


class Entry(NamedTuple):
    """Where a bid stands, and what was made of it."""

    sheet: Sheet
    row: int
    #: In a tabulation, a bid is one cell.
    column: int | None
    #: Its bundle as a cell has it.
    written: str | None
    #: The sum behind a price that was worked out: `8200 per acre x 80`.
    working: str | None


class LeftOut(NamedTuple):
    """A bid that does not count, as it fails a test of the mapping."""

    place: str
    bidder: str | None
    goods: str
    reason: str


class Corrected(NamedTuple):
    place: str
    old: str
    new: str
    reason: str


@dataclass
class Agreement:
    """How many of the sheet's own sums are the same as ours. The others are complained of."""

    extensions: int = 0
    totals: int = 0
    differences: int = 0


@dataclass
class Account:
    columns: list[Column] = field(default_factory=list)
    bids: Sequence[Entry] = ()
    left_out: list[LeftOut] = field(default_factory=list)
    corrections: list[Corrected] = field(default_factory=list)
    agreement: Agreement = field(default_factory=Agreement)

    def place_of(self, bid: int) -> Place:
        entry = self.bids[bid]
        return entry.sheet.place(entry.row, entry.column)
