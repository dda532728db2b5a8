"""The words by which columns and special rows are known."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from hybrid_wdp.formats.sheets.sheet import Row, Sheet, key_of
from hybrid_wdp.model import limits

#: The header must be among this many rows that are not empty.
TITLE_ROWS = 50


def _words(listing: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in listing.split(","))


RESERVE = _words(
    "reserve, reserves, reserve price, reserve prices, reserve per unit, minimum price, min price, "
    "floor, floor price, minimum bid, starting price, opening price, mindestpreis"
)
SUPPLY = _words(
    "supply, available, units available, capacity, stock, units, quantity, qty, count, for sale, "
    "units for sale, angebot, menge, anzahl"
)
#: For each role, its headings. Where a sheet has two of them, the earlier here counts.
BID_COLUMNS = {
    "price": _words(
        "price, bid price, bid amount, offer price, price offered, total price, offer, amount, "
        "bid value, value, preis, gebot, betrag, prix, precio, prezzo, unit price, "
        "price per unit, price each, bid"
    ),
    "bidder": _words(
        "bidder, bidder name, bidders, company, company name, buyer, participant, firm, customer, "
        "carrier, tenderer, bieter, name, bidder id"
    ),
    "goods": _words(
        "goods, items, bundle, package, lots, good, item, lot, products, product, güter, artikel"
    ),
    "group": _words(
        "group, xor group, bid group, xor, either/or, either or, alternative, alternatives, gruppe"
    ),
    "id": _words("id, bid id, bid no, bid number, bid #, bid ref, reference, ref, no, nr, #, bid"),
    "quantity": _words("quantity, qty, units, menge, anzahl"),
    "currency": _words("currency, währung"),
}
SUPPLY_COLUMNS = {
    "good": (*BID_COLUMNS["goods"], "name"),
    "supply": SUPPLY,
    "reserve": RESERVE,
}
REMARKS = _words(
    "note, notes, comment, comments, remark, remarks, description, date, time, timestamp, "
    "submitted, received, email, e mail, phone, contact, address, bemerkung, kommentar, datum, "
    "bidder id, name, company"
)
#: A heading with one of these words is more likely to say something of a bid than to name a good.
ABOUT_A_BID = _words(
    "round, deposit, paid, signed, valid, eligible, qualified, approved, accepted, checked, "
    "verified, confirmed, withdrawn, late, status, rank, priority, winner, won, version"
)
TOTALS = _words(
    "total, totals, sum, subtotal, sub total, grand total, summe, gesamt, gesamtsumme, totaal"
)

_UNIT = re.compile(r"[(\[].*?[)\]]|\b(in )?(eur|usd|gbp|chf)\b|\bin (?=[$€£¥])|[$€£¥:*.]")
_FOR_EACH = re.compile(r"\b(unit price|each)\b|(\b(per|pro) |/ ?)(?P<unit>[^\W\d_]+)")
#: A price for one of these is a price for the whole bid.
_WHOLES = _words("bid, bundle, package, year, annum, a, yr, jahr, month, monat, week, day, season")


def is_price_for_each(heading: str) -> bool:
    """Whether a heading such as `Price (per tonne)` or `Offer (EUR/MWh)` prices one unit."""
    found = _FOR_EACH.search(key_of(heading[:200]))
    return found is not None and found["unit"] not in _WHOLES


def plain(heading: str) -> str:
    """A heading without its case, its punctuation and its unit: `Price (EUR):` is `price`."""
    return " ".join(_UNIT.sub(" ", re.sub("[_-]", " ", key_of(heading[:200]))).split())


def roles_of(cells: Sequence[str], known: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """The column of each role that a row's cells name."""
    columns: dict[str, int] = {}
    for column, cell in enumerate(cells):
        columns.setdefault(plain(cell), column)
    roles = {}
    for role, headings in known.items():
        if found := next((heading for heading in headings if heading in columns), None):
            roles[role] = columns.pop(found)
    return roles


def is_bids_header(cells: Sequence[str]) -> bool:
    roles = roles_of(cells, BID_COLUMNS)
    others = [cell for cell in cells if cell.strip() and not cell.strip()[0].isdigit()]
    return "price" in roles and len(others) > 1 and not cells[0].startswith("%")


def is_supply_header(cells: Sequence[str]) -> bool:
    roles = roles_of(cells, SUPPLY_COLUMNS)
    return "good" in roles and len(roles) > 1 and not is_bids_header(cells)


def header_among(rows: Iterable[Row], is_header: Callable[[Sequence[str]], bool]) -> Row | None:
    return next(
        (row for row, _ in zip(rows, range(TITLE_ROWS), strict=False) if is_header(row.cells)), None
    )


def below(sheet: Sheet, header: Row) -> list[Row]:
    """Take a row as the header, and return the later ones, each at least as long."""
    sheet.header, width = header.cells, len(header.cells)
    rows = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    limits.SHEET_CELLS.check(len(rows) * width, sheet.file)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return rows
