"""Which rows below the header are bids, and which are totals or notes."""

import contextlib
import re
from collections import Counter
from decimal import Decimal

from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import headings
from hybrid_wdp.sheets.layout import Layout
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import Complaints, Row, key_of, tidy

_HINTS_AT_TOTAL = re.compile(rf"\b(?:{'|'.join(headings.TOTALS)})\b")
_DECLINED = ("no bid", "no quote", "no offer", "declined")
#: A row with no price and a cell of this many words is a note, even if a comma has split it.
WORDS_OF_A_NOTE = 5


class RowSorter:
    """Takes the rows in their order, since a total is known by the rows above it."""

    def __init__(self, layout: Layout, numbers: Numbers, complaints: Complaints) -> None:
        self._layout, self._numbers, self._complaints = layout, numbers, complaints
        self.notes: list[Row] = []
        self._bids: list[Row] = []
        self._any_bidder = False
        #: How many of the bids are in the sums, which are worked out only when a row needs them.
        self._summed = 0
        #: The sums of the prices so far, and since the last totals row.
        self._total = self._subtotal = Decimal(0)
        #: In a grid, the sum of each column so far.
        self._wanted: Counter[int] = Counter()

    def is_bid(self, row: Row) -> bool:
        if self._is_no_bid(row) or key_of(self._layout.text(row, "price")) in _DECLINED:
            return False
        self._bids.append(row)
        self._any_bidder = self._any_bidder or bool(self._layout.text(row, "bidder"))
        return True

    def _price(self, row: Row) -> Decimal | None:
        try:
            return self._numbers.amount(row.cells[self._layout.roles["price"]])
        except InputError:
            return None

    def _sums(self) -> tuple[Decimal, Decimal]:
        for row in self._bids[self._summed :]:
            price = self._price(row) or 0
            self._total = money.EXACT.add(self._total, price)
            self._subtotal = money.EXACT.add(self._subtotal, price)
            for column in (column for column in self._layout.grid if row.cells[column]):
                with contextlib.suppress(InputError):
                    self._wanted[column] += self._numbers.count(row.cells[column])
        self._summed = len(self._bids)
        return self._total, self._subtotal

    def _is_sentence(self, row: Row) -> bool:
        first = row.cells[0].split()
        return len(first) >= WORDS_OF_A_NOTE and self._layout.roles.get("goods") != 0

    def _is_no_bid(self, row: Row) -> bool:
        """Whether a row is a totals row or a note, or might be one and has been complained of."""
        label = next(cell for cell in row.cells if cell.strip())
        if "---" in label and not "".join(row.cells).strip("-: "):  # The rule under a header.
            return True
        names = f"{label} {self._layout.text(row, 'bidder')} {self._layout.text(row, 'goods')}"
        hinted, has_goods = _HINTS_AT_TOTAL.search(names.lower()), self._layout.names_goods(row)
        nameless = not self._layout.text(row, "bidder") and not self._layout.text(row, "id")
        if has_goods and not hinted and (not nameless or self._layout.is_list):
            return False
        place = self._layout.sheet.place(row.number)
        price, sums = self._price(row), self._sums()
        adds_up = len(self._bids) > 1 - bool(hinted) and price in sums
        labelled = any(
            headings.plain(text) in headings.TOTALS
            for text in (label, self._layout.text(row, "bidder"), self._layout.text(row, "goods"))
        )
        if hinted and (adds_up or not has_goods or not self._layout.text(row, "price")):
            self._subtotal = Decimal(0)
            if has_goods and adds_up and not self._sums_the_grid(row):
                self._doubt_total(place, labelled=labelled)
        elif labelled and (
            not self._layout.is_list or self._layout.text(row, "goods")[:1].isdigit() or nameless
        ):
            self._complaints.error(
                place,
                "this looks like a totals row, but its price is not the sum of those above; "
                "delete it, or if it is a bid, give the bidder a longer name",
            )
        elif (
            nameless and adds_up and (not has_goods or self._any_bidder or self._sums_the_grid(row))
        ):
            self._complaints.warn(place, "this is taken for a totals row, not a bid")
        elif not self._layout.text(row, "price") and (not has_goods or self._is_sentence(row)):
            self.notes.append(row)
            self._complaints.warn(
                place, f"{quote(tidy(label))} has no price and no goods, so is no bid"
            )
        else:
            return False
        return True

    def _doubt_total(self, place: str, *, labelled: bool) -> None:
        if labelled:
            self._complaints.warn(place, "this is taken for a totals row, not a bid")
        else:
            self._complaints.error(
                place,
                "this could be a bid or a totals row, as its price is the sum of those above; "
                "delete it, or if it is a bid, move it to the top",
            )

    def _sums_the_grid(self, row: Row) -> bool:
        """A price that adds up may be chance, but hardly if the units do too."""
        return not self._layout.is_list and all(
            (row.cells[column].strip() or "0") == str(self._wanted[column])
            for column in self._layout.grid
        )
