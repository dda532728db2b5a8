"""Every scenario beside the baseline."""

from decimal import Decimal

from hybrid_wdp import wording
from hybrid_wdp.analysis import Scenario
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.model.money import total
from hybrid_wdp.report.content import conflict, evidence
from hybrid_wdp.report.content.changes import change_texts
from hybrid_wdp.report.content.reading import account_listings
from hybrid_wdp.report.document import Cell, Chart, Document, Facts, Listing, Section


def scenarios_document(outlook: Outlook) -> Document:
    overview, measure = overview_listing(outlook), outlook.words.measure.title()
    remarks = [_remark(outlook, scenario) for scenario in outlook.scenarios]
    further = [conflict_listing(outlook), winner_listing(outlook), _rule_listing(outlook)]
    sheets = [
        overview,
        *(listing for listing in (*further, change_listing(outlook)) if listing.rows),
    ]
    sheets += account_listings(outlook.account)
    facts = [(name, evidence.proof(clearing)) for name, _, clearing in outlook if clearing]
    inputs = evidence.input_facts(
        outlook.auction, outlook.origins, outlook.account, outlook.warnings
    )
    charts = [Chart(f"{measure} of each scenario", overview, measure, remarks)] if facts else []
    sections: list[Section] = [overview, *charts, *sheets[1:]]
    proofs = [Listing("Proofs", ["Scenario", "Proof"], facts)] if facts else []
    baseline = outlook.scenarios[0].result
    settled = sum(map(_is_settled, outlook.scenarios))
    proved = settled == len(outlook.scenarios)
    status = "all proved" if proved else f"{len(outlook.scenarios) - settled} not proved"
    return Document(
        title="Scenarios",
        subject="Scenarios beside the baseline",
        source=outlook.origins[0].name if outlook.origins else "",
        currency=wording.currency_of(outlook.auction),
        figures=[
            (
                f"{measure} of the baseline",
                wording.with_cents(baseline.value) if baseline else "none",
            ),
            ("Scenarios beside it", len(outlook.scenarios) - 1),
        ],
        status=wording.CHECK_THE_READING if outlook.doubts else status,
        proved=proved and not outlook.doubts,
        doubts=[doubt.lines() for doubt in outlook.doubts],
        sections=[*sections, *proofs, Facts("Terms and input", list(inputs))],
        sheets=[*sheets, *proofs],
    )


def overview_listing(outlook: Outlook) -> Listing:
    buying, words = outlook.auction.side == "buy", outlook.words
    any_left = buying and any(
        scenario.result and scenario.result.unsold for scenario in outlook.scenarios
    )
    rows: list[list[Cell]] = []
    for name, scenario, clearing in outlook:
        figures: list[Cell] = [None] * 6
        if clearing:
            result, compared = clearing.result, scenario.name is not None
            figures = [
                total(clearing.owed.values()),
                result.value if words.measure == "value" else None,
                scenario.difference if compared else None,
                len(clearing.won),
                len(scenario.changes) if compared and scenario.difference is not None else None,
                sum(result.unsold.values()) if any_left else None,
            ]
        rows.append([name, *figures, _status(outlook, scenario)])
    header = ["Scenario", "Cost" if buying else "Revenue", "Value", "Difference", "Winners"]
    header += [f"{words.good.title()}s moved", "Units not awarded", "Status"]
    note = f"The difference is the {words.measure} less the baseline's."
    if len({scenario.result.short for scenario in outlook.scenarios if scenario.result}) > 1:
        note += (
            " A scenario that leaves more units unawarded buys less, so it may only seem cheaper."
        )
    return Listing("Side by side", header, rows, note=note).tidied()


def winner_listing(outlook: Outlook) -> Listing:
    """A row for each bidder that wins anywhere, and a column for each scenario with an award."""
    solved = [(name, clearing) for name, _, clearing in outlook if clearing]
    bidders = dict.fromkeys(bidder for _, clearing in solved for bidder in clearing.won)
    rows: list[list[Cell]] = [
        [bidder, *(clearing.owed.get(bidder) for _, clearing in solved)] for bidder in bidders
    ]
    title = "Cost by winner" if outlook.auction.side == "buy" else "Revenue by winner"
    return Listing(title, ["Bidder", *(name for name, _ in solved)], rows).with_total().tidied()


def change_listing(outlook: Outlook) -> Listing:
    rows = [
        [name, *change]
        for name, scenario, _ in outlook
        for change in change_texts(scenario.changes)
    ]
    good = outlook.words.good.title()
    header = ["Scenario", good, "In the baseline", "In the scenario"]
    return Listing(f"{good}s that change hands", header, rows)


def conflict_listing(outlook: Outlook) -> Listing:
    rows = [
        [name, member]
        for name, scenario, _ in outlook
        if scenario.no_award
        for member in conflict.conflict_members(scenario.no_award, scenario.auction)
    ]
    note = "Within a scenario, these cannot all be met. Drop or loosen one to end that conflict."
    return Listing("Conflicts", ["Scenario", "Requirement"], rows, note=note)


def _rule_listing(outlook: Outlook) -> Listing:
    rows = [
        [wording.names_text(rule.scenarios) or "always", rule.name, rule.sentence]
        for rule in sorted(outlook.auction.rules, key=lambda rule: not rule.scenarios)
    ]
    return Listing("Rules", ["Applies", "Name", "Rule"], rows).tidied()


def _status(outlook: Outlook, scenario: Scenario) -> str:
    if scenario.result:
        currency = wording.currency_of(outlook.auction)
        return wording.optimality(scenario.result, currency, in_doubt=bool(outlook.doubts))
    return f"no {outlook.words.allocation}" + ("" if _is_settled(scenario) else " found in time")


def _is_settled(scenario: Scenario) -> bool:
    if scenario.result:
        return scenario.result.status == "optimal"
    return bool(scenario.no_award and scenario.no_award.proved)


def _remark(outlook: Outlook, scenario: Scenario) -> str:
    """What follows a scenario's bar."""
    result, baseline = scenario.result, outlook.scenarios[0].result
    if result is None:
        return _status(outlook, scenario)
    remarks, difference = [], scenario.difference or Decimal(0)
    if baseline and baseline.value and difference:
        share = wording.percent_text(difference, baseline.value.copy_abs())
        remarks.append(f"+{share}" if difference > 0 else share)
    if result.short:
        remarks.append(f"{wording.counted(result.short, 'unit')} short")
    return ", ".join(remarks + (["not proved"] if result.status != "optimal" else []))
