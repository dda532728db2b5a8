"""What share of the time each engine of a part gets.

Every decision rests on the problem's structure and on counted work, never on the clock, so a
search that ends by itself gives the same winners on every run.
"""

import math
import statistics
from collections import Counter, deque
from collections.abc import Mapping, Sequence

from hybrid_wdp.search.engines.protocol import Engine, Role, Situation
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import Incumbent

Kind = type[Engine]

#: The local searches' time for each unit of the exact engines', where a proof is in reach...
WITH_PROOF = 0.08
#: ...and at the most, which leaves the exact engines a seventh in case their forecast is wrong.
WITHOUT_PROOF = 6
#: The same just after a local search has found something, since more finds tend to follow.
WHILE_FINDING = 0.3
#: The exact engines get this fraction of the time limit before their forecast counts against them.
FAIR_TRIAL = 0.1
#: Forecasts swing widely from turn to turn, so the median of this many is used.
FORECASTS = 15
#: Turns a time limit into work, without looking at the clock.
WORK_PER_SECOND = 500_000_000
#: The seconds that stand in for a time limit where there is none.
LONGEST_WAIT = 3600
#: The local searches have stalled after this many times the work that their last find took...
STALL_FACTOR = 2
#: ...and this much more for each entry, so that an early find does not end them at once.
STALL_WORK_PER_ENTRY = 10_000


class Shares:
    """Turns the engines' weights into shares, and balances local search against proof."""

    def __init__(
        self,
        structure: Structure,
        best: Incumbent,
        kinds: Sequence[Kind],
        started: Mapping[Kind, Engine],
    ) -> None:
        self._structure, self._best, self._started = structure, best, started
        self._consider([kind for kind in kinds if kind.suits(structure)])
        self.work: Counter[Kind] = Counter()
        #: The work of the busiest thread, which stands for time, and that of all threads.
        self.spent = self._effort = 0
        self._improved_at = 0
        self._forecasts: deque[float] = deque(maxlen=FORECASTS)

    @property
    def stalled(self) -> bool:
        """Whether the local searches have gone long without finding anything."""
        entries = len(self._best.problem.rows)
        return self.spent > STALL_FACTOR * self._improved_at + STALL_WORK_PER_ENTRY * entries

    def note(self, kind: Kind, spent: int, effort: int, *, improved: bool) -> None:
        """Take account of a turn."""
        self._effort += effort
        self.spent += spent
        self.work[kind] += spent
        if improved and kind.role is Role.LOCAL:
            self._improved_at = self.spent
        if self._started[kind].gave_up:
            self._consider([other for other in self._kinds if other is not kind])

    def now(self, *, exact: bool) -> dict[Kind, float]:
        """The shares that are above zero. Exact engines have none unless `exact` allows it."""
        kinds = self._kinds if exact else self._inexact_kinds
        local_time = self._local_time()
        if not (exact and self.provable):
            local_time = 1.0
        shares, local = self._weights(kinds, exact=exact)
        heaviest, local_total = max([1, *shares.values()]), max(1, sum(local.values()))
        shares = {kind: weight / heaviest for kind, weight in shares.items()}
        if local_time:
            shares |= {kind: local_time * weight / local_total for kind, weight in local.items()}
        return shares

    def _consider(self, kinds: list[Kind]) -> None:
        self._kinds = kinds
        self._inexact_kinds = [kind for kind in kinds if kind.role is not Role.EXACT]
        #: Whether an exact engine can take the problem.
        self.provable = len(self._inexact_kinds) < len(kinds)

    def _weights(
        self, kinds: list[Kind], *, exact: bool
    ) -> tuple[dict[Kind, float], dict[Kind, float]]:
        """The weights of the engines that want time now: the local searches' come second."""
        situation = Situation(
            self._structure,
            self._best,
            self.work,
            self.spent,
            self._effort,
            dense=exact and self._structure.is_dense,
            has_simplex=any(kind.is_simplex for kind in kinds),
            relaxed=any(engine.relaxed for engine in self._started.values()),
            started=self._started,
        )
        others: dict[Kind, float] = {}
        local: dict[Kind, float] = {}
        prices_awaited = False
        for kind in kinds:
            if prices_awaited and kind.waits_for_prices:
                continue
            started = self._started.get(kind)
            if weight := kind.weight(situation, started):
                (local if kind.role is Role.LOCAL else others)[kind] = weight
                prices_awaited = prices_awaited or kind.goes_first(situation, started)
        return others, local

    def _local_time(self) -> float:
        """The local searches' time for each unit of the exact engines'.

        It is high while they keep finding better allocations, or where a proof is out of reach.
        """
        if not self._structure.strategy.local_search:
            return 0.0
        overrun = max(self._time_limits_to_a_proof(), 1)
        finding = WHILE_FINDING * (self._improved_at + 1) / (self.spent + 1)
        return min(max(WITH_PROOF * overrun * overrun, finding), WITHOUT_PROOF)

    def _time_limits_to_a_proof(self) -> float:
        """How many times the time limit a proof is forecast to take."""
        horizon = min(self._best.control.time_limit, LONGEST_WAIT) * WORK_PER_SECOND
        if self.spent < FAIR_TRIAL * horizon:
            return 0
        forecasts = (engine.work_left() for engine in self._started.values())
        self._forecasts.append(min(forecasts, default=math.inf))
        return statistics.median(self._forecasts) / max(horizon, 1)
