"""A result, scenarios and progress for a person at a terminal."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from rich.console import RenderableType
from rich.text import Text

from hybrid_wdp import wording
from hybrid_wdp.analysis.changes import Changes
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.result import Progress, Result
from hybrid_wdp.report.content import (
    alternatives,
    bids,
    discounts,
    evidence,
    rules,
    scenarios,
    tender,
)
from hybrid_wdp.report.content.changes import change_lines
from hybrid_wdp.report.content.conflict import no_award_lines
from hybrid_wdp.report.content.lowest import LowestBids
from hybrid_wdp.report.content.reading import account_facts
from hybrid_wdp.report.content.reasons import Reasons
from hybrid_wdp.report.content.trials import value_parts
from hybrid_wdp.report.document import Cell, Listing
from hybrid_wdp.report.screen_tables import (
    MOST_ROWS,
    doubts_view,
    labelled,
    listing_view,
    paragraph,
)
from hybrid_wdp.sheets.account import Account

MOST_UNSOLD = 200
MOST_CHANGES = 20

Line = tuple[str, str | Text]


def clearing_view(clearing: Clearing) -> Iterator[RenderableType]:
    yield from doubts_view(clearing.doubts)
    if clearing.buying:
        lowest = LowestBids(clearing)
        yield from _award(clearing, lowest)
        amounts = [*_tender_amounts(clearing), ("Saving", lowest.statement())]
    else:
        yield from listing_view(_winners(clearing), clearing.currency, "winners")
        amounts = list(_sale_amounts(clearing))
    yield from paragraph("Rules", rules.rule_lines(clearing))
    yield from _account(clearing.account)
    yield Text()
    yield from labelled([*_input(clearing), *amounts, *_evidence(clearing)])
    if clearing.payments:
        yield Text()
        yield from listing_view(_payments(clearing), clearing.currency, "winners")
    if clearing.alternatives:
        yield from _runners_up(clearing)


def scenarios_view(outlook: Outlook) -> Iterator[RenderableType]:
    yield from doubts_view(outlook.doubts)
    overview = scenarios.overview_listing(outlook)
    yield from listing_view(overview, wording.currency_of(outlook.auction))
    yield Text(overview.note)
    for name, scenario, clearing in outlook:
        if clearing is None:
            assert scenario.no_award is not None
            first, *others = no_award_lines(scenario.no_award, scenario.auction)
            yield from paragraph(name, [first[0].upper() + first[1:], *others])
            continue
        lines = [f"Winners: {wording.names_text(clearing.won, evidence.MOST_BIDDERS) or 'none'}"]
        if clearing.result.status != "optimal":
            lines.append(f"Status: {_verdict(replace(clearing, separators=False)).plain}")
        yield from paragraph(name, [*lines, *_first_changes(scenario.changes)])
    yield from _account(outlook.account)
    yield Text()
    contents = wording.contents(outlook.auction)
    yield from labelled([("Read", contents), *account_facts(outlook.account)])


def progress_line(progress: Progress, auction: Auction) -> Text:
    words, buying = wording.words_for(auction), auction.side == "buy"
    bound = f"{'lower ' if buying else ''}bound {spell(progress.bound)}"
    if progress.value is None:
        return Text(f"no {words.allocation} yet   {bound}   {progress.seconds:.1f} s")
    short = f"{wording.counted(progress.short, 'unit')} short   " if progress.short else ""
    return Text(
        f"{short}{words.measure if buying else 'value'} {spell(progress.value)}   {bound}   "
        f"gap {_percent(progress.gap)}   {progress.seconds:.1f} s"
    )


def _account(account: Account | None) -> Iterator[Text]:
    if account:
        corrections = (
            f'{c.place}: "{c.new}" for "{c.old}" ({c.reason})' for c in account.corrections
        )
        yield from paragraph("Corrections", corrections)
        left_out = (
            f"{bid.place}: {', '.join(filter(None, (bid.bidder, bid.goods)))} ({bid.reason})"
            for bid in account.left_out
        )
        yield from paragraph("Bids left out", left_out)


def _runners_up(clearing: Clearing) -> Iterator[RenderableType]:
    listing = alternatives.rank_listing(clearing)
    yield Text()
    yield from listing_view(listing, clearing.currency)
    yield Text(listing.note)
    for rank, alternative in islice(alternatives.runners_up(clearing), MOST_ROWS - 1):
        yield from paragraph(f"Rank {rank}", _first_changes(alternative.changes))


def _first_changes(changes: Changes) -> Iterator[str]:
    yield from islice(change_lines(changes), MOST_CHANGES)
    if (more := len(changes) - MOST_CHANGES) > 0:
        yield f"... and {more} more; a report lists them all."


def _award(clearing: Clearing, lowest: LowestBids) -> Iterator[RenderableType]:
    by_lot = tender.lot_listing(clearing, lowest).without("Lowest bid", "From")
    yield from listing_view(by_lot, clearing.currency)
    yield Text()
    by_bidder = tender.bidder_listing(clearing).without("Lots", f"Is paid ({clearing.rule})")
    yield from listing_view(by_bidder, clearing.currency, "winners")
    yield from paragraph("Discounts", discounts.discount_lines(clearing))
    reasons, left = Reasons(clearing), clearing.result.unsold.items()
    lines = (f"{wording.bundle_text({lot: n})}: {reasons.why_left(lot)}" for lot, n in left)
    yield from paragraph("Not awarded", lines)


def _winners(clearing: Clearing) -> Listing:
    listing = bids.winner_listing(clearing).without("Group")
    goods = listing.header.index("Goods")
    return listing.with_columns([*(n for n in range(len(listing.header)) if n != goods), goods])


def _payments(clearing: Clearing) -> Listing:
    rows: list[list[Cell]] = [[bidder, payment] for bidder, payment in clearing.paid.items()]
    heading = f"{'Is paid' if clearing.buying else 'Pays'} ({clearing.rule})"
    return Listing("Payments", ["Bidder", heading], rows).with_total()


def _input(clearing: Clearing) -> Iterator[Line]:
    if clearing.origins:
        yield "Read", wording.contents(clearing.auction)
        if not clearing.is_plain and (names := evidence.bidder_names(clearing.auction)):
            yield "Bidders", names
    yield from account_facts(clearing.account)
    if scenario := evidence.scenario_statement(clearing):
        yield "Scenario", scenario


def _sale_amounts(clearing: Clearing) -> Iterator[Line]:
    result = clearing.result
    yield "Revenue", Text(clearing.spell(result.revenue), "bold")
    if result.value != result.revenue:
        yield "Value", f"{clearing.spell(result.value)}, with the reserves of the unsold units"


def _tender_amounts(clearing: Clearing) -> Iterator[Line]:
    verdict, parts = clearing.verdict, value_parts(clearing.verdict)

    def terms(*names: str) -> str:
        return "".join(
            f" {'+' if parts[name] > 0 else '-'} {name} {clearing.spell(parts[name].copy_abs())}"
            for name in names
            if parts[name]
        )

    cost, extras = clearing.spell(verdict.cost), terms("discounts", "fixed costs", "credits")
    working = f" = prices {clearing.spell(parts['prices'])}{extras}" if extras else ""
    yield "Cost", Text.assemble((cost, "bold"), working)
    if extras := terms("adjustments", "reserves"):
        yield "Value", f"{clearing.spell(verdict.value)} = cost {cost}{extras}"


def _evidence(clearing: Clearing) -> Iterator[Line]:
    result = clearing.result
    yield "Status", _verdict(clearing)
    if not clearing.buying:
        yield "Unsold", _unsold(result.unsold)
    yield "Solved", f"in {result.seconds:.3f} s by {_solver(result)}"
    if clearing.ties != "any":
        yield "Ties", evidence.tie_statement(clearing)
    if clearing.verified_by:
        yield "Checked", evidence.second_check(clearing)
    if certificate := clearing.certificate:
        yield "Proof", f"{certificate.name}, SHA-256 {certificate.sha256}"


def _solver(result: Result) -> str:
    backend = f"the {result.backend} back end"
    if result.method == "auto" and len(result.proved_by) > 1:
        backend = f"the {' and '.join(result.proved_by)} back ends"
    elif result.backend == "cpsat" and result.stats.get("stand_ins"):
        backend += ", as native is not compiled yet (hybrid-wdp prepare does that)"
    return backend if result.method == "auto" else f"{result.method} on {backend}"


def _verdict(clearing: Clearing) -> Text:
    result = clearing.result
    if clearing.is_proved:
        return Text.assemble((clearing.optimality, "bold green"), wording.rounding_clause(result))
    if result.status == "optimal":
        return Text(clearing.optimality, "bold yellow")
    earning = f"allocation earns more than {clearing.spell(result.bound)}"
    claim = earning if clearing.is_plain else evidence.bound_clause(clearing)
    return Text.assemble(
        (clearing.optimality, "bold yellow"),
        f", as {evidence.STOPS[result.stop]}. No {claim} (gap {_percent(result.gap)}).",
    )


def _unsold(goods: Mapping[str, int]) -> str:
    listed = wording.bundle_text(dict(islice(goods.items(), MOST_UNSOLD)))
    more = len(goods) - MOST_UNSOLD
    return f"{listed}, and {more} more goods" if more > 0 else listed or "nothing"


def _percent(gap: float) -> str:
    return "under 0.001%" if 0 < gap < 1e-5 else f"{gap:.3%}"
