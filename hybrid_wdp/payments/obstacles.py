"""The rules that keep a losing bid from winning at its own price."""

from collections.abc import Collection
from dataclasses import replace

from hybrid_wdp.awarding.awarder import Awarder
from hybrid_wdp.awarding.conflicts import find_conflict
from hybrid_wdp.awarding.questions import Questions
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.judging import Verdict


def rules_in_the_way(
    questions: Questions, bid: int, best: Verdict, forced: Verdict | None
) -> list[int]:
    """The positions of the rules without which, each by itself, the bid would be in a best award.

    If no one rule does that, they are the rules that allow no award with the bid; or else those
    that its award breaks, if it would win with no rules at all.
    """
    rules = list(questions.table.terms.in_force)
    if not rules or (forced and questions.rank(forced) <= questions.rank(best)):
        return []
    variant, free = _forced_without(questions, bid, rules)
    if free is None:
        return []
    hopeful = questions.rank(variant.judge.verdict(free)) <= questions.rank(best)
    alone = [rule for rule in rules if hopeful and _winning_without(questions, bid, [rule], best)]
    if alone:
        return alone
    if forced is None:
        return find_conflict(questions, {bid: 1})[0]
    award = _winning_without(questions, bid, rules, best) if hopeful and len(rules) > 1 else None
    return list(questions.judge.verdict(award).broken_rules) if award else []


def _forced_without(
    questions: Questions, bid: int, dropped: Collection[int]
) -> tuple[Questions, Award | None]:
    table = questions.table
    variant = questions.about(replace(table, terms=table.terms.without(dropped)))
    return variant, Awarder(variant, fixed={bid: 1}).best().award


def _winning_without(
    questions: Questions, bid: int, dropped: Collection[int], best: Verdict
) -> Award | None:
    """A best award without these rules that has the bid, if there is one."""
    variant, award = _forced_without(questions, bid, dropped)
    if award is None or (own := variant.rank(variant.judge.verdict(award))) > variant.rank(best):
        return None
    rival = Awarder(variant, fixed={bid: 0}).best().verdict
    return award if rival is None or own <= variant.rank(rival) else None
