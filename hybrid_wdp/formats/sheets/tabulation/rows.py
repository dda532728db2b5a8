"""Which rows of a tabulation are lots, and which are totals, summaries or notes."""

import re

from hybrid_wdp.formats.sheets import headings
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.numbers import is_amount
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Unreadable, key_of, tidy
from hybrid_wdp.formats.sheets.tabulation import words
from hybrid_wdp.formats.sheets.tabulation.columns import Columns
from hybrid_wdp.model.errors import quote

_TOTAL = re.compile(rf"\b(?:{'|'.join(headings.TOTALS)})\b")
_TERMS = re.compile(r"\b(?:discounts?|rebates?|fixed costs?|preference|adjustments?)\b")
_SUMMARIES = frozenset(
    (
        *headings.REMARKS,
        *words.FIGURES,
        "rank",
        "ranking",
        "vat",
        "tax",
        "gst",
        "bid bond",
        "status",
    )
)


class Rows:
    def __init__(self, columns: Columns, goods: Goods, complaints: Complaints) -> None:
        self._columns, self._goods, self._complaints = columns, goods, complaints
        self._place = columns.sheet.place
        self.notes: list[Row] = []
        self.totals: list[Row] = []
        self.lots = [row for row in columns.rows if self._is_lot(row)]

    def _is_lot(self, row: Row) -> bool:
        """Sort out totals, summaries and notes. `Total station` is a lot, as `Total` is not."""
        columns, name = self._columns, row.cells[self._columns.corner]
        first = min(
            (c for own in columns.bidders.values() for c in own.columns.values()), default=0
        )
        label = name.strip() or " ".join(row.cells[:first])
        cells = [row.cells[c] for own in columns.bidders.values() for c in own.columns.values()]
        word = headings.plain(label)
        if key_of(name) in columns.ignored:
            return False
        if _TOTAL.search(word) and (words.is_about_lots(label) or not name.strip()):
            self.totals.append(row)
        elif _TERMS.search(word) and not all(map(words.is_no_bid, cells)):
            cause = f"{quote(tidy(label))} is no lot; give it in a sheet of discounts or of bidders"
            self._complaints.error(self._place(row.number), f"{cause}, and delete it here")
        elif word in _SUMMARIES or (
            word.partition(" ")[0] in _SUMMARIES and words.is_about_lots(label)
        ):
            self.notes.append(row)
        elif columns.sheet.turned and name not in self._goods and _are_words(cells):
            return False  # Such as each bidder's town.
        elif not any(cell.strip() for cell in cells) and self._looks_like_a_lot(row):
            if name not in self._goods:
                cause = f"{quote(tidy(label))} is taken for a lot that nobody bid for"
                self._complaints.warn(self._place(row.number), cause)
            return True
        elif not any(cell.strip() for cell in cells):
            self.notes.append(row)
            self._complaints.warn(
                self._place(row.number), f"{quote(tidy(label))} is taken for a note"
            )
        else:
            return True
        return False

    def _looks_like_a_lot(self, row: Row) -> bool:
        """A row with no prices is a lot nobody bid for, or else a heading or a sentence."""
        name = tidy(row.cells[self._columns.corner])
        described = sum(bool(cell.strip()) for cell in row.cells) > 1
        short = (
            len(name.split()) <= 3
            and not name.endswith(":")
            and not (name.isupper() and len(name) > 6)
        )
        return bool(name) and (
            name in self._goods or described or (short and not self._goods.closed)
        )


def _are_words(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not words.is_no_bid(cell)]
    return len(filled) > 1 and not any(isinstance(c, Unreadable) or is_amount(c) for c in filled)
