"""What an engine must say about itself. The scheduler knows no more about any engine than this.

Work is counted in units of roughly a nanosecond. An engine decides from the problem's structure
and from counted work, never from the clock, so that a search is the same on every run.
"""

import enum
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np

from hybrid_wdp.search.claims import Claims
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import Incumbent

#: The weight of an engine that is not expected to help, but might.
TRICKLE = 0.02


class Role(enum.Enum):
    #: Lowers the upper bound, but cannot be relied on to finish a proof.
    BOUND = enum.auto()
    #: Proves the optimum, given time. Only a few parts may run such engines at once.
    EXACT = enum.auto()
    #: Only finds allocations. The scheduler decides how much time these engines get together.
    LOCAL = enum.auto()


class Sliced(Protocol):
    def advance(self, work: int) -> int:
        """Do about this much work, and return how much it was."""


class ThreadPool(Protocol):
    #: The threads that are free. An engine that keeps one busy between its turns takes it off.
    size: int

    def advance(self, searches: Sequence[Sliced], work: int) -> list[int]:
        """Advance each search on a thread of its own, and return the work that each did."""


class Situation(NamedTuple):
    """How the search of one part stands before a turn."""

    structure: Structure
    best: Incumbent
    #: The work that each kind of engine has done.
    work: Counter[type["Engine"]]
    #: The work of all engines: on the busiest thread, which stands for time, and on all threads.
    spent: int
    effort: int
    #: Whether the part is dense and may run exact engines, so that its LP is of little use.
    dense: bool
    #: Whether an engine that solves the LP relaxation by the simplex method may run.
    has_simplex: bool
    #: Whether some engine has solved the LP relaxation, or come close enough.
    relaxed: bool
    #: The engines that have had a turn.
    started: Mapping[type["Engine"], "Engine"]


class Engine(ABC):
    """A search that improves its incumbent, `best`, a slice of work at a time.

    An engine is made at its first turn. The class methods are asked before that too, and then
    their argument `started` is `None`.
    """

    role: ClassVar[Role]
    #: Whether it solves the LP relaxation by the simplex method.
    is_simplex: ClassVar[bool] = False
    #: Whether it rests while another engine `goes_first` to find dual prices.
    waits_for_prices: ClassVar[bool] = True

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        self.random = random

    @classmethod
    def start(
        cls, structure: Structure, best: Incumbent, random: np.random.Generator, pool: ThreadPool
    ) -> Self:
        """Make the engine. Override this if it needs more than an incumbent and random numbers."""
        return cls(best, random)

    @classmethod
    @abstractmethod
    def suits(cls, structure: Structure) -> bool:
        """Whether it should be considered for a problem at all."""

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        """How much time it wants now, or 0 to rest.

        A local search's weight is set against those of the other local searches, and any other
        engine's against the rest. The LP search and large neighbourhood search each weigh 1.
        """
        return 1.0

    @classmethod
    def goes_first(cls, now: Situation, started: Self | None) -> bool:
        """Whether the engines after it in the catalogue should wait for its dual prices."""
        return False

    @abstractmethod
    def advance(self, work: int) -> int:
        """Do about this much work, and return how much it was."""

    @abstractmethod
    def counters(self) -> Counter[str]:
        """What it has done so far, for `Result.stats`."""

    def work_left(self) -> float:
        """A forecast of the work that it needs to finish a proof."""
        return math.inf

    def most_threads(self, structure: Structure) -> float:
        """How many threads it can use now. Each further one runs `type(self)(best, random)`."""
        return 1

    @property
    def relaxed(self) -> bool:
        """Whether it has solved the LP relaxation, or come close enough."""
        return False

    @property
    def gave_up(self) -> bool:
        """Whether it cannot go on, and must get no more turns."""
        return False

    @property
    def claims(self) -> Claims | None:
        """Upper bounds that rest on another solver's word, and so are not for `best.tighten`."""
        return None

    def dismiss(self) -> None:  # noqa: B027
        """End whatever it has running between its turns, since it will get no more."""


class TreeSearch(Engine):
    """An exact engine whose tree threads can split. Each one's bound is that of its own subtree."""

    role = Role.EXACT
    #: The searches on other threads that hold the rest of its tree.
    partners: Sequence[Self] = ()

    def learn_from(self, other: Self) -> None:
        """Take over what a partner has found out about where to branch."""

    @abstractmethod
    def depth_to_spare(self) -> float:
        """How deep the subtree lies that it would give away. The shallowest is likely largest."""

    @abstractmethod
    def hand_over(self, other: Self) -> bool:
        """Give a subtree to a search that has nothing to do, and say whether there was one."""
