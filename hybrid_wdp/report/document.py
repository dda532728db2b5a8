"""The parts of a report. They hold plain text and numbers, and each renderer escapes them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.model import money
from hybrid_wdp.wording import with_cents

#: A `Decimal` is money.
Cell = str | int | Decimal | None


@dataclass(frozen=True)
class Listing:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    #: What a page says in place of a listing with no rows.
    if_empty: str = ""
    #: How to read the listing.
    note: str = ""
    #: The positions of the rows that add up others.
    sums: Collection[int] = ()

    def filled_columns(self) -> dict[int, bool]:
        """For the position of each column that holds anything, whether it holds numbers."""
        return {
            column: any(isinstance(value, Decimal | int) for value in values)
            for column, values in enumerate(zip(*self.rows, strict=True))
            if any(value is not None for value in values)
        }

    def without(self, *headings: str) -> "Listing":
        return self.with_columns([n for n, text in enumerate(self.header) if text not in headings])

    def tidied(self) -> "Listing":
        """Without its empty columns, and with whole cents where an amount has tenths."""
        kept = self.with_columns(list(self.filled_columns())) if self.rows else self
        rows = [[with_cents(v) if isinstance(v, Decimal) else v for v in row] for row in kept.rows]
        return replace(kept, rows=rows)

    def with_total(self, but_for: Collection[str] = ()) -> "Listing":
        """With a last row that adds up each column of money."""
        if not self.rows:
            return self
        _, *columns = zip(self.header, *self.rows, strict=True)
        amounts = (
            [] if heading in but_for else [value for value in values if isinstance(value, Decimal)]
            for heading, *values in columns
        )
        row: list[Cell] = [
            "In all",
            *(money.total(column) if column else None for column in amounts),
        ]
        return replace(self, rows=[*self.rows, row], sums=(len(self.rows),))

    def first_rows(self, count: int) -> "Listing":
        return replace(self, rows=self.rows[:count])

    def with_columns(self, columns: list[int]) -> "Listing":
        rows = [[row[column] for column in columns] for row in self.rows]
        return replace(self, header=[self.header[column] for column in columns], rows=rows)


class Facts(NamedTuple):
    title: str
    rows: Sequence[tuple[str, str]]


class Picture(NamedTuple):
    """Who gets what: the units of each good, and how many of them each winner holds."""

    units: Mapping[str, int]
    holders: Mapping[str, Mapping[str, int]]
    winners: Sequence[str]
    #: The word for units that go to nobody.
    nobody: str

    def shares(self, good: str) -> list[tuple[str | None, int]]:
        """The units that each winner holds, and then any that `None` is left with."""
        held = self.holders.get(good, {})
        left = self.units[good] - sum(held.values())
        return [*held.items(), *([(None, left)] if left > 0 else [])]


class Chart(NamedTuple):
    """A bar for each row of a listing, named by its first cell and measured against the first."""

    title: str
    listing: Listing
    #: The heading of the column that gives the lengths, and a few words to follow each bar.
    column: str
    remarks: Sequence[str]


Section = Listing | Facts | Picture | Chart


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    #: The heading of a workbook's summary.
    subject: str
    source: str
    currency: str
    figures: Sequence[tuple[str, Cell]]
    status: str
    proved: bool
    #: The open doubts about the reading, which come first. Each is a cause and then its remedies.
    doubts: Sequence[Sequence[str]] = ()
    #: What follows the figures, if anything.
    summary: str = ""
    #: In the order of a page, and in that of a workbook's sheets.
    sections: Sequence[Section]
    sheets: Sequence[Listing]


def amount_format(amounts: Iterable[object], currency: str) -> Callable[[Decimal], Decimal]:
    """Pads the amounts of one column to the same decimals, up to two. It drops no digit.

    An amount in a currency has whole cents, never tenths.
    """
    decimals = max((-int(a.as_tuple()[2]) for a in amounts if isinstance(a, Decimal)), default=0)
    zero = Decimal(0).scaleb(-2 if currency and decimals > 0 else -min(decimals, 2))
    return lambda amount: money.EXACT.add(amount, zero)
