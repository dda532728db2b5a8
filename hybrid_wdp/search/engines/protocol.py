"""What the engines share: an incumbent, and a way to take turns."""

import copy
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import Protocol, Self

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.bounds import Certificate
from hybrid_wdp.search.control import Control


class Incumbent:
    """The best allocation and the least bound known for one problem."""

    def __init__(self, problem: Problem, chosen: Mask, control: Control) -> None:
        self.problem = problem
        self.control = control
        self.chosen = chosen
        self.value = int(problem.prices @ chosen)
        self.bound = int(problem.prices.sum())
        #: Allocations that earn no more than this are of no use, even if they are the best yet.
        self.floor = 0
        #: The best solution of the LP's dual so far, which guides the local searches too.
        self.certificate: Certificate | None = None

    @property
    def cutoff(self) -> int:
        """An exact search looks only for allocations that earn more than this."""
        return max(self.control.cutoff(self.value), self.floor)

    @property
    def settled(self) -> bool:
        return self.bound <= self.cutoff

    def offer(self, chosen: Mask) -> bool:
        """Keep a feasible allocation if it is the best yet, and say whether it was."""
        value = int(self.problem.prices @ chosen)
        if improves := value > self.value:
            self.chosen, self.value = chosen.copy(), value
        return improves

    def copy(self) -> "Incumbent":
        return copy.copy(self)

    def follow(self, leader: "Incumbent") -> None:
        """Take over what another knows, which is no less."""
        self.chosen, self.value, self.floor = leader.chosen, leader.value, leader.floor
        self.certificate = leader.certificate
        self.tighten(leader.bound)

    def tighten(self, bound: int) -> None:
        self.bound = min(self.bound, bound)

    def certify(self, certificate: Certificate) -> None:
        if self.certificate is None or certificate.bound < self.certificate.bound:
            self.certificate = certificate
            self.tighten(certificate.whole_bound)

    @property
    def reduced_costs(self) -> FloatVector:
        """Each bid's price less the cost of its bundle, which is nothing until rows have prices."""
        if self.certificate is None:
            return self.problem.prices.astype(np.float64)
        return self.certificate.reduced_costs


class Sliced(Protocol):
    def advance(self, work: int) -> int:
        """Do about this much work, and return how much it was."""


class Engine(Sliced, Protocol):
    """A search that improves an `Incumbent` a slice at a time."""

    def counters(self) -> Counter[str]:
        """What it has done so far, for `Result.stats`."""


class TreeSearch(ABC):
    """An exact engine whose tree can be shared. Its incumbent's bound is that of its own share."""

    #: The searches on other threads that hold the rest of its tree.
    partners: Sequence[Self] = ()

    def learn_from(self, other: Self) -> None:  # noqa: B027
        """Take over what a partner has found out about where to branch."""

    @abstractmethod
    def depth_to_spare(self) -> float:
        """How deep the work lies that it would give away. The least is likely to be the most."""

    @abstractmethod
    def hand_over(self, other: Self) -> bool:
        """Give part of what is left to a search that has nothing to do, if there is any."""
