"""All the words by which a proposal knows columns, rows and notes.

A word suggests a role or raises a doubt. Applying a mapping uses none of them.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Literal

from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.bundles.words import singular, words_of
from hybrid_wdp.sheets.sheet import key_of

#: What a price is for: one unit of a lot's quantity, or the whole lot.
Basis = Literal["unit", "lot"]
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
REMARKS = words_in(
    "note, notes, comment, comments, remark, remarks, description, date, time, timestamp, "
    "submitted, received, email, e mail, phone, contact, address, bemerkung, kommentar, datum, "
    "bidder id, name, company, paddle no, paddle #, paddle number, bidder no, bidder #, "
    "bidder number, town, city, date received, time received"
)
#: A heading with one of these words is more likely to say something of a bid than to name a good.
ABOUT_A_BID = words_in(
    "round, cash, deposit, paid, signed, valid, eligible, qualified, approved, accepted, checked, "
    "verified, confirmed, withdrawn, late, status, rank, priority, winner, won, version"
)
TOTALS = words_in(
    "total, totals, sum, subtotal, sub total, grand total, summe, gesamt, gesamtsumme, totaal"
)

#: Words for a figure that the buyer has worked out, and that a firm's name may begin with too.
FIGURES = frozenset(
    "budget budgeted total subtotal sum lowest low highest high best cheapest min minimum max "
    "maximum average avg mean median target benchmark baseline current previous historic "
    "historical forecast expected projected anticipated existing actual cap limit guide list "
    "rrp msrp market reference opening starting asking appraised assessed funding ee pte qs opcc "
    "igce difference diff variance saving spread reserve ceiling allowance".split()
)
ESTIMATES = frozenset(
    "estimate estimated est estimation schätzung kostenschätzung presupuesto 予定価格".split()
)
_OTHER_WORDS = frozenset(
    "price cost bid bidder offer quote tender amount value rate spend contract annual year last "
    "prior fy our own engineer s owner architect internal in house of per the for and no number id "
    "ref code line item lot unit uom measure qty quantity volume description name detail "
    "specification spec note comment remark award awarded to winner winning rank status region "
    "category tag origin destination from type section grand sub excl incl vat tax gst net gross "
    "pupil student passenger seat load trip stop day week month vehicle meal truckload shipment "
    "demand required needed extended extension ext approx allocation available approved each "
    "paid not exceed as is quo selected gesamt distance sq zip sku account count pcs piece "
    "off nos order menge score "
    "incumbent daily mileage lane school on roll plan usage case pack recommended "
    "supplier vendor contractor carrier date address phone email contact".split()
)
_BASIS = re.compile(
    r"(?:^|[ :(,-]+)(?:(?P<unit>unit (?:price|cost|rate|bid)s?|prices? (?:per unit|each)|rate|unit|"
    r"per unit|each|einheitspreis)|"
    r"(?P<lot>(?:line |lot |item )?total(?: price| cost| bid| amount)?|"
    r"ext(?:ended|ension|\.)?(?: price| cost| amount| total)?|amount|lump sum|gesamtpreis)|"
    r"(?:bid )?price|bid|cost|quote|offer)\)?(?: ?\(?[$€£]\)?)?$",
    re.I,
)

#: What the corner of a tabulation says that its rows are.
CORNERS = {"goods": (*GOODS, *words_in("project, line, zone, section, service")), "bidder": BIDDERS}
ENDS_OF_A_LANE = words_in("origin, destination, from, to, dest, pickup, delivery")
QUANTITIES = re.compile(
    r"\b(?:qty|quantity|quantities|menge|anzahl|demand|usage)\b"
    r"|^(?:annual )?(?:units|volume|count|pcs|pieces|cases|number|nos|no off"
    r"|required|needed|order)$"
)
VOLUMES = words_in("load, truckload, shipment, volume, usage")
#: These say how large a lot is, and its price is not for one of them unless the sheet says so.
SIZES = measures.AREAS | {"km", "mile", "hour", "mw", "kw"}
#: These do not make `Total acres` another measure than `Acres`, as `Tillable` does.
NEUTRAL = measures.DIMENSIONS | frozenset(
    "total gross approx approximate est estimated deeded surveyed no of in number lot tract".split()
)
#: The figures under such a heading name or rank something, and are no amounts.
IDENTIFIERS = frozenset(
    "no nr num # number id ref reference code line item sku rank ranking zip phone date time "
    "timestamp".split()
)
#: In a list of goods, a heading with one of these words may well hold the supply or the reserve.
LIST_HINTS = {
    "supply": {"supply", "available", "quantity", "qty", "inventory", "demand"},
    "reserve": {"reserve", "minimum", "min", "upset", "lowest", "start"},
}
FIRMS = frozenset(
    "ltd limited inc llc llp plc co corp gmbh ag sa bv pty group sons energies".split()
)
BUYERS = frozenset(
    "supplier suppliers vendor vendors contractor subcontractor provider carrier haulier tenderer "
    "cost costs rate rates quote quoted quotation fee charge demand required needed".split()
)
#: Land is sold by tender too.
SELLERS = frozenset("tract tracts parcel parcels plot plots".split())

#: The labels of the rows that a model for Excel's Solver has between its bids and its supply.
WORKINGS = words_in("used, units used, sold, allocated, lhs, <=, ≤, slack")
TOTAL = re.compile(rf"\b(?:{'|'.join(TOTALS)}|tot|ttl|σ|合計)\b")  # noqa: RUF001
OF_THE_WHOLE = re.compile(r"\b(?:total|all|whole|entire|entirety|combined|overall|together)\b")
#: For a row of a tabulation that may be no lot, the role that its label suggests.
ROW_LABELS = {
    "trade-in": re.compile(r"\b(?:trade ?ins?|part exchange)\b"),
    "credit": re.compile(r"\b(?:credits?|deduct|less|back)\b"),
    "max_lots": re.compile(r"\b(?:max(?:imum)?|most|limit)\b.*\b(?:lot|item|route|lane|award)s\b"),
    "other": re.compile(
        r"\b(?:discounts?|rebates?|fixed costs?|preference|adjustments?|score|points|rating|"
        r"lead time|addend(?:um|a)|payment terms|zip|phone)\b"
        r"|\b(?:days|weeks|years|capacity|no|id|number)\)?$|^(?:shipping|delivery|freight|warranty)$"
    ),
}
TAXES = re.compile(r"\b(?:vat|tax|gst|mwst|tva|iva)\b")
CHARGES = re.compile(
    r"(?:shipping|delivery|freight|carriage|postage|handling|discount|rebate|trade ?in|"
    rf"set ?up|{TAXES.pattern})(?: [^a-z]*(?:and handling|charges?|fees?|costs?)?)?"
)
TAX_BASIS = re.compile(
    rf"\b(?:(?P<with>in[ck]\w*|with)|ex[ck]?l?\w*|without|plus|before|net of)\.? {TAXES.pattern}",
    re.I,
)
SUMMARIES = frozenset((*REMARKS, *FIGURES, *"rank ranking vat tax gst status".split(), "bid bond"))

ONE_BID_EACH = re.compile(
    r"\bxor\b|mutually exclusive"
    r"|(?:win|awarded|accept\w*|get) (?:at most|only|no more than) (?:one|1)\b"
    r"|(?:at most|only) (?:one|1) (?:winning |accepted )(?:bid|bundle|package)"
    r"|(?:at most|only) (?:one|1) (?:bid|bundle|package|offer) (?:per|from|of|for) (?:each )?bidder"
)
NEGATED = re.compile(r"\b(?:not|no) (?:xor|mutually)")
RESERVE_NOTE = re.compile(r"\breserves?\b[^.]{0,40}?(?:[$€£] ?[0-9]|[0-9][0-9,. ]{4})")
WITHDRAWN = re.compile(
    r"\b(?:bid )?(?:withdrawn|rejected|void(?:ed)?|cancell?ed|retracted|disqualified|invalid|"
    r"superseded|non-?compliant|non-?responsive|zurückgezogen|ungültig)\b"
)
EITHER_OR = re.compile(r"\beither\b|\bnot both\b|\balternative (?:to|bid)|\binstead of\b|\bxor\b")
PRICE_WORD = re.compile(
    r"\b(?:bids?|bidding|prices?|offers?|amounts?|figures|gebote?)\b|[$€£] ?(?:/|per)"
)
CONDITION = re.compile(
    r"\ball[ -]or[ -]no(?:ne|thing)\b"
    r"|\b(?:max(?:imum)?\.?(?: of)?|at most|no more than) \w+ (?:lot|route)"
)
DAILY = re.compile(r"\b(?:per day|daily|day rate)\b|/ ?day")
PRICES_ARE_FOR: dict[Basis, re.Pattern[str]] = {
    "unit": re.compile(
        r"\bunit (?:price|rate|cost)s?\b|\b(?:prices?|rates?) .*\b(?:per unit|each)\b"
    ),
    "lot": re.compile(
        r"\blump sums?\b|\b(?:extended|total) prices\b|\bprices? .*\b(?:per|whole) lot\b"
    ),
}

_ASIDE = re.compile(r"(?<=\w)\(s\)|[(\[].*?[)\]]")
_HUMP = re.compile("(?<=[a-z]{3})(?=[A-Z][a-z])")
_UNIT = re.compile(
    r"\b(in )?(eur|usd|gbp|chf|aud|nzd|cad|dollars|euros?)\b|\bin (?=[$€£¥])|[$€£¥:*.]"
)


@lru_cache(maxsize=2**12)
def plain(heading: str) -> str:
    """A heading without its case, its punctuation and its unit: `Price (EUR):` is `price`."""
    heading = measures.PER_MANY.sub("", heading)
    key = _ASIDE.sub(
        " ",
        re.sub("[_-]|(?<=[a-z])\\.(?=per)|(?<=per)\\.", " ", key_of(_HUMP.sub(" ", heading[:200]))),
    ).replace("#", " #")
    if "/" in key or " " in key:
        rate = measures.without_per(key)
        # `$/acre` is all unit, and yet it heads the prices.
        key = "price" if rate != key.strip() and not _UNIT.sub("", rate).strip() else rate
    return " ".join(_UNIT.sub(" ", key).split())


def is_about_lots(heading: str) -> bool:
    """Whether a heading is a description, a unit, an estimate, a budget or a total."""
    words = [singular(word) for word in words_of(plain(heading)) if not word.isdecimal()]
    if not words or re.fullmatch(r"fy ?[0-9/-]+", key_of(heading)):
        return bool(re.fullmatch(r"(?:19|20)[0-9]{2}(?:[/-][0-9]+)?|fy.*", key_of(heading)))
    known = all(word in FIGURES or word in _OTHER_WORDS for word in words) and words != ["s"]
    figure = not ESTIMATES.isdisjoint(words_of(heading)) or words[-1] in ("budget", "reserve")
    # `Bidder 2` and `Lot 3` are names, where `Price 2025` is not.
    numbered = re.search(r"(?:[^0-9]|^)[0-9]{1,3}[a-z]?\b", plain(heading))
    is_a_unit = all(word in measures.UNITS or word in _OTHER_WORDS for word in words)
    return figure or (
        not numbered
        and (
            known or (is_a_unit and any(word in measures.UNITS and len(word) > 1 for word in words))
        )
    )


def split_basis(heading: str) -> tuple[str, Basis | None]:
    """`Ash unit price` as `Ash` and `unit`."""
    if not (found := _BASIS.search(heading := heading.strip()[:200])):
        return heading, None
    return heading[: found.start()], "unit" if found["unit"] else "lot" if found["lot"] else None


def is_estimate(heading: str) -> bool:
    return not ESTIMATES.isdisjoint(words_of(heading)) and is_about_lots(heading)


def is_price_word(heading: str) -> bool:
    """Whether a heading says what kind of price stands under it, and not whose."""
    name = split_basis(plain(heading))[0]
    return bool(heading) and (not name or measures.per_in(heading) is not None)
