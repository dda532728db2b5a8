"""A plain sale with its award, set up for the further solves of payments and explanations."""

import contextlib
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from hybrid_wdp.model import money
from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.scaling import scaled_problem
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.payments.awards import foreign_result
from hybrid_wdp.search.control import Control

if TYPE_CHECKING:
    from hybrid_wdp.solving.packings.resolver import Resolver


class Sale:
    """The amounts here are surpluses: each bid's price minus the reserves of its bundle."""

    def __init__(self, table: BidTable, award: Award) -> None:
        self.table = table
        self.chosen: Mask = np.isin(np.arange(len(table.ids)), list(award))

    def surplus(self, chosen: Mask) -> Decimal:
        return money.total(self.table.surpluses[bid] for bid in np.flatnonzero(chosen))

    @contextlib.contextmanager
    def solving(
        self, control: Control, backend: str, pulse: Callable[[], object]
    ) -> Iterator["Resolver"]:
        with control.starting_up():
            from hybrid_wdp.solving.packings.resolver import OptimumBeaten, Resolver
        problem, self.scale = scaled_problem(self.table)
        resolver = Resolver(problem, control, backend, pulse)
        resolver.remember(self.chosen)
        try:
            yield resolver
        except OptimumBeaten:
            raise foreign_result() from None
