"""What a live auction leaves behind: the report on its result, and the record of all its bids."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.formats.cells import as_cell, csv_text
from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.live import LiveAuction, closing
from hybrid_wdp.live.lots import lots_text
from hybrid_wdp.model.errors import InputError, unknown_choice
from hybrid_wdp.model.money import Price, spell
from hybrid_wdp.payments.rules import checked_rule, compute_payments
from hybrid_wdp.report import files, live_json
from hybrid_wdp.report.as_html import document_html
from hybrid_wdp.report.as_json import payment_fields
from hybrid_wdp.report.content.outline import clearing_document
from hybrid_wdp.report.document import Cell, Document, Facts, Listing

#: The columns of the record, by their names in CSV and in JSON.
_HEADINGS = {
    "number": "Number",
    "received": "Received",
    "id": "Bid",
    "bidder": "Bidder",
    "paddle": "Paddle",
    "group": "Group",
    "lots": "Lots",
    "price": "Price",
    "price_per_measure": "Price per measure",
    "state": "State",
    "voided_at": "Voided",
    "void_reason": "Reason",
}


def report(
    live: LiveAuction,
    suffix: str,
    payments: str | None = None,
    payment_step: Price | None = None,
    time_limit: float | None = None,
) -> bytes:
    rule, step = checked_rule(payments, payment_step)
    if not live.ended:
        raise InputError("the auction has not ended, so it has no report yet")
    clearing = Clearing(auction := live.auction, result := live.result, rule=rule, step=step)
    if payments is not None:
        paid = compute_payments(auction, result, rule, step=step, time_limit=time_limit)
        clearing = replace(clearing, payments=paid)
    return report_on(live, clearing, suffix)


def report_on(live: LiveAuction, clearing: Clearing, suffix: str) -> bytes:
    """The report of any sale, followed by the record. A CSV file has room for only the first."""
    if suffix == ".csv":
        return files.rendered(clearing, suffix)
    if suffix == ".json":
        return _json(live, payment_fields(clearing.rule, clearing.payments))
    return _rendered(_with_record(clearing_document(clearing), live), suffix)


def record(live: LiveAuction, suffix: str) -> bytes:
    with live.unchanging():
        if suffix == ".json":
            return _json(live, {})
        if suffix == ".csv":
            rows = ([_text(cell) for cell in row] for row in _rows(live))
            return csv_text([list(_HEADINGS), *rows]).encode("utf-8-sig", "backslashreplace")
        result = live.result
        document = Document(
            title="Record of bids",
            subject="Record of the auction",
            source="",
            currency="",
            figures=[("Bids", len(live.history)), ("Winning bids offer", result.revenue)],
            status="ended" if live.ended else "not ended",
            proved=live.ended and result.status == "optimal",
            sections=[Facts("Terms", [])],
            sheets=[],
        )
        document = _with_record(document, live)
    return _rendered(document, suffix)


def _json(live: LiveAuction, more: live_json.Fields) -> bytes:
    fields = live_json.status_fields(live) | more | live_json.record_fields(live)
    return f"{dumps(fields)}\n".encode()


def _rendered(document: Document, suffix: str) -> bytes:
    if suffix == ".html":
        return document_html(document)
    if suffix != ".xlsx":
        raise unknown_choice("kind of file", suffix, files.SUFFIXES)
    from hybrid_wdp.report.as_workbook import document_workbook  # openpyxl is slow to import.

    return document_workbook(document)


def _with_record(document: Document, live: LiveAuction) -> Document:
    headings = _HEADINGS | {
        "price_per_measure": f"Price per {live.terms.measure_name or 'measure'}"
    }
    note = ("A void bid counts for nothing. " if live.voids else "") + "Times are in UTC."
    listing = Listing("Record of bids", [*headings.values()], [*_rows(live)], "Nobody bid.", note)
    listing = listing.tidied()
    sections = [
        section._replace(rows=[*_facts(live), *section.rows])
        if isinstance(section, Facts)
        else section
        for section in document.sections
    ]
    return replace(document, sections=[*sections, listing], sheets=[*document.sheets, listing])


def _rows(live: LiveAuction) -> Iterator[list[Cell]]:
    """In the order of `_HEADINGS`, and of arrival."""
    for entry in live.record():
        bid, terms = entry.bid, live.terms
        yield [
            *(entry.number, _moment(entry.received), bid.id, bid.bidder, entry.paddle, bid.group),
            *(lots_text(bid.goods, terms.supply), bid.price),
            live_json.rate_of(bid.price, terms.measure_of(bid.goods)),
            *(entry.state, _moment(entry.voided_at), entry.void_reason),
        ]


def _facts(live: LiveAuction) -> Iterator[tuple[str, str]]:
    terms = live.terms
    yield "Order of bids", "A bid that only tied did not displace the bids that were winning."
    if terms.has_increment:
        amounts = [spell(terms.min_increment)] if terms.min_increment is not None else []
        amounts += [] if terms.increment_percent is None else [f"{spell(terms.increment_percent)}%"]
        over = "win" if terms.increment_over == "to_win" else "stay in"
        yield "Increment", f"At least {' and at least '.join(amounts)} above the price to {over}."
    if terms.closes_at:
        yield "Closing time", closing.spell(terms.closes_at)
    if (closes_at := live.closes_at) and closes_at != terms.closes_at:
        yield "Extended by late bids to", closing.spell(closes_at)


def _moment(moment: datetime | None) -> str | None:
    return moment.isoformat(" ", "milliseconds") if moment else None


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return as_cell(cell)
    return "" if cell is None else spell(Decimal(cell))
