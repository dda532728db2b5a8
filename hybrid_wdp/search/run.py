"""What is known about a problem while it is being solved."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.control import Control


class Run:
    """The best allocation and the least bound so far. Searches report here as they find them."""

    def __init__(
        self,
        problem: Problem,
        control: Control,
        observer: Callable[["Run"], object] | None = None,
        *,
        goods: int | None = None,
        step: float = 1.0,
        floor: int = 0,
    ) -> None:
        self.problem = problem
        self.control = control
        #: How many of the rows are goods. The rest are groups.
        self.goods = len(problem.supply) if goods is None else goods
        #: What one unit of price is in the user's money.
        self.step = step
        #: The revenue to beat. The run is over once the bound shows that nothing does.
        self.floor = floor
        self.chosen: Mask = np.zeros(len(problem.prices), np.bool_)
        self.value = 0
        self.counters: Counter[str] = Counter()
        #: A method's own figures, which are reported even when they are zero.
        self.stats: dict[str, int | float] = {}
        self._proved_bound = int(problem.prices.sum())
        self._claimed_bound: int | None = None
        self._observer = observer

    @property
    def bound(self) -> int:
        if self._claimed_bound is None or self.counters["refuted_claims"]:
            return self._proved_bound
        return min(self._proved_bound, self._claimed_bound)

    @property
    def cutoff(self) -> int:
        """Only allocations that earn more than this are worth finding."""
        return max(self.control.cutoff(self.value), self.floor)

    @property
    def within_gap(self) -> bool:
        return self.bound <= self.cutoff

    def offer(self, chosen: Mask) -> None:
        """Keep an allocation, which must be feasible, if it is the best yet."""
        value = int(self.problem.prices @ chosen)
        if value > self.value:
            self.chosen, self.value = chosen.copy(), value
            self._test_claim()

    def tighten(self, bound: int) -> None:
        """Take a bound that our own arithmetic has proved."""
        self._proved_bound = min(self._proved_bound, bound)

    def claim(self, bound: int) -> None:
        """Take another solver's bound. If an allocation ever beats one, none of them counts."""
        if self._claimed_bound is None or bound < self._claimed_bound:
            self._claimed_bound = bound
            self._test_claim()

    def report(self) -> None:
        if self._observer:
            self._observer(self)

    def limit_reached(self) -> bool:
        """Report progress, and say whether the time limit, a given gap or Ctrl-C ends the run."""
        self.report()
        return self.control.must_stop or (self.control.gap > 0 and self.within_gap)

    def should_stop(self) -> bool:
        """Report progress, and say whether a limit or a proof ends the run."""
        return self.limit_reached() or self.within_gap

    def _test_claim(self) -> None:
        if self._claimed_bound is not None and self._claimed_bound < self.value:
            self.counters["refuted_claims"] += 1
            self._claimed_bound = None
