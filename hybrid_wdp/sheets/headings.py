"""The words by which columns and special rows are known."""

import re
from collections.abc import Mapping, Sequence

from hybrid_wdp.model import limits
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.sheet import Row, Sheet, key_of

#: The header must be among this many rows that are not empty.
TITLE_ROWS = 50

Vocabulary = Mapping[str, Sequence[str]]


def words_in(listing: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in listing.split(","))


def _numbered(listing: str) -> tuple[str, ...]:
    """`tract` as people head a column with it: `Tracts`, `Tract no`, `Tract numbers` and so on."""
    endings = ("", "s", " no", " nos", " nr", " #", " #s", " number", " numbers", " id", " ids")
    more = (" ref", " name", "s bid", "s bid on", "s bid for", "s wanted", "s requested")
    return tuple(f"{word}{end}" for word in words_in(listing) for end in (*endings, *more))


#: What the buyer would pay for a lot that goes to nobody.
TENDER_RESERVE = words_in("ceiling, ceiling price, maximum price, max price, in house cost")
TAGS = words_in("tags, tag, region, category")
RESERVE = TENDER_RESERVE + words_in(
    "reserve, reserves, reserve price, reserve prices, minimum price, min price, floor, "
    "floor price, minimum bid, min bid, minimum, starting price, starting bid, opening price, "
    "opening bid, upset price, base price, "
    "seller's reserve, mindestpreis, mindestgebot, prix de réserve"
)
SUPPLY = words_in(
    "supply, available, units available, capacity, stock, units, quantity, qty, count, for sale, "
    "units for sale, angebot, menge, anzahl, inventory, availability, on hand, pcs, pieces, "
    "in stock, copies, "
    "available units, quantity available, qty available, available quantity, number available, "
    "total supply, total available, limit, rhs, bestand, verfügbar, disponible, demand, required, "
    "needed, quantity required, units required, units needed"
)
#: For each role, its headings. Where a sheet has two of them, the earlier here counts.
BID_COLUMNS = {
    "price": words_in(
        "price, bid price, bid amount, offer price, price offered, total price, offer, amount, "
        "bid value, value, preis, gebot, betrag, prix, precio, prezzo, unit price, price each, "
        "total bid, bid"
    ),
    "bidder": words_in(
        "bidder, bidder name, bidders, company, company name, buyer, participant, firm, customer, "
        "carrier, tenderer, bieter, name, bidder id"
    ),
    "goods": words_in(
        "goods, items, bundle, package, lots, good, item, lot, products, product, güter, artikel"
    ),
    "group": words_in(
        "group, xor group, bid group, xor, either/or, either or, alternative, alternatives, gruppe"
    ),
    "id": words_in(
        "id, bid id, bid no, bid number, bid #, bid ref, reference, ref, no, nr, #, bid"
    ),
    "quantity": words_in("quantity, qty, units, menge, anzahl"),
    "least": words_in("least, least units, at least, minimum units, minimum quantity, min qty"),
    "currency": words_in("currency, währung"),
}
#: Headings that could also name a good in a grid. They count only for a role that is left open.
MORE_BID_COLUMNS = {
    "price": words_in(
        "max bid, maximum bid, high bid, highest bid, final bid, best bid, sale price, "
        "purchase price, hammer price, amount bid, amount offered, sum offered, offer amount, "
        "offered price, total offer, total amount, total value, bid total, lump sum, "
        "tender price, tendered price, tender amount, tender sum, tender, v,  valuation, "
        "willingness to pay, wtp, revenue, profit, bids, prices, values, rent, annual rent, "
        "premium, unit bid, cost, total cost, annual cost, unit cost, rate, unit rate, quote, "
        "quoted price, quotation, fee, charge, extended price, extension, kaufpreis, "
        "gebotspreis, offre, montant, oferta, "
        "importe, valor, offerta, importo, bod, bedrag, prijs, bud, cena, цена, 価格, 入札額, "
        "入札金額, 价格, 报价, 가격, total"
    ),
    "bidder": (
        *_numbered("paddle, bidder, buyer, purchaser, agent, applicant, offeror, player"),
        *_numbered("supplier, vendor, contractor, subcontractor, provider, haulier"),
        *words_in(
            "bid card, card, client, operator, who, licensee, vessel, student, team, oferent, "
            "inschrijver, soumissionnaire, acheteur, licitador, postor, comprador, offerente, "
            "bieder, koper, käufer, участник, 入札者, 投标人, 입찰자"
        ),
    ),
    "goods": (
        *_numbered(
            "tract, parcel, plot, lot, item, good, bundle, package, combination, asset, object, "
            "block, licence, license, permit, field, site, stand, coupe, berth, slot, route, "
            "lane, shop, compartment"
        ),
        *words_in(
            "property, properties, combo, set, subset, item set, basket, land, bid on, bid for, "
            "wants, wanted, bündel, güterbündel, parcela, parcelas, los, lose, losnummer, "
            "flurstück, flurstücke, parzelle, parzellen, lote, lotes, lotto, lotti, kavel, "
            "kavels, perceel, percelen, parcelle, parcelles, лот, лоты, 区画, 物件"
        ),
    ),
}
#: Where no whole heading is known, one of these words in a heading gives it its role.
TELLING_WORDS = {
    "price": words_in(
        "price, bid, offer, offered, amount, pay, tendered, value, cost, rate, quote, preis, "
        "gebot, prix, montant, importe, precio, prezzo, cena, pris, prijs, цена"
    ),
    "bidder": words_in(
        "bidder, buyer, purchaser, tenderer, company, applicant, supplier, vendor, contractor, "
        "carrier"
    ),
    "goods": words_in(
        "goods, items, bundle, package, lot, lots, tract, tracts, parcel, parcels, plots, "
        "combination, wanted, sought, requested"
    ),
    "id": words_in("ref, reference, id, sl, serial"),
    "supply": words_in("available, supply, antall"),
}
#: With one of these words, a heading such as `Bid date` or `Guide price` has none of those roles.
OTHER_MATTERS = frozenset(
    words_in(
        "date, time, type, status, reserve, minimum, min, guide, asking, estimate, estimated, "
        "opening, starting, deposit, bond, increment, rank, count, size, description, note, "
        "notes, address, phone, email, from, until, acres, previous, list, assessed, appraised, "
        "market"
    )
)
PRICES = (*BID_COLUMNS["price"], *MORE_BID_COLUMNS["price"])
GOODS = (*BID_COLUMNS["goods"], *MORE_BID_COLUMNS["goods"])
#: The headings that surely name bidders. `Name` could be a lot's.
BIDDERS = (
    *(word for word in BID_COLUMNS["bidder"] if word not in ("name", "bidder id")),
    *MORE_BID_COLUMNS["bidder"],
)
#: The headings of a column that says what each price is for, such as `acre`.
BASES = words_in("per, basis, price basis")
LIST_COLUMNS = {
    "good": (*GOODS, "name", "resource"),
    "supply": SUPPLY,
    "reserve": RESERVE,
}
#: What `--column` can say. `good`, `supply` and `reserve` are columns of the list of goods.
ROLES = (*BID_COLUMNS, "rate", "measure", *LIST_COLUMNS)
REMARKS = words_in(
    "note, notes, comment, comments, remark, remarks, description, date, time, timestamp, "
    "submitted, received, email, e mail, phone, contact, address, bemerkung, kommentar, datum, "
    "bidder id, name, company, paddle no, paddle #, paddle number, bidder no, bidder #, "
    "bidder number, date received, time received"
)
#: A heading with one of these words is more likely to say something of a bid than to name a good.
ABOUT_A_BID = words_in(
    "round, cash, deposit, paid, signed, valid, eligible, qualified, approved, accepted, checked, "
    "verified, confirmed, withdrawn, late, status, rank, priority, winner, won, version"
)
TOTALS = words_in(
    "total, totals, sum, subtotal, sub total, grand total, summe, gesamt, gesamtsumme, totaal"
)

_ASIDE = re.compile(r"(?<=\w)\(s\)|[(\[].*?[)\]]")
_UNIT = re.compile(
    r"\b(in )?(eur|usd|gbp|chf|aud|nzd|cad|dollars|euros?)\b|\bin (?=[$€£¥])|[$€£¥:*.]"
)


def plain(heading: str) -> str:
    """A heading without its case, its punctuation and its unit: `Price (EUR):` is `price`."""
    key = _ASIDE.sub(
        " ", re.sub("[_-]|(?<=[a-z])\\.(?=per)|(?<=per)\\.", " ", key_of(heading[:200]))
    ).replace("#", " #")
    if "/" in key or " " in key:
        rate = measures.without_per(key)
        # `$/acre` is all unit, and yet it heads the prices.
        key = "price" if rate != key.strip() and not _UNIT.sub("", rate).strip() else rate
    return " ".join(_UNIT.sub(" ", key).split())


def below(sheet: Sheet, header: Row) -> list[Row]:
    """Take a row as the header, and return the later ones, each at least as long."""
    sheet.header, width = header.cells, len(header.cells)
    rows = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    limits.SHEET_CELLS.check(len(rows) * width, sheet.file)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return rows
