"""The sheet's arithmetic against ours: each extension, and each total."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.account import Agreement
from hybrid_wdp.sheets.apply.layout import Block, Layout
from hybrid_wdp.sheets.apply.offers import Offer
from hybrid_wdp.sheets.complaints import Complaints, Remedy
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import Row

CENT = Decimal("0.01")
#: A doubt about one of the sheet's sums begins with this. Once settled, it is still a warning.
SUM = "sum "


def check_extension(offer: Offer, agreement: Agreement, complaints: Complaints) -> None:
    """The sheet's figure is the price where it is ours rounded, or where it `prevails`."""
    price, layout = offer.price, offer.layout
    if price.stated is None:
        return
    stated, column = price.stated
    prevails = layout.table.prevails == "price"
    if offer.divisible is None and (prevails or abs(stated - price.amount) < 1):
        offer.amount = stated
    if _agree(stated, price.amount) or (prevails and _is_rounded_rate(offer, stated)):
        agreement.extensions += 1
        return
    agreement.differences += 1
    ours = money.spell(price.amount)
    cause = (
        f"the extension{_of(offer.bidder)} for {quote(offer.written)} is {money.spell(stated)}, "
        f"but {f'{price.working} is' if price.working else 'the unit price comes to'} {ours}; "
        f"{money.spell(offer.amount)} counts"
    )
    other = Remedy("prevails", "rate", when="if unit prices govern")
    other = other if prevails else Remedy("prevails", "price", when="if extensions govern")
    about = f"{SUM}{offer.bidder or offer.row.number}/{offer.written} {money.spell(stated)}"
    complaints.doubt(about, layout.place(offer.row, column), cause, other)


def _is_rounded_rate(offer: Offer, total: Decimal) -> bool:
    rate, size = offer.price.rate, offer.price.size
    if rate is None or size is None:
        return False
    last_digit = Decimal(1).scaleb(min(int(rate.as_tuple().exponent), 0))
    return abs(offer.price.amount - total) <= last_digit * size + 1


def _agree(stated: Decimal, ours: Decimal, terms: int = 1) -> bool:
    """To the cent in each term, or to a whole number if the sheet has one."""
    return abs(stated - ours) <= CENT * terms or (stated == int(stated) and abs(stated - ours) < 1)


def _of(bidder: str | None) -> str:
    return "" if bidder is None else f" of {quote(bidder)}"


class Totals:
    """Checks the rows of totals in one block, which has these offers."""

    def __init__(self, layout: Layout, block: Block, offers: Sequence[Offer], numbers: Numbers):
        self._layout, self._block, self._numbers = layout, block, numbers
        self._offers = {offer.row.number: offer for offer in offers}

    def check(self, agreement: Agreement, complaints: Complaints) -> None:
        layout, roles = self._layout, self._block.roles
        for column in self._block.columns or (*roles.get("price", ()), *roles.get("rate", ())):
            is_used = column not in (*roles.get("note", ()), *roles.get("ignore", ()))
            if not is_used or not any(
                self._figure(row, column) for row in layout.rows_with("total")
            ):
                continue
            series = self._series(column)
            for place, row in enumerate(layout.rows):
                if layout.row_roles.get(row.number) == "total" and (
                    stated := self._figure(row, column)
                ):
                    sums = [s for terms in series for s in self._sums(terms, place) if s]
                    if any(_agree(stated, ours, len(self._offers)) for ours in sums):
                        agreement.totals += 1
                    else:
                        agreement.differences += 1
                        self._doubt(row, column, stated, sums, complaints)

    def _series(self, column: int) -> list[list[Decimal]]:
        """What each row may add: with packages or without, and with charges or without."""
        layout, roles = self._layout, self._block.roles
        is_one_of_several = layout.formula or len(roles.get("price", ())) > 1
        as_written = (
            is_one_of_several or column not in roles.get("price", ()) or "rate" not in roles
        )
        bids, singles, terms, written = [], [], [], []
        for row in layout.rows:
            offer, role = self._offers.get(row.number), layout.row_roles.get(row.number, "bid")
            amount = (offer.price.amount if offer.divisible else offer.amount) if offer else 0
            figure = self._figure(row, column)
            bids.append(Decimal(amount))
            singles.append(Decimal(amount if offer and len(offer.bundle) == 1 else 0))
            added = {"charge": figure, "credit": -abs(figure), "note": figure}.get(role, 0)
            terms.append(bids[-1] + added)
            written.append(figure if role == "bid" and (as_written or not offer) else bids[-1])
        return [singles, bids, terms, written]

    def _sums(self, terms: list[Decimal], place: int) -> Iterator[Decimal]:
        """A total may be of the sections above it, of those and the first, or of those below."""
        sections, above = [Decimal(0)], 0
        for number, (row, term) in enumerate(zip(self._layout.rows, terms, strict=True)):
            above = len(sections) if number == place else above
            sections[-1] += term
            if self._layout.row_roles.get(row.number) in ("total", "note"):
                sections.append(Decimal(0))
        first = next(filter(None, sections), Decimal(0))
        running = Decimal(0)
        for section in reversed(sections[:above]):
            yield (running := running + section)
        running = Decimal(0)
        for section in sections[above:]:
            yield (running := running + section)
        yield sum(sections, Decimal(0))
        for section in sections:  # A summary at the foot repeats each section's total.
            yield from (section, first + section) if section != first else (section,)

    def _figure(self, row: Row, column: int) -> Decimal:
        try:
            return self._numbers.signed(row.cells[column])
        except InputError:
            return Decimal(0)

    def _doubt(
        self, row: Row, column: int, stated: Decimal, sums: list[Decimal], complaints: Complaints
    ) -> None:
        layout, bidder = self._layout, self._block.bidder
        ours = min(sums, key=lambda ours: abs(ours - stated), default=Decimal(0))
        label, remedies = layout.label(row), []
        cause = f"the total{_of(bidder)} is {money.spell(stated)}, but the prices come to "
        if stated < ours and label and label == layout.lot_name(row):
            remedies.append(
                Remedy("bundles", ("All",), label, "if it is an offer for all the lots")
            )
        about = f"{SUM}{bidder or row.number}/{label} {money.spell(stated)}"
        complaints.doubt(about, layout.place(row, column), cause + money.spell(ours), *remedies)
