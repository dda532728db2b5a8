"""An auction with its result, set up for the further solves that payments and explanations need."""

import contextlib
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from hybrid_wdp.methods import Auto
from hybrid_wdp.model import money
from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.errors import HOW_TO_PROVE, InputError, Unproved, quote
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.scaling import scaled_problem
from hybrid_wdp.search.control import Control

if TYPE_CHECKING:
    from hybrid_wdp.methods.resolver import Resolver


class Sale:
    """The amounts here are surpluses: each bid's price minus the reserves of its bundle."""

    def __init__(self, auction: Auction, result: Result) -> None:
        self.table = table = table_of(auction)
        if not isinstance(result, Result):
            raise InputError(f"expected the Result of solve, not a {type(result).__name__}")
        self.result = result
        self.positions = {id: position for position, id in enumerate(table.ids)}
        winners = [self.positions.get(str(bid.id), -1) for bid in result.winners]
        self.chosen: Mask = np.isin(np.arange(len(table.ids)), winners)
        same = -1 not in winners and tuple(map(table.bid, winners)) == result.winners
        if not (same and table.allows(np.array(winners, np.int64))):
            raise _foreign()
        if money.EXACT.add(self.surplus(self.chosen), table.all_reserves) != result.value:
            raise _foreign()

    def surplus(self, chosen: Mask) -> Decimal:
        return money.total(self.table.surpluses[bid] for bid in np.flatnonzero(chosen))

    def bids_of_winners(self) -> dict[str, IntVector]:
        """All the bids, won or lost, of each bidder who wins any."""
        table, owned = self.table, dict[str, list[int]]()
        for bid, (id, bidder) in enumerate(zip(table.ids, table.bidders, strict=True)):
            bids = owned.setdefault(payer_of(id, bidder), [])
            if bids and None in (bidder, table.bidders[bids[0]]):
                raise InputError(
                    f"{quote(payer_of(id, bidder))} names both a bidder and a bid that has none; "
                    "give that bid a bidder"
                )
            bids.append(bid)
        payers = (payer_of(bid.id, bid.bidder) for bid in self.result.winners)
        return {payer: np.array(owned[payer]) for payer in payers}

    @contextlib.contextmanager
    def solving(
        self, purpose: str, control: Control, backend: str, pulse: Callable[[], object]
    ) -> Iterator["Resolver"]:
        """Set up the further solves. The result and each of those solves must be proved."""
        Auto().check_backend(backend)
        if self.result.status != "optimal":
            raise InputError(
                f"{purpose} a proved optimum, and this result is not proved; {HOW_TO_PROVE}"
            )
        with control.running():
            with control.starting_up():
                from hybrid_wdp.methods.resolver import OptimumBeaten, Resolver
            problem, self.scale = scaled_problem(self.table)
            resolver = Resolver(problem, control, backend, pulse)
            resolver.remember(self.chosen)
            try:
                yield resolver
            except OptimumBeaten:
                raise _foreign() from None
            except Unproved:
                remedy = "a longer time limit or none" if control.must_stop else "another back end"
                raise InputError(
                    f"{purpose} further optima, and one could not be proved; try {remedy}"
                ) from None
        if control.interrupted:
            raise KeyboardInterrupt


def _foreign() -> InputError:
    return InputError("the result is not one of this auction; pass what solve gave for it")
