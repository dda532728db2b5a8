"""What a solve returns, and what it reports on the way."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from hybrid_wdp.model.arrays import IntMatrix
from hybrid_wdp.model.bid import Bid, Name
from hybrid_wdp.model.matrices import matrix_of
from hybrid_wdp.model.money import relative_gap, total
from hybrid_wdp.model.terms import Discount, Side

Status = Literal["optimal", "feasible"]
Stop = Literal["proved", "gap", "time_limit", "interrupted", "finished"]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The best value found, and the best bound proved, at one moment of a solve."""

    seconds: float
    #: `None` until a first award is found. A sale without rules always has one.
    value: Decimal | None
    bound: Decimal
    #: The clock stands still while search code is compiled for its first use.
    compiling: bool = False
    side: Side = field(default="sell", repr=False)
    #: The units that a tender's award lacks. Its value can rise when this falls.
    short: int = field(default=0, repr=False)

    @property
    def gap(self) -> float:
        """As for a `Result`, and 1 while there is no award."""
        return 1.0 if self.value is None else gap_between(self.value, self.bound, self.side)


@dataclass(frozen=True, kw_only=True)
class AppliedDiscount:
    """A discount that the award earns. It counts the `bids` with these ids, priced at `base`."""

    discount: Discount
    bidder: str
    bids: tuple[str, ...]
    base: Decimal
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked allocation.

    `value` is the sum of the winners' prices and the reserves of any unsold units. `bound` is an
    upper bound on the value of any allocation. A tender's value allows for its discounts, fixed
    costs and adjustments too, and its bound is a lower bound among the awards that are no further
    short.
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
    side: Side = field(default="sell", repr=False)
    #: The units that a tender lacks of the goods that have no reserve.
    short: int = field(default=0, repr=False)
    #: What a tender's bidders are paid: their prices and fixed costs, less discounts and credits.
    cost: Decimal | None = field(default=None, repr=False)
    discounts: tuple[AppliedDiscount, ...] = field(default=(), repr=False)
    #: The back ends on whose work `bound`, and so any proof, rests. There are two where `auto`
    #: handed CP-SAT what our own engines left open.
    proved_by: tuple[str, ...] = field(default=(), repr=False)

    @property
    def unawarded(self) -> Mapping[str, int]:
        """The units of each good that go to nobody. It is a tender's word for `unsold`."""
        return self.unsold

    @property
    def revenue(self) -> Decimal:
        """The sum of the winners' prices. With no reserves, it is the value."""
        return total(bid.price for bid in self.winners)

    @property
    def gap(self) -> float:
        """(bound - value) / bound, or for a tender (value - bound) / value."""
        return gap_between(self.value, self.bound, self.side)

    def to_matrix(self, bidders: Iterable[Name], goods: Iterable[Name]) -> IntMatrix:
        """The units won, with a row for each of `bidders` and a column for each of `goods`.

        A bid with no bidder counts as coming from a separate bidder, named `bid <id>`.
        """
        return matrix_of(self.winners, bidders, goods)

    def to_columns(self) -> dict[str, list[Any]]:
        """The winners as the columns of a table, which pandas' and Polars' `DataFrame` take.

        They are `id`, `bidder`, `price`, and for each bid a list of `goods` and one of `units`.
        """
        return {
            "id": [bid.id for bid in self.winners],
            "bidder": [bid.bidder for bid in self.winners],
            "price": [bid.price for bid in self.winners],
            "goods": [list(bid.goods) for bid in self.winners],
            "units": [list(bid.goods.values()) for bid in self.winners],
        }


def gap_between(value: Decimal, bound: Decimal, side: Side) -> float:
    """Discounts and credits can take a tender's value to 0 or below. The gap is never negative."""
    low, high = (bound, value) if side == "buy" else (value, bound)
    return abs(relative_gap(low, high)) if high else float(low != high)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` is the best allocation so far."""

    def __init__(self, result: Result) -> None:
        super().__init__("the solve was interrupted")
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return Interrupted, (self.result,)
