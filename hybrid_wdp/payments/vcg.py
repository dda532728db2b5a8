"""VCG's discounts: what the optimum loses without each winner. The solves are independent."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction

import numpy as np

from hybrid_wdp.methods.resolver import Resolver
from hybrid_wdp.model import money
from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.search.control import Control
from hybrid_wdp.workers.dispatch import Lost, capacity, outcomes, stop_if_unwanted

#: The solves of one batch reuse each other's work, but more batches balance the workers better.
BATCHES_PER_WORKER = 3


def discounts(
    sale: Sale,
    resolver: Resolver,
    owned: list[IntVector],
    executor: Executor | None,
    count: Callable[[], object],
) -> list[Fraction]:
    """The discount of each winner. `owned` holds each winner's bids, the losing ones too."""
    found, optimum = [Fraction(0)] * len(owned), sale.surplus(sale.chosen)
    solved = (
        enumerate(_without(resolver, sale.chosen, bids) for bids in owned)
        if executor is None
        else _in_batches(resolver, sale.chosen, owned, executor)
    )
    for winner, without in solved:
        own = np.zeros_like(sale.chosen)
        own[owned[winner]] = True
        # The loss can fall outside these limits only if the search has rounded the prices.
        loss = money.EXACT.subtract(optimum, sale.surplus(without))
        found[winner] = Fraction(min(max(loss, Decimal(0)), sale.surplus(sale.chosen & own)))
        count()
    return found


def _without(resolver: Resolver, chosen: Mask, bids: IntVector) -> Mask:
    others = np.ones_like(chosen)
    others[bids] = False
    best = resolver.best(others, ceiling=int(resolver.problem.prices @ chosen))
    assert best is not None
    return best


def _in_batches(
    resolver: Resolver, chosen: Mask, owned: list[IntVector], executor: Executor
) -> Iterator[tuple[int, Mask]]:
    control = resolver.control
    size = max(1, math.ceil(len(owned) / (BATCHES_PER_WORKER * capacity(executor))))
    batches = [owned[first : first + size] for first in range(0, len(owned), size)]
    solve_batch = functools.partial(_solve_batch, resolver.problem, chosen, resolver.backend)
    calls = (functools.partial(solve_batch, control.seconds_left, batch) for batch in batches)
    with contextlib.closing(outcomes(calls, executor, pulse=resolver.poll)) as finishing:
        for number, outcome in finishing:
            here = (_without(resolver, chosen, bids) for bids in batches[number])
            yield from enumerate(here if isinstance(outcome, Lost) else outcome, number * size)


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
