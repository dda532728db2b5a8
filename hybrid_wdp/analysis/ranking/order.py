"""Lawler's method: list the best award of any region, and split the rest of that region.

A new region inherits the rank of the award that was listed as its bound. It is searched only once
nothing in hand is as good as that bound, and only for an award that could still make the list.
"""

import bisect
import heapq
import itertools
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar

from hybrid_wdp.model.award import Award

Region = TypeVar("Region")


class Rank(NamedTuple):
    """Of two awards, the better has the lower rank."""

    short: int
    #: The search's integer objective, negated.
    loss: int


class Finding(NamedTuple, Generic[Region]):
    """The best award of a region. Without an award, the rank is only a better bound."""

    rank: Rank
    region: Region
    award: Award | None


class Space(Protocol[Region]):
    """All the allowed sets of winning bids."""

    #: The region that holds them all, with the optimum.
    whole: Finding[Region]

    def split(self, region: Region, best: Award) -> Iterable[Region]:
        """Regions that hold every other set of this one exactly once. The last is tried first."""

    def search(self, region: Region, bound: Rank, cutoff: Rank | None) -> Finding[Region] | None:
        """`None` if the region is proved to hold no award with a rank below the cutoff."""


def runners_up(space: Space[Region], wanted: int) -> Iterator[Award]:
    """The awards that follow the optimum, each as soon as its place is proved."""
    waiting: list[tuple[Rank, int, Region]] = []
    in_hand: list[Finding[Region]] = []
    newest_first = itertools.count(0, -1)

    def wait(bound: Rank, region: Region) -> None:
        heapq.heappush(waiting, (bound, next(newest_first), region))

    listed = space.whole
    for places in range(wanted, 0, -1):
        assert listed.award is not None
        for region in space.split(listed.region, listed.award):
            wait(listed.rank, region)
        while waiting and not (in_hand and in_hand[0].rank <= waiting[0][0]):
            bound, _, region = heapq.heappop(waiting)
            cutoff = in_hand[places - 1].rank if len(in_hand) >= places else None
            if (found := space.search(region, bound, cutoff)) is None:
                continue
            if found.award is None:
                wait(found.rank, region)
            else:
                bisect.insort(in_hand, found, key=lambda finding: finding.rank)
        if not in_hand:
            return
        listed = in_hand.pop(0)
        assert listed.award is not None
        yield listed.award
