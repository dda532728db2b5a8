"""Several threads on one engine.

Each member has an incumbent of its own and does a counted amount of work. They learn of each
other's finds, and pass work on, only between rounds, so no outcome depends on which is faster.
"""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from hybrid_wdp.search.compiled.memory import space_out
from hybrid_wdp.search.engines.protocol import Incumbent, Sliced, TreeSearch

#: A member that runs out of tree waits for the end of the round, so rounds are short after that.
SHORTEST_ROUND = 300_000
LONGEST_ROUND = 10_000_000


class Threads:
    """The threads of one solve, the caller's among them. The others start when first needed."""

    def __init__(self, size: int) -> None:
        self.size = size
        #: The work that took no time of its own, since the busiest thread was doing more meanwhile.
        self.overlapped = 0
        self._pool: ThreadPoolExecutor | None = None

    def advance(self, engines: Sequence[Sliced], work: int) -> list[int]:
        first, *others = engines
        if others and self._pool is None:
            self._pool = ThreadPoolExecutor(self.size - 1, "hybrid-wdp")
        futures = [self._pool.submit(other.advance, work) for other in others if self._pool]
        spent = [first.advance(work), *(future.result() for future in futures)]
        self.overlapped += sum(spent) - max(spent)
        return spent

    def dismiss(self) -> None:
        if self._pool:
            self._pool.shutdown()


class ParallelEngine:
    """An engine that has been running alone, joined by more of its kind."""

    def __init__(
        self, leader: Any, size: int, threads: Threads, random: np.random.Generator
    ) -> None:
        self.best: Incumbent = leader.best
        self._threads = threads
        self._splits_a_tree = isinstance(leader, TreeSearch)
        self._round = SHORTEST_ROUND
        leader.best = self.best.copy()
        self._members = [leader]
        for own in random.spawn(size - 1):
            self._members.append(type(leader)(self.best.copy(), own))
            space_out(self._members[-1])
            if self._splits_a_tree:  # It has no part of the tree yet.
                self._members[-1].best.tighten(0)
                leader.partners = self._members[1:]

    def advance(self, work: int) -> int:
        if not self._splits_a_tree:
            return self._one_round(self._members, work)
        spent = 0
        while spent < work and not self.best.settled:
            self._hand_out_work()
            busy = [member for member in self._members if not member.best.settled]
            spent += max(self._one_round(busy, self._round), self._round // 10)
            self.best.tighten(max(member.best.bound for member in self._members))
            all_busy = not any(member.best.settled for member in self._members)
            self._round = self._round * 5 // 4 if all_busy else self._round // 2
            self._round = min(max(self._round, SHORTEST_ROUND), LONGEST_ROUND)
        return spent

    def counters(self) -> Counter[str]:
        return sum((member.counters() for member in self._members), Counter())

    def _one_round(self, members: list[Any], work: int) -> int:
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
        for idle in [member for member in self._members if member.best.settled]:
            busy = [member for member in self._members if not member.best.settled]
            if busy:
                donor = min(busy, key=lambda member: member.depth_to_spare())
                if donor.hand_over(idle):
                    idle.best.bound = donor.best.bound
