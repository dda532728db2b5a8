"""What is known about a problem while it is being solved."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.claims import Claims
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.incumbent import Incumbent


class Run(Incumbent):
    """The incumbent of a whole solve. It adds counters, progress and other solvers' bounds."""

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
        super().__init__(problem, np.zeros(len(problem.prices), np.bool_), control, floor)
        #: How many of the rows are goods. The rest are groups.
        self.goods = len(problem.supply) if goods is None else goods
        #: What one unit of price is in the user's money.
        self.step = step
        self.counters: Counter[str] = Counter()
        #: A method's own figures, which are reported even when they are zero.
        self.stats: dict[str, int | float] = {}
        #: The back ends on whose work the bound rests. `auto` sets it, as it may use two.
        self.provers: tuple[str, ...] = ()
        self.claims = Claims(self.counters)
        self._observer = observer

    @property
    def bound(self) -> int:
        return self.claims.tightened(self.proved_bound)

    def offer(self, chosen: Mask) -> bool:
        if improves := super().offer(chosen):
            self.claims.test(self.value)
        return improves

    def claim(self, bound: int) -> None:
        """Take another solver's upper bound. If an allocation ever beats one, none counts."""
        self.claims.take(bound, self.value)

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
