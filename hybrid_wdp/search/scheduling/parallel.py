"""Several threads on one engine.

Each member has an incumbent of its own and does a counted amount of work. Members exchange
allocations and subtrees only between rounds, so no outcome depends on which thread is faster.
"""

from collections import Counter
from typing import Any

import numpy as np

from hybrid_wdp.search.compiled.memory import space_out
from hybrid_wdp.search.engines.protocol import Engine, TreeSearch
from hybrid_wdp.search.scheduling.threads import Threads

#: Each round ends with all threads waiting for the slowest, so it must not be too short...
SHORTEST_ROUND = 300_000
#: ...and a member that runs out of tree is idle until the round ends, so it must not be too long.
LONGEST_ROUND = 10_000_000
#: A round is longer than the last if all members stayed busy, and much shorter if one did not.
LENGTHENING, SHORTENING = 1.25, 0.5
#: This many turns in which an engine does next to nothing count as one whole turn.
TURNS_PER_CHARGE = 10


def least_charge(work: int) -> int:
    """What a turn of this much work counts as at the least, so that empty turns cannot go on."""
    return max(work // TURNS_PER_CHARGE, 1)


class ParallelEngine:
    """An engine that has been running alone, joined by more of its kind."""

    def __init__(
        self, leader: Engine, size: int, threads: Threads, random: np.random.Generator
    ) -> None:
        self.best = leader.best
        self._threads = threads
        self._splits_a_tree = isinstance(leader, TreeSearch)
        self._round = SHORTEST_ROUND
        leader.best = self.best.copy()
        self._members: list[Any] = [leader]
        for generator in random.spawn(size - 1):
            self._members.append(type(leader)(self.best.copy(), generator))
            space_out(self._members[-1])
            if self._splits_a_tree:  # It has no part of the tree yet.
                self._members[-1].best.tighten(0)
                self._members[0].partners = self._members[1:]

    def advance(self, work: int) -> int:
        if not self._splits_a_tree:
            return self._one_round(self._members, work)
        spent = 0
        while spent < work and not self.best.within_gap:
            self._hand_out_work()
            busy = [member for member in self._members if not member.best.within_gap]
            spent += max(self._one_round(busy, self._round), least_charge(self._round))
            self.best.tighten(max(member.best.bound for member in self._members))
            all_busy = not any(member.best.within_gap for member in self._members)
            self._round = int(self._round * (LENGTHENING if all_busy else SHORTENING))
            self._round = min(max(self._round, SHORTEST_ROUND), LONGEST_ROUND)
        return spent

    def counters(self) -> Counter[str]:
        return sum((member.counters() for member in self._members), Counter())

    def _one_round(self, members: list[Any], work: int) -> int:
        members = members[: self._threads.size]
        for member in members:
            member.best.follow(self.best)
        spent = self._threads.advance(members, work) if members else []
        for member in members:
            if member.best.value > self.best.value:
                self.best.offer(member.best.chosen)
        return max(spent, default=0)

    def _hand_out_work(self) -> None:
        for member in self._members:
            member.best.follow(self.best)
        for member in self._members[1:]:
            self._members[0].learn_from(member)
        for member in self._members[1:]:
            member.learn_from(self._members[0])
        for idle in [member for member in self._members if member.best.within_gap]:
            busy = [member for member in self._members if not member.best.within_gap]
            if busy:
                donor = min(busy, key=lambda member: member.depth_to_spare())
                if donor.hand_over(idle):
                    idle.best.proved_bound = donor.best.bound
