"""Which rows of a list or a grid are bids, and which are totals or notes."""

import re
from collections import Counter

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.numbers import TICKS, is_figure
from hybrid_wdp.sheets.propose.draft import SAMPLE_ROWS, Draft
from hybrid_wdp.sheets.propose.figures import value_of
from hybrid_wdp.sheets.sheet import Row, key_of, tidy

_HINTS_AT_TOTAL = re.compile(rf"\b(?:{'|'.join(words.TOTALS)})\b")
_RESERVE_LABELS = frozenset(words.RESERVE)
#: A row with no price and a cell of this many words is a note, even if a comma has split it.
WORDS_OF_A_NOTE = 5


class ListRows:
    """Takes the rows in their order, since a total is known by the rows above it."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._layout = draft, (layout := draft.layout)
        roles = {
            role: columns[0] for role, columns in layout.roles.items() if columns[0] < layout.width
        }
        self._price = roles.get("price", roles.get("rate"))
        self._bidder, self._id, self._goods = map(roles.get, ("bidder", "id", "goods"))
        self._grid = layout.roles.get("good", [])
        self._named = [*layout.roles.get("goods", ()), *self._grid]
        self._bids: list[Row] = []
        self._any_bidder = False
        #: The sums of the first bids, which are worked out only when a row needs them.
        self._running = [0.0]
        self._since_total = 0
        self._wanted: Counter[int] = Counter()

    def propose(self) -> None:
        roles, named = {}, self._layout.row_roles
        for row in self._layout.rows:
            role = named.get(row.number) or self._role(row)
            if role == "bid":
                self._bids.append(row)
                self._any_bidder = self._any_bidder or bool(_text(row, self._bidder))
            elif row.number not in named and (role == "total" or not self._draft.reviewing):
                roles[row.number] = role
            if role == "total":
                self._since_total = len(self._bids)
        self._draft.take_rows(roles)
        if self._goods is not None and "bidder" in self._layout.roles:
            self._doubt_charges(self._goods)

    def _doubt_charges(self, column: int) -> None:
        """A supplier's `Delivery` or `VAT` is no lot that another supplier could win."""
        draft, rows = self._draft, reversed(self._bids[:SAMPLE_ROWS])
        for name, row in {tidy(row.cells[column]): row for row in rows}.items():
            if words.CHARGES.fullmatch(words.plain(name)) and name not in draft.goods:
                cause = f"{quote(name)} is read as a lot of its own, but may be a bidder's term"
                as_a_lot = Remedy("rows", "bid", name, "if it is a lot")
                if row.number not in self._layout.row_roles:
                    place = self._layout.place(row)
                    draft.doubt(f"row {name}", place, cause, *draft.as_a_term(name), as_a_lot)

    def _sums(self) -> tuple[float, float]:
        for row in self._bids[len(self._running) - 1 :]:
            self._running.append(self._running[-1] + value_of(_text(row, self._price)))
            for column in (column for column in self._grid if row.cells[column]):
                cell = row.cells[column]
                self._wanted[column] += int(value_of(cell) or key_of(cell) in TICKS)
        return self._running[-1], self._running[-1] - self._running[self._since_total]

    def _role(self, row: Row) -> str:
        label = next(filter(str.strip, row.cells))
        bidder, goods, id = _text(row, self._bidder), _text(row, self._goods), _text(row, self._id)
        if "---" in label and not "".join(row.cells).strip("-: "):  # The rule under a header.
            return "note"
        if (
            bidder.casefold().rstrip(":") in _RESERVE_LABELS
            or id.casefold().rstrip(":") in _RESERVE_LABELS
        ):
            self._refuse(row, "a reserve is no bid; give reserves in a list of the goods", "note")
        is_hinted = bool(_HINTS_AT_TOTAL.search(f"{label} {bidder} {goods}".lower()))
        has_goods = bool(goods) or any(row.cells[column].strip() for column in self._named)
        is_nameless = not bidder and not id
        if is_hinted or not has_goods or (is_nameless and self._goods is None):
            return self._role_of_suspect(row, label, is_hinted, has_goods, is_nameless)
        is_prose = is_nameless and len(goods.split()) >= WORDS_OF_A_NOTE
        return (
            "note" if is_prose and sum(map(bool, row.cells[: self._layout.width])) == 1 else "bid"
        )

    def _role_of_suspect(
        self, row: Row, label: str, is_hinted: bool, has_goods: bool, is_nameless: bool
    ) -> str:
        price, goods = _text(row, self._price), _text(row, self._goods)
        adds_up = bool(price) and any(abs(value_of(price) - ours) < 0.005 for ours in self._sums())
        adds_up &= len(self._bids) > (0 if is_hinted else 1)
        is_labelled = any(
            words.plain(t) in words.TOTALS for t in (label, _text(row, self._bidder), goods)
        )
        if is_hinted and (adds_up or not has_goods or not price):
            if has_goods and adds_up and not self._sums_the_grid(row) and not is_labelled:
                cause = (
                    "this could be a bid or a totals row, as its price is the sum of those above"
                )
                self._refuse(row, cause, "total")
                return "bid"
            return "total"
        if is_labelled and (self._goods is None or goods[:1].isdigit() or is_nameless):
            if words.plain(goods) in words.TOTALS:
                return "total"
            cause = "this looks like a totals row, but its price is not the sum of those above"
            self._refuse(row, cause, "total")
            return "bid"
        if (
            is_nameless
            and adds_up
            and (not has_goods or self._any_bidder or self._sums_the_grid(row))
        ):
            if has_goods and not self._sums_the_grid(row):
                remedy = self._draft.row_as("bid", row, "if it is a bid")
                self._draft.doubt_row(row, "this is taken for a totals row, not a bid", remedy)
            return "total"
        is_sentence = len(row.cells[0].split()) >= WORDS_OF_A_NOTE and self._goods != 0
        if not price and (not has_goods or is_sentence):
            if any(map(is_figure, row.cells)):
                self._draft.doubt_row(
                    row, f"{quote(label.strip())} has no price and no goods, so is no bid"
                )
            return "note"
        return "bid"

    def _refuse(self, row: Row, cause: str, role: str) -> None:
        draft = self._draft
        remedies = (
            draft.row_as(role, row, "if it is no bid"),
            draft.row_as("bid", row, "if it is one"),
        )
        draft.doubt_row(row, cause, *remedies, refuses=True)

    def _sums_the_grid(self, row: Row) -> bool:
        """A price that adds up may be chance, but hardly if the units do too."""
        stated = ((row.cells[column].strip() or "0", column) for column in self._grid)
        return bool(self._grid) and all(cell == str(self._wanted[c]) for cell, c in stated)


def _text(row: Row, column: int | None) -> str:
    return "" if column is None else row.cells[column].strip()
