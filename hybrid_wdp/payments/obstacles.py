"""The rules that keep a losing bid from winning at its own price."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from hybrid_wdp.model.award import Award
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.solving.programs.awarder import Awarder
from hybrid_wdp.solving.programs.conflicts import find_conflict
from hybrid_wdp.solving.programs.resolver import MipResolver


def rules_in_the_way(
    resolver: MipResolver, bid: int, best: Verdict, forced: Verdict | None
) -> list[int]:
    """The positions of the rules without which, each by itself, the bid would be in a best award.

    If no one rule does that, they are the rules that allow no award with the bid; or else those
    that its award breaks, if it would win with no rules at all.
    """
    rules = list(resolver.table.terms.in_force)
    if not rules or (forced and resolver.rank(forced) <= resolver.rank(best)):
        return []
    variant, free = _forced_without(resolver, bid, rules)
    if free is None:
        return []
    hopeful = resolver.rank(variant.judge.verdict(free)) <= resolver.rank(best)
    if hopeful and (alone := list(_each_by_itself(resolver, bid, rules, best))):
        return alone
    if forced is None:
        return find_conflict(resolver, {bid: 1})[0]
    if hopeful and _is_best(variant, bid, free):
        return list(resolver.judge.verdict(free).broken_rules)
    return []


def _each_by_itself(
    resolver: MipResolver, bid: int, rules: list[int], best: Verdict
) -> Iterator[int]:
    """If the bid cannot match the best award without all of some rules, it cannot without one."""
    for part in filter(None, (rules[: len(rules) // 2], rules[len(rules) // 2 :])):
        variant, award = _forced_without(resolver, bid, part)
        if award is None or variant.rank(variant.judge.verdict(award)) > variant.rank(best):
            continue
        if len(part) > 1:
            yield from _each_by_itself(resolver, bid, part, best)
        elif _is_best(variant, bid, award):
            yield from part


def _forced_without(
    resolver: MipResolver, bid: int, dropped: Collection[int]
) -> tuple[MipResolver, Award | None]:
    table = resolver.table
    variant = resolver.about(replace(table, terms=table.terms.without(dropped)))
    return variant, Awarder(variant, fixed={bid: 1}).best().award


def _is_best(resolver: MipResolver, bid: int, award: Award) -> bool:
    rival = Awarder(resolver, fixed={bid: 0}).best().verdict
    return rival is None or resolver.rank(resolver.judge.verdict(award)) <= resolver.rank(rival)
