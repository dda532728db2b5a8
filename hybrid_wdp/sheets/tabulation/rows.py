"""Which rows of a tabulation are lots, and which are totals, summaries or notes."""

import re

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import headings
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.bundles.packages import SEVERAL
from hybrid_wdp.sheets.bundles.wholes import whole_in
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.numbers import is_amount, rough_value
from hybrid_wdp.sheets.sheet import Complaints, Row, Unreadable, key_of, tidy
from hybrid_wdp.sheets.tabulation import words
from hybrid_wdp.sheets.tabulation.columns import Columns

_TOTAL = re.compile(rf"\b(?:{'|'.join(headings.TOTALS)}|tot|ttl|σ|合計)\b")  # noqa: RUF001
_TERMS = re.compile(r"\b(?:discounts?|rebates?|fixed costs?|preference|adjustments?)\b")
_NO_PRICES = re.compile(
    r"\b(?:score|points|rating|lead time|addend(?:um|a)|payment terms|zip|phone)\b"
    r"|\b(?:days|weeks|years|capacity|no|id|number)\)?$|^(?:shipping|delivery|freight|warranty)$"
)
_SUMMARIES = frozenset(
    (*headings.REMARKS, *words.FIGURES, *"rank ranking vat tax gst status".split(), "bid bond")
)
_IF_A_LOT = "if it is a lot, list the lots with --lots, or else leave it out with --ignore-column"


class Rows:
    def __init__(self, columns: Columns, goods: Goods, complaints: Complaints) -> None:
        self._columns, self._goods, self._complaints = columns, goods, complaints
        self._priced = [c for own in columns.bidders.values() for c in own.columns.values()]
        self.notes: list[Row] = []
        self.totals: list[Row] = []
        self.lots: list[Row] = []
        #: For each column of prices, its sums so far and since the last total, plain and extended.
        self._sums = {column: [0.0] * 4 for column in self._priced}
        self._since_total = 0
        for row in columns.rows:
            try:
                if key_of(row.cells[columns.corner]) not in columns.ignored:
                    self._sort(row)
            except InputError as error:
                complaints.error(columns.sheet.place(row.number), error)

    def _sort(self, row: Row) -> None:
        name = tidy(row.cells[self._columns.corner])
        label = name or tidy(" ".join(row.cells[: min(self._priced, default=0)]))
        word, cells = headings.plain(label), [row.cells[column] for column in self._priced]
        if name in self._goods:
            self._add_lot(row)
        elif self._is_total(row, name, label):
            self.totals.append(row)
            self._since_total = 0
            for sums in self._sums.values():
                sums[1] = sums[3] = 0
        elif _TERMS.search(word) and not all(map(words.is_no_bid, cells)):
            raise InputError(
                f"{quote(label)} is no lot; give it in a sheet of discounts or of bidders, and "
                "delete it here"
            )
        elif word in _SUMMARIES or (
            word.split(" ")[0] in _SUMMARIES and words.is_about_lots(label)
        ):
            self.notes.append(row)
        elif self._columns.sheet.turned and _are_words(cells):
            self.notes.append(row)  # Such as each bidder's town.
        elif not any(cell.strip() for cell in cells):
            is_lot = self._looks_like_a_lot(row, name)
            taken_for = "a lot that nobody bid for" if is_lot else "a note"
            self._warn(row, f"{quote(label)} is taken for {taken_for}")
            (self.lots if is_lot else self.notes).append(row)
        elif _NO_PRICES.search(key_of(label)) and not label_of(name):
            raise InputError(f"{quote(label)} may hold no prices; {_IF_A_LOT}")
        else:
            self._add_lot(row)

    def _warn(self, row: Row, cause: str) -> None:
        self._complaints.warn(self._columns.sheet.place(row.number), cause)

    def _add_lot(self, row: Row) -> None:
        self.lots.append(row)
        self._since_total += 1
        counted = self._columns.roles.get("quantity")
        quantity = 1 if counted is None else rough_value(row.cells[counted].strip().split(" ")[0])
        for column, sums in self._sums.items():
            price = rough_value(row.cells[column])
            for place, part in enumerate((price, price, price * quantity, price * quantity)):
                sums[place] += part

    def _is_total(self, row: Row, name: str, label: str) -> bool:
        """A total is known by its label, or by being the sum of the rows above for every bidder."""
        word, first = headings.plain(label), min(self._priced, default=0)
        described = any(headings.plain(cell) in headings.TOTALS for cell in row.cells[:first])
        hinted = described or bool(_TOTAL.search(word))
        if hinted and (described or not name or words.is_about_lots(label)):
            return True
        stated = {c: value for c in self._priced if (value := rough_value(row.cells[c]))}
        adds_up = bool(stated) and all(
            any(abs(own - value) < 1 for own in self._sums[c]) for c, value in stated.items()
        )
        if hinted:
            if not adds_up and stated and not _TOTAL.fullmatch(word.split(" ")[-1]):
                raise InputError(f"{quote(label)} could be a lot or a total; {_IF_A_LOT}")
            return True
        if not adds_up or self._since_total < 2 or len(stated) < 2 or self._names_lots(name):
            return False
        self._warn(row, f"{quote(label)} is the sum of the rows above, and is taken for a total")
        return True

    def _names_lots(self, name: str) -> bool:
        """Whether a name is a package's, or is the next of a series, as `Route 3` may be."""
        own, earlier = label_of(name), label_of(tidy(self.lots[-1].cells[self._columns.corner]))
        follows = own and earlier and own.prefix == earlier.prefix
        return bool(follows or SEVERAL.search(name) or whole_in(name))

    def _looks_like_a_lot(self, row: Row, name: str) -> bool:
        """A row with no prices is a lot that nobody bid for, or else a heading or a sentence."""
        described = sum(bool(cell.strip()) for cell in row.cells) > 1
        is_heading = name.endswith(":") or (name.isupper() and len(name) > 6)
        short = len(name.split()) <= 3 and not is_heading and not self._goods.closed
        return bool(name) and (described or short)


def _are_words(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not words.is_no_bid(cell)]
    return len(filled) > 1 and not any(isinstance(c, Unreadable) or is_amount(c) for c in filled)
