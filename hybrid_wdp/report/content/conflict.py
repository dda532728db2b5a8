"""Why there is no award, and what to do about it."""

from collections.abc import Iterator

from hybrid_wdp.certificates.proving.certificate import Certificate
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.report.content.evidence import certificate_statement
from hybrid_wdp.wording import counted, words_for


def no_award_status(no_award: NoAward) -> str:
    return "infeasible" if no_award.proved else "unknown"


def no_award_lines(
    no_award: NoAward, auction: Auction, certificate: Certificate | None = None
) -> Iterator[str]:
    """What happened, then each member of the conflict, what to do, and where the proof is."""
    yield from _cause_and_advice(no_award, auction)
    if certificate:
        yield f"The proof is {certificate_statement(certificate)}"


def _cause_and_advice(no_award: NoAward, auction: Auction) -> Iterator[str]:
    allocation, members = words_for(auction).allocation, conflict_members(no_award, auction)
    if not no_award.proved:
        yield f"no {allocation} was found before the search stopped, though one may exist"
        yield "Try a longer --time-limit, or none."
        return
    if not members:
        yield f"there is no {allocation}, as the rules cannot all be met"
        yield "With a longer --time-limit, or none, the rules that conflict are named."
        return
    cause = "these cannot all be met" if len(members) > 1 else "this cannot be met"
    yield f"there is no {allocation}, as {cause}:"
    yield from (f"- {member}" for member in members)
    yield advice(no_award, auction)


def conflict_members(no_award: NoAward, auction: Auction) -> list[str]:
    table = table_of(auction)
    rules = {str(rule): rule for rule in table.terms.in_force.values()}
    offered = {table.names[good] for good in set(table.goods.tolist())}
    members = []
    for name in no_award.conflict:
        if rule := rules.get(name):
            members.append(
                f'the rule "{name}"' + (f": {rule.sentence}" if rule.name is not None else "")
            )
            continue
        units = auction.supply.get(name, 1)
        whole = f"all {counted(units, 'unit')} of " if units > 1 else ""
        unwanted = ", but nobody bid for it" if name not in offered else ""
        members.append(f'{whole}the lot "{name}" must be awarded{unwanted}')
    return members


def advice(no_award: NoAward, auction: Auction) -> str:
    rules = {str(rule) for rule in table_of(auction).terms.in_force.values()}
    named = sum(name in rules for name in no_award.conflict)
    lots = len(no_award.conflict) - named
    ways = [f"drop or loosen {'one of these rules' if named > 1 else 'the rule'}"] if named else []
    if lots:
        lot = "one of these lots" if lots > 1 else "the lot"
        ways.append(f"let {lot} go unawarded (give it a reserve, or set the coverage to most)")
    return f"To end this conflict, {', or '.join(ways)}."
