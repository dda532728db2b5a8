"""Titles, footnotes and remarks that say something which would change the result."""

import re
from collections.abc import Iterator

from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.columns import as_option
from hybrid_wdp.sheets.layout import Layout
from hybrid_wdp.sheets.sheet import Complaints, Row, Sheet, key_of, tidy

_ONE_BID_EACH = re.compile(
    r"\bxor\b|mutually exclusive"
    r"|(?:win|awarded|accept\w*|get) (?:at most|only|no more than) (?:one|1)\b"
    r"|(?:at most|only) (?:one|1) (?:winning |accepted )(?:bid|bundle|package)"
    r"|(?:at most|only) (?:one|1) (?:bid|bundle|package|offer) (?:per|from|of|for) (?:each )?bidder"
)
_NEGATED = re.compile(r"\b(?:not|no) (?:xor|mutually)")
_RESERVE = re.compile(r"\breserves?\b[^.]{0,40}?(?:[$€£] ?[0-9]|[0-9][0-9,. ]{4})")
WITHDRAWN = re.compile(
    r"\b(?:bid )?(?:withdrawn|void(?:ed)?|cancell?ed|retracted|disqualified|invalid|superseded|"
    r"non-?compliant|non-?responsive|zurückgezogen|ungültig)\b"
)
_EITHER_OR = re.compile(r"\beither\b|\bnot both\b|\balternative (?:to|bid)|\binstead of\b|\bxor\b")
_PRICE_WORD = re.compile(
    r"\b(?:bids?|bidding|prices?|offers?|amounts?|figures|gebote?)\b|[$€£] ?(?:/|per)"
)


def check_one_bid_each(
    sheet: Sheet, notes: list[Row], table: BidTable, complaints: Complaints
) -> None:
    for row in notes if _has_free_rivals(table) else ():
        text = key_of(" ".join(row.cells))[:1000]
        if _ONE_BID_EACH.search(text) and not _NEGATED.search(text):
            cause = "this note may limit each bidder to one winning bid; if it does, give --xor"
            complaints.error(sheet.place(row.number), f"{cause}, or else delete the note")


def _has_free_rivals(table: BidTable) -> bool:
    """Whether a bidder has several bids, and no group says that any exclude each other."""
    named = [bidder for bidder in table.bidders if bidder is not None]
    return len(set(named)) < len(named) and not table.group_names


def check_notes(layout: Layout, notes: list[Row], table: BidTable, complaints: Complaints) -> None:
    """`notes` are the title, and the rows below the header that are no bids."""
    for row in notes:
        text, place = key_of(" ".join(row.cells))[:1000], layout.sheet.place(row.number)
        if _RESERVE.search(text) and not table.reserves:
            complaints.warn(place, "this note is not read; give reserves in the list of goods")
        if rate := _unheeded_rate(layout, text):
            complaints.error(place, rate)
    for cell, cause in _remarks(layout, grouped=not _has_free_rivals(table)):
        complaints.error(cell, cause)


def _unheeded_rate(layout: Layout, text: str) -> str | None:
    """`All bids are per acre`, over a plain heading. `Taxes are $90 per acre` is no such note."""
    per, heading = measures.per_in(text), layout.heading("price")
    if per is None or per.unit not in measures.UNITS or not _PRICE_WORD.search(text):
        return None
    if re.search(r"[0-9] ?(?:/|per) ?[a-z]", text) or {"price", "rate", "measure"} & layout.given:
        return None
    if "rate" in layout.roles or measures.rate_in(heading):
        return None
    price = layout.roles["price"]
    if any(measures.per_in(cells[c]) for _, cells in layout.rows for c in (price, *layout.remarks)):
        return None
    return (
        f"this note speaks of prices per {per}; if they are, add {quote(f'per {per}')} to the "
        f"heading {quote(tidy(heading))}, or if each is for a whole bid, give "
        f"{as_option('price', heading)}"
    )


def _remarks(layout: Layout, *, grouped: bool) -> Iterator[tuple[str, str]]:
    ignore = "or leave the column out with --ignore-column"
    for column in layout.remarks:
        causes = {}
        for cell in set(layout.cells(column)):
            if WITHDRAWN.match(key_of(cell)):
                causes[cell] = f"if the bid does not count, delete its row, {ignore}"
            elif not grouped and _EITHER_OR.search(key_of(cell)):
                causes[cell] = f'give either-or bids one name in a column "group", {ignore}'
        for number, cells in layout.rows if causes else ():
            if cause := causes.get(cells[column]):
                remark = quote(tidy(cells[column]))
                yield layout.sheet.place(number, column), f"{remark} is not acted on; {cause}"
