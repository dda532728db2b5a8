"""The best allocation and the least upper bound that are known for a problem."""

import copy
import math
from typing import NamedTuple, Self

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.control import BEYOND_ANY_TOTAL, Control


class DualBound(NamedTuple):
    """An upper bound from dual prices, with rounding allowed for, and each bid's reduced cost."""

    bound: float
    reduced_costs: FloatVector

    @property
    def whole_bound(self) -> int:
        return math.floor(self.bound) if self.bound < BEYOND_ANY_TOTAL else BEYOND_ANY_TOTAL

    def decided(self, value: int) -> Mask:
        """The bids that follow their reduced cost's sign in every allocation above `value`."""
        return self.bound - np.abs(self.reduced_costs) < value + 1


class Incumbent:
    """Searches report allocations with `offer`, and proved upper bounds with `tighten`."""

    def __init__(self, problem: Problem, chosen: Mask, control: Control, floor: int = 0) -> None:
        self.problem = problem
        self.control = control
        self.chosen = chosen
        self.value = int(problem.prices @ chosen)
        #: The revenue to beat. A search is over once the bound shows that no allocation does.
        self.floor = floor
        #: The least upper bound that our own arithmetic has proved.
        self.proved_bound = int(problem.prices.sum())
        #: From the best dual prices so far. Its reduced costs also guide the local searches.
        self.dual_bound: DualBound | None = None

    @property
    def bound(self) -> int:
        return self.proved_bound

    @property
    def cutoff(self) -> int:
        """Only allocations that earn more than this are worth finding."""
        return max(self.control.cutoff(self.value), self.floor)

    @property
    def within_gap(self) -> bool:
        """Whether the bound shows that no allocation is left that is worth finding."""
        return self.bound <= self.cutoff

    @property
    def to_beat(self) -> int:
        return max(self.value, self.floor)

    @property
    def dual_gap(self) -> float:
        """(bound - value) / bound, or 0 while there are no dual prices to make it meaningful."""
        return 1 - self.to_beat / self.bound if self.dual_bound else 0.0

    @property
    def reduced_costs(self) -> FloatVector:
        """Each bid's price less its bundle's cost at the dual prices, which start at zero."""
        if self.dual_bound is None:
            return self.problem.prices.astype(np.float64)
        return self.dual_bound.reduced_costs

    def offer(self, chosen: Mask) -> bool:
        """Keep an allocation, which must be feasible, if it is the best yet. Says if it was."""
        value = int(self.problem.prices @ chosen)
        if improves := value > self.value:
            self.chosen, self.value = chosen.copy(), value
        return improves

    def tighten(self, bound: int) -> None:
        """Take an upper bound that our own arithmetic has proved."""
        self.proved_bound = min(self.proved_bound, bound)

    def take_dual_bound(self, dual_bound: DualBound) -> None:
        if self.dual_bound is None or dual_bound.bound < self.dual_bound.bound:
            self.dual_bound = dual_bound
            self.tighten(dual_bound.whole_bound)

    def copy(self) -> Self:
        return copy.copy(self)

    def follow(self, leader: "Incumbent") -> None:
        """Catch up with a leader, whose allocation is at least as good as this one."""
        self.chosen, self.value, self.floor = leader.chosen, leader.value, leader.floor
        self.dual_bound = leader.dual_bound
        self.tighten(leader.bound)
