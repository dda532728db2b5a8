"""The terms that were applied, the input, and how far a result can be trusted."""

from collections.abc import Iterator, Sequence

from hybrid_wdp import wording
from hybrid_wdp.certificates.proving.certificate import Certificate
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.formats.reading import Origin
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.report.content.reading import account_facts
from hybrid_wdp.sheets.account import Account

Fact = tuple[str, str]

MOST_BIDDERS = 200
SOLVERS = {
    "native": "hybrid-wdp's own search",
    "auto": "hybrid-wdp's own search",
    "cpsat": "Google OR-Tools CP-SAT",
    "cbc": "COIN-OR CBC",
}
STOPS = {
    "gap": "the gap that you allowed was reached",
    "time_limit": "the time limit was reached",
    "interrupted": "the search was interrupted",
    "finished": "the search could go no further",
}
PAYMENT_RULES = {
    "sell": {
        "bid": "Each winner pays what it bid.",
        "vcg": "VCG: each winner pays what the others lose by its taking part.",
        "core": "Core: the least total that no group of bidders could have outbid, shared out as "
        "near to VCG as possible.",
    },
    "buy": {
        "bid": "Each winner is paid its prices, less any discounts or credit, plus any fixed cost.",
        "vcg": "VCG: each winner is paid what it bid, plus what its taking part saves the buyer.",
        "core": "Core: the greatest total that no group of bidders could have undercut, shared out "
        "as near to VCG as possible.",
    },
}
RESERVES = {
    "sell": "The seller keeps a unit unless the bids beat its reserve.",
    "buy": "A unit that goes to nobody counts at its lot's reserve, if the lot has one.",
}
COVERAGE = {
    "most": "As many as possible of the units that have no reserve are bought. Price comes second.",
    "all": "Every unit that has no reserve must be bought.",
}


def facts(clearing: Clearing) -> Iterator[Fact]:
    yield "Proof", proof(clearing)
    if clearing.certificate:
        yield "Certificate", certificate_statement(clearing.certificate)
    yield "Second check", second_check(clearing)
    yield "Ties", tie_statement(clearing)
    rounding = f" Rounded up to steps of {clearing.spell(clearing.step)}." if clearing.step else ""
    yield "Payments", PAYMENT_RULES[clearing.auction.side][clearing.rule] + rounding
    if scenario := scenario_statement(clearing):
        yield "Scenario", scenario
    yield from input_facts(clearing.auction, clearing.origins, clearing.account, clearing.warnings)


def input_facts(
    auction: Auction, origins: Sequence[Origin], account: Account | None, warnings: Sequence[str]
) -> Iterator[Fact]:
    table = table_of(auction)
    yield "Read", wording.contents(auction)
    if table.complication and (names := bidder_names(auction)):
        yield "Bidders", names
    yield from account_facts(account)
    whole = "Each bid wins whole or not at all"
    whole += ", unless it has a unit price." if table.divisible else "."
    groups = " Of a bidder's bids in one group, at most one wins." if table.group_names else ""
    yield "Bids", whole + groups
    if table.terms.buying:
        surplus = "A lot may be" if table.terms.surplus else "No lot is"
        yield "Demand", f"{COVERAGE[table.terms.coverage]} {surplus} bought beyond its demand."
    if currency := wording.currency_of(auction):
        yield "Currency", f"All amounts are in {currency}."
    if auction.reserves:
        by_rule = " A rule can make a lower bid win." if table.terms.in_force else ""
        yield "Reserves", RESERVES[auction.side] + ("" if table.terms.buying else by_rule)
    for origin in origins:
        yield "Input", f"{origin.name}, SHA-256 {origin.sha256}"
    for warning in warnings:
        yield "Warning", warning


def bidder_names(auction: Auction) -> str:
    """Who was taken for a bidder, so that a column of estimates among them is noticed."""
    bidding = dict.fromkeys(name for name in table_of(auction).bidders if name is not None)
    idle = [f"{listed.name} (no bids)" for listed in auction.bidders if listed.name not in bidding]
    return wording.names_text([*bidding, *idle], MOST_BIDDERS)


def scenario_statement(clearing: Clearing) -> str | None:
    if clearing.scenario is not None:
        return f'"{clearing.scenario}": its rules apply, as well as those that always do.'
    if others := clearing.auction.scenarios:
        names = listing(tuple(f'"{name}"' for name in others))
        return f"The baseline. The rules of {names} do not apply."
    return None


def proof(clearing: Clearing) -> str:
    result, words = clearing.result, clearing.words
    solver = " together with ".join(SOLVERS[name] for name in result.proved_by or [result.backend])
    if result.method != "auto":
        solver += f" ({result.method})"
    bound = f"By {solver}, no {bound_clause(clearing)}."
    if result.status != "optimal":
        return f"{clearing.optimality.capitalize()}, as {STOPS[result.stop]}. {bound}"
    fullest = " No award leaves fewer units short." if result.short else ""
    if clearing.doubts:
        check = wording.sentence(clearing.optimality)
        return f"{check} If it is right, then by {solver}, no {bound_clause(clearing)}.{fullest}"
    if result.rounded_to is None:
        return (
            f"Proved optimal by {solver}: no other {_rival(clearing)} {words.is_better}.{fullest}"
        )
    return f"The result is {clearing.optimality}{wording.rounding_clause(result)}. {bound}{fullest}"


def bound_clause(clearing: Clearing) -> str:
    """What the bound proves, in words that follow "no"."""
    claim = f"{_rival(clearing)} {clearing.words.is_better} than"
    bound = clearing.spell(clearing.result.bound)
    return f"{claim} the lower bound, {bound}" if clearing.buying else f"{claim} {bound}"


def _rival(clearing: Clearing) -> str:
    """The results that a proof speaks of."""
    limits = ["keeps to the rules"] if clearing.table.terms.in_force else []
    if clearing.result.short:
        limits.append("is no further short")
    return clearing.words.allocation + (f" that {' and '.join(limits)}" if limits else "")


def certificate_statement(certificate: Certificate) -> str:
    named = f"{certificate.name}, SHA-256 {certificate.sha256}"
    return f"{named}. Anyone who has the bids can verify it with hybrid-wdp check."


def second_check(clearing: Clearing) -> str:
    if clearing.verified_by is None:
        return "None was made."
    solver = SOLVERS[clearing.verified_by]
    if clearing.doubts:
        return f"{solver} reached the same value independently, but from the same reading."
    return f"{solver} proved the same optimum independently."


def tie_statement(clearing: Clearing) -> str:
    result, words = clearing.result, clearing.words
    rounded = " at the rounded prices" if result.rounded_to is not None else ""
    same = f"{words.allocation} {words.is_equal}{rounded}"
    if result.tied is None:
        return f"It is not known whether another {same}."
    if not result.tied:
        return f"No other {same}."
    if clearing.ties == "earliest":
        return f"Another {same}. This one favours the earliest bids."
    return f"Another {same}. No rule chose between them; --ties earliest does."
