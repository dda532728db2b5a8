"""How a sheet was read, for a person to check."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hybrid_wdp.formats.sheets.bids import BidReader
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.layout import Layout
from hybrid_wdp.formats.sheets.listing import Listing
from hybrid_wdp.formats.sheets.sheet import Row, Sheet, tidy

NOT_READ = "not read"


class Column(NamedTuple):
    #: `bids` or `goods`.
    table: str
    heading: str
    role: str


@dataclass(frozen=True)
class Account:
    sheet: Sheet
    columns: Sequence[Column]
    #: The row of each bid.
    rows: Sequence[Row]
    #: The column of the bundles, if the sheet is a list.
    bundles: int | None
    #: By row number, the sum behind each price that was multiplied.
    workings: Mapping[int, str]

    def place_of(self, bid: int) -> str:
        return self.sheet.place(self.rows[bid].number)

    def written(self, bid: int) -> str | None:
        """A bid's bundle as its cell has it."""
        return None if self.bundles is None else tidy(self.rows[bid].cells[self.bundles])

    def working(self, bid: int) -> str | None:
        return self.workings.get(self.rows[bid].number)


def account_of(layout: Layout, listing: Listing | None, goods: Goods, reader: BidReader) -> Account:
    roles = dict.fromkeys(layout.measures, "measure") | dict.fromkeys(layout.grid, "good")
    roles |= {column: role for role, column in layout.roles.items()}
    columns = list(_columns("bids", layout.header, roles))
    if listing:
        used = {tidy(detail.heading) for detail in goods.details_used()}
        roles = {c: "measure" for c, cell in enumerate(listing.header.cells) if tidy(cell) in used}
        roles |= {column: role for role, column in listing.roles.items()}
        columns += _columns("goods", listing.header, roles)
    bundles = layout.roles.get("goods")
    return Account(layout.sheet, columns, reader.rows, bundles, reader.prices.workings)


def _columns(table: str, header: Row, roles: Mapping[int, str]) -> Iterator[Column]:
    for column, heading in enumerate(map(tidy, header.cells)):
        if heading or column in roles:
            yield Column(table, heading, roles.get(column, NOT_READ))
