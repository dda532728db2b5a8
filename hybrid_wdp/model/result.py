"""What a solve returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.money import relative_gap, total

Status = Literal["optimal", "feasible"]
Stop = Literal["proved", "gap", "time_limit", "interrupted", "finished"]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The best revenue found, and the best upper bound proved, at one moment of a solve."""

    seconds: float
    value: Decimal
    bound: Decimal
    #: The clock stands still while search code is compiled for its first use.
    compiling: bool = False

    @property
    def gap(self) -> float:
        return relative_gap(self.value, self.bound)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked allocation.

    `value` is the sum of the winners' prices and the reserves of any unsold units. `bound` is an
    upper bound on the value of any allocation.
    """

    status: Status
    stop: Stop
    value: Decimal
    bound: Decimal
    winners: tuple[Bid, ...]
    unsold: Mapping[str, int] = field(repr=False)
    seconds: float
    method: str
    backend: str
    stats: Mapping[str, int | float | str] = field(repr=False)
    history: tuple[Progress, ...] = field(repr=False)
    #: Set if the search compared rounded prices. `optimal` then means to within bound - value.
    rounded_to: Decimal | None = field(default=None, repr=False)
    #: Whether another allocation has the same value. `None` if not asked for, or not settled.
    tied: bool | None = field(default=None, repr=False)

    @property
    def revenue(self) -> Decimal:
        """The sum of the winners' prices. With no reserves, it is the value."""
        return total(bid.price for bid in self.winners)

    @property
    def gap(self) -> float:
        """(bound - value) / bound, or 0 where the bound is 0."""
        return relative_gap(self.value, self.bound)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` is the best allocation so far."""

    def __init__(self, result: Result) -> None:
        super().__init__("the solve was interrupted")
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return Interrupted, (self.result,)
