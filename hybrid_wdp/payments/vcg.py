"""VCG's discounts: what the optimum loses without each winner. The solves are independent."""

import functools
from collections.abc import Callable
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction

import numpy as np

from hybrid_wdp.model import money
from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.payments.batches import for_each_winner
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.search.control import Control
from hybrid_wdp.solving.packings.resolver import Resolver
from hybrid_wdp.workers.dispatch import stop_if_unwanted


def discounts(
    sale: Sale,
    resolver: Resolver,
    owned: list[IntVector],
    executor: Executor | None,
    count: Callable[[], object],
) -> list[Fraction]:
    """The discount of each winner. `owned` holds each winner's bids, the losing ones too."""
    found, optimum = [Fraction(0)] * len(owned), sale.surplus(sale.chosen)
    here = functools.partial(_without, resolver, sale.chosen)
    elsewhere = functools.partial(_solve_batch, resolver.problem, sale.chosen, resolver.backend)
    solved = for_each_winner(owned, here, elsewhere, executor, resolver.control, resolver.poll)
    for winner, without in solved:
        bidder_bids = np.zeros_like(sale.chosen)
        bidder_bids[owned[winner]] = True
        # The loss can fall outside these limits only if the search has rounded the prices.
        loss = money.EXACT.subtract(optimum, sale.surplus(without))
        found[winner] = Fraction(
            min(max(loss, Decimal(0)), sale.surplus(sale.chosen & bidder_bids))
        )
        count()
    return found


def _without(resolver: Resolver, chosen: Mask, bids: IntVector) -> Mask:
    others = np.ones_like(chosen)
    others[bids] = False
    best = resolver.best(others, ceiling=int(resolver.problem.prices @ chosen))
    assert best is not None
    return best


def _solve_batch(
    problem: Problem,
    chosen: Mask,
    backend: str,
    seconds: float,
    batch: list[IntVector],
    threads: int,
) -> list[Mask]:
    control = Control(time_limit=seconds, threads=threads)
    with control.running():
        resolver = Resolver(Problem(*map(np.copy, problem)), control, backend, stop_if_unwanted)
        resolver.remember(chosen)
        return [_without(resolver, chosen, bids) for bids in batch]
