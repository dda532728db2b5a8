"""One cooling of simulated annealing.

The walk weighs a bid by its price less a fraction of what its bundle costs at the dual prices,
as if unsold goods kept that fraction of their worth. Evicting a large bid then loses little more
than its surplus, so the walk can replace it piece by piece. The fraction falls to 0 with the heat.
"""

from typing import Any, NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.search.engines.local import kicks, several_units, single_units
from hybrid_wdp.search.engines.local.walk import new_walk
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.subproblem import has_single_units

#: The last temperature of a cooling, as a fraction of its first. Colder walks hardly move.
LAST_HEAT = 0.2
#: Temperature and weights change only this often in a cooling, since reweighing reads every bid.
STAGES = 10
#: A bundle's cost counts up to this many times its bid's price, which keeps weights in range.
MOST_COST = 2.0
#: The dual prices fade with this power of the progress. Kicks refill goods at once, and so can
#: keep the guidance longer.
FADING, KICKING_FADING = 2, 6


class Start(NamedTuple):
    #: The temperature, as a fraction of a winner's mean price.
    heat: float
    #: The fraction of a bundle's cost that is taken off its bid's price.
    dual_weight: float
    #: If above 0, the walk moves by kicks where it can, each by the best of so many random bids.
    draws: int = 0


class Cooling:
    """A walk that offers its finds to an incumbent. It can be heated and cooled again."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        problem = best.problem
        self._moves: Any = single_units if has_single_units(problem) else several_units
        self._held = self._moves.new_holdings(problem)
        self._walk = new_walk(len(problem.prices), int(random.integers(2**62)))
        self.can_kick = self._moves is single_units and len(self._held.conflicts) > 0
        self._start = Start(0, 0)
        self._stage = STAGES
        self._stage_work = self._stage_end = 0
        self._temperature = 0.0
        # Have the kernels compiled now: later it might be on a thread that cannot stop the clock.
        self._moves.reweigh(self._walk, self._held, np.zeros(len(problem.prices)))
        self._moves.go_to(self._walk, self._held, self._walk.chosen)
        self._moves.anneal(self._walk, self._held, 0.0, 0)
        if self._moves is single_units:
            kicks.kick(self._walk, self._held, 1, 0.0, 0)

    @property
    def finished(self) -> bool:
        return self._stage == STAGES and self._work >= self._stage_end

    @property
    def peak(self) -> int:
        """The most that the walk has earned since it was last heated."""
        return int(self._walk.cursor["peak"])

    @property
    def moves(self) -> int:
        return int(self._walk.cursor["moves"])

    def heat(self, start: Start, work: float, origin: Mask | None = None) -> None:
        """Begin a cooling of so much work, from an allocation or from where the walk is."""
        if origin is not None:
            self._moves.go_to(self._walk, self._held, origin)
        self._start = start if self.can_kick else start._replace(draws=0)
        self._stage_work = round(work / STAGES)
        self._stage = self._stage_end = self._walk.cursor["peak"] = 0

    def advance(self, work: int) -> int:
        """Do this much work, or less if the cooling ends first."""
        walk, before = self._walk, self._work
        while self._work < before + work and not self.finished:
            if self._work >= self._stage_end:
                self._next_stage()
            limit = min(self._stage_end, before + work)
            if self._start.draws:
                kicks.kick(walk, self._held, self._start.draws, self._temperature, limit)
            else:
                self._moves.anneal(walk, self._held, self._temperature, limit)
        if walk.cursor["best_value"] > self.best.value:
            self.best.offer(walk.best)
        return self._work - before

    @property
    def _work(self) -> int:
        return int(self._walk.cursor["work"])

    def _next_stage(self) -> None:
        best, prices, (heat, dual_weight, draws) = self.best, self.best.problem.prices, self._start
        cooled = self._stage / (STAGES - 1)
        self._stage += 1
        mean_price = best.value / max(int(best.chosen.sum()), 1)
        self._temperature = float(mean_price * heat * LAST_HEAT**cooled)
        costs = np.clip(prices - best.reduced_costs, 0, MOST_COST * prices)
        dual_weight *= 1 - cooled ** (KICKING_FADING if draws else FADING)
        self._moves.reweigh(self._walk, self._held, prices - dual_weight * costs)
        self._stage_end = self._work + self._stage_work
