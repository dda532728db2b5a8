"""The report on one result: which parts it has, and in what order."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model import money
from hybrid_wdp.report.content import alternatives, bids, discounts, evidence, tender
from hybrid_wdp.report.content.lowest import LowestBids
from hybrid_wdp.report.content.reading import account_listings
from hybrid_wdp.report.content.reasons import Reasons
from hybrid_wdp.report.content.rules import rule_listing
from hybrid_wdp.report.document import Cell, Document, Facts, Listing, Picture, Section
from hybrid_wdp.wording import with_cents


def clearing_document(clearing: Clearing) -> Document:
    clearing = replace(clearing, separators=True)
    return _tender_document(clearing) if clearing.buying else _sale_document(clearing)


def _sale_document(clearing: Clearing) -> Document:
    reasons = Reasons(clearing)
    first = [_payment_listing(clearing), bids.winner_listing(clearing)]
    unsold, losers = bids.leftover_listing(clearing, reasons), bids.loser_listing(clearing, reasons)
    rules = _unless_empty(rule_listing(clearing))
    facts = Facts("Evidence" if rules else "Rules and evidence", list(evidence.facts(clearing)))
    picture, ranks = _picture(clearing, "unsold"), _runners_up(clearing)
    sections: list[Section] = [*first, picture, unsold, *rules, *ranks, facts, losers]
    sheets = [*first, losers, unsold, *rules, *ranks]
    return _document(clearing, "auction", list(_sale_figures(clearing)), sections, sheets)


def _tender_document(clearing: Clearing) -> Document:
    reasons, lowest = Reasons(clearing), LowestBids(clearing)
    sections: list[Section] = [
        tender.bidder_listing(clearing),
        *_unless_empty(tender.sum_listing(clearing), discounts.discount_listing(clearing)),
        *_unless_empty(bids.leftover_listing(clearing, reasons).tidied(), rule_listing(clearing)),
        tender.lot_listing(clearing, lowest),
        _picture(clearing, "not awarded"),
        *_runners_up(clearing),
        Facts("Terms and evidence", list(evidence.facts(clearing))),
        *_unless_empty(discounts.missed_listing(clearing)),
        bids.loser_listing(clearing, reasons).tidied(),
    ]
    figures = [
        (label, with_cents(figure) if isinstance(figure, Decimal) else figure)
        for label, figure in tender.figures(clearing, lowest)
    ]
    sheets = _unless_empty(*(section for section in sections if isinstance(section, Listing)))
    document = _document(clearing, "tender", figures, sections, sheets)
    return replace(document, summary=lowest.statement())


def _document(
    clearing: Clearing,
    kind: str,
    figures: list[tuple[str, Cell]],
    sections: list[Section],
    sheets: list[Listing],
) -> Document:
    scenario = "" if clearing.scenario is None else f', in the scenario "{clearing.scenario}"'
    changed = list(account_listings(clearing.account))
    evidence_at = next(n for n, section in enumerate(sections) if isinstance(section, Facts))
    return Document(
        title=f"{kind.title()} result",
        subject=f"Result of the {kind}",
        source=(clearing.origins[0].name if clearing.origins else "") + scenario,
        currency=clearing.currency,
        figures=figures,
        status=clearing.optimality,
        proved=clearing.is_proved,
        doubts=[doubt.lines() for doubt in clearing.doubts],
        sections=[*sections[:evidence_at], *changed, *sections[evidence_at:]],
        sheets=[*sheets, *changed],
    )


def _sale_figures(clearing: Clearing) -> Iterator[tuple[str, Cell]]:
    result = clearing.result
    yield "Winning bids offer", result.revenue
    yield "Winners pay", money.total(clearing.paid.values())
    if clearing.auction.reserves:
        yield "Reserves of unsold units", money.EXACT.subtract(result.value, result.revenue)
        yield "Value: offers and those reserves", result.value


def _payment_listing(clearing: Clearing) -> Listing:
    rows: list[list[Cell]] = [
        [name, ", ".join(str(bid.id) for bid in won), clearing.owed[name], clearing.paid[name]]
        for name, won in clearing.won.items()
    ]
    return Listing("Payments", ["Bidder", "Winning bids", "Offered", "Pays"], rows, "No bid wins.")


def _runners_up(clearing: Clearing) -> list[Listing]:
    return _unless_empty(alternatives.rank_listing(clearing), alternatives.change_listing(clearing))


def _picture(clearing: Clearing, nobody: str) -> Picture:
    return Picture(clearing.auction.supply, clearing.holders, list(clearing.won), nobody)


def _unless_empty(*listings: Listing) -> list[Listing]:
    return [listing for listing in listings if listing.rows]
