"""The base class of the distributions, and the random draws that they share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import ClassVar

from hybrid_wdp.model.settings import Settings, real
from hybrid_wdp.model.table import BidTable, TableBuilder

PROBABILITY = real(0, 1)
#: The probability of repeating a step. It must be below 1, or the repetition would never end.
AGAIN = real(0, 0.999)
DECIMALS = 4


@dataclass(frozen=True)
class Distribution(Settings, ABC):
    least_goods: ClassVar[int] = 1

    @abstractmethod
    def table(self, draw: Random, goods: int, bids: int) -> BidTable: ...


def builder_for(supply: Iterable[int]) -> TableBuilder:
    """A builder for goods with this supply, which are named by their positions from 0."""
    return TableBuilder({str(good): n for good, n in enumerate(supply)}, lists_all_goods=True)


def rounded(price: float, decimals: int = DECIMALS) -> Decimal:
    return Decimal(f"{price:.{decimals}f}")


def run_length(draw: Random, again: float, most: int) -> int:
    """A geometric draw: start at 1, and keep adding 1 with probability `again`, up to `most`."""
    length = 1
    while length < most and draw.random() < again:
        length += 1
    return length


def some_goods(draw: Random, goods: int, size: int) -> list[int]:
    return sorted(draw.sample(range(goods), min(size, goods)))
