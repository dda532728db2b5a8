"""What a bidder has once, beside its prices: a charge, a credit or a limit."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import Bidder
from hybrid_wdp.model.validation import with_terms
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.apply.offers import Offer
from hybrid_wdp.sheets.complaints import Complaints
from hybrid_wdp.sheets.mapping import BIDDER_TERMS
from hybrid_wdp.sheets.numbers import Numbers, is_no_bid
from hybrid_wdp.sheets.sheet import Row

if TYPE_CHECKING:
    from decimal import Decimal


class BidderTerms:
    def __init__(self, numbers: Numbers) -> None:
        self._numbers = numbers
        #: Each figure, by its bidder, its role, and the label or heading that it stands under.
        self._figures: dict[tuple[str, str, str], Decimal] = {}

    def read(self, layout: Layout, offers: Sequence[Offer], complaints: Complaints) -> None:
        """A term in a column may stand in each of its bidder's rows, or in only one."""
        rows = {role: found for role in BIDDER_TERMS if (found := layout.rows_with(role))}
        if not rows and layout.table.columns.keys().isdisjoint(BIDDER_TERMS):
            return
        for offer in offers:
            for role, name, (row, column) in _cells(offer, rows):
                try:
                    if not is_no_bid(row.cells[column]):
                        self._note(offer.bidder, role, name, row.cells[column])
                except InputError as error:
                    complaints.error(layout.place(row, column), error)

    def _note(self, bidder: str | None, role: str, name: str, cell: str) -> None:
        if bidder is None:
            raise InputError("this needs a bidder")
        figure = self._numbers.signed(cell)
        if (first := self._figures.setdefault((bidder, role, name), figure)) != figure:
            raise InputError(f"{quote(bidder)} has this once, and an earlier row says {first}")

    def added_to(self, table: BidTable) -> BidTable:
        if not self._figures:
            return table
        bidders, rules = {bidder.name: bidder for bidder in table.terms.bidders}, []
        for (name, role, _), figure in self._figures.items():
            if role.startswith("max_"):
                rules.append(Rule(role.removeprefix("max_"), at_most=figure, bidders=[name]))
                continue
            bidder = bidders.get(name) or Bidder(name)
            cost = money.EXACT.add(bidder.fixed_cost, -abs(figure) if role == "credit" else figure)
            bidders[name] = dataclasses.replace(bidder, fixed_cost=cost)
        terms = dataclasses.replace(
            table.terms, bidders=tuple(bidders.values()), rules=(*table.terms.rules, *rules)
        )
        return with_terms(table, terms)


def _cells(offer: Offer, rows: dict[str, list[Row]]) -> Iterator[tuple[str, str, tuple[Row, int]]]:
    layout, block = offer.layout, offer.block
    for role in BIDDER_TERMS:
        for column in block.roles.get(role, ()):
            yield role, layout.headings[column], (offer.row, column)
        for row in rows.get(role, ()):
            if block.columns:
                yield role, f"#{row.number}", layout.cell_of(block, row)
            elif block.cell(row, "bidder") == block.cell(offer.row, "bidder"):
                yield role, f"#{row.number}", (row, offer.price.column)
