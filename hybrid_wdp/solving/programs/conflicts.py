"""Rules and goods that cannot all be met, of which none can be left out.

The search is that of Junker, "QuickXplain: Preferred Explanations and Relaxations for
Over-Constrained Problems". For k members out of n, it takes about 2k log(n / k) solves.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from hybrid_wdp.model.evaluation import Judge
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.solving.programs.resolver import MipResolver, no_goal

#: A rule or a good, and its position.
Member = tuple[Literal["rule", "good"], int]


def find_conflict(
    resolver: MipResolver, forced: Mapping[int, int] = FrozenDict()
) -> tuple[list[int], list[int]]:
    """The rules and the goods, by position. No award may exist that has the `forced` bids."""
    finder = _Finder(resolver, forced)
    found = finder.alone() or finder.narrow([], finder.members, may_do=bool(forced))
    return _positions(found, "rule"), _positions(found, "good")


def _positions(members: list[Member], kind: str) -> list[int]:
    return sorted(position for member_kind, position in members if member_kind == kind)


class _Finder:
    def __init__(self, resolver: MipResolver, forced: Mapping[int, int]) -> None:
        self._resolver, table = resolver, resolver.table
        self._program = resolver.program(None).fixing(forced)
        required = ~table.has_reserve & (table.terms.coverage == "all")
        self.members: list[Member] = [("rule", rule) for rule in table.terms.in_force]
        self.members += [("good", good) for good in np.flatnonzero(required).tolist()]
        #: For each award found so far, the members that it does not meet.
        self._unmet: list[set[Member]] = []
        self._forced = forced

    def alone(self) -> list[Member]:
        """A member that plainly cannot be met, such as a good that nobody offers."""
        program = self._program
        for row in [] if self._forced else np.flatnonzero(program.unreachable_rows()).tolist():
            row_members: list[Member] = [
                ("rule", program.rule.item(row)),
                ("good", program.good.item(row)),
            ]
            return [member for member in row_members if member in self.members]
        return []

    def narrow(self, kept: list[Member], open: list[Member], *, may_do: bool) -> list[Member]:
        """As few of `open` as still conflict, together with `kept`, which `may_do` by itself."""
        if may_do and not self._can_meet(kept):
            return []
        if len(open) <= 1:
            return open
        first, second = open[: len(open) // 2], open[len(open) // 2 :]
        later = self.narrow(kept + first, second, may_do=True)
        return self.narrow(kept + later, first, may_do=bool(later)) + later

    def _can_meet(self, members: list[Member]) -> bool:
        if any(unmet.isdisjoint(members) for unmet in self._unmet):
            return True
        resolver, lifted = self._resolver, list(set(self.members) - set(members))
        rules, goods = _positions(lifted, "rule"), _positions(lifted, "good")
        program = self._program.without(rules, goods)
        judge = self._judge_without(set(rules), goods)
        award = resolver.settle(program, no_goal(program), any_award=True, judge=judge).award
        if award is None:
            return False
        verdict, names = resolver.judge.verdict(award), resolver.table.names
        unmet: set[Member] = {("rule", rule) for rule in verdict.broken_rules}
        self._unmet.append(unmet | {("good", g) for g in goods if names[g] in verdict.unawarded})
        return True

    def _judge_without(self, rules: set[int], goods: list[int]) -> Judge:
        """A good that has a reserve is never short."""
        table = self._resolver.table
        free = table.zero_reserves | {table.names[good] for good in goods}
        return Judge(replace(table, terms=table.terms.without(rules), zero_reserves=free))
