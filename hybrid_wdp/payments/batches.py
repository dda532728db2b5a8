"""One independent solve for each winner, here or on an executor."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import TypeVar

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.control import Control
from hybrid_wdp.workers.dispatch import Lost, capacity, outcomes

Found = TypeVar("Found")

#: The solves of one batch reuse each other's work, but more batches balance the workers better.
BATCHES_PER_WORKER = 3


def for_each_winner(
    owned: list[IntVector],
    here: Callable[[IntVector], Found],
    elsewhere: Callable[[float, list[IntVector], int], list[Found]],
    executor: Executor | None,
    control: Control,
    poll: Callable[[], object],
) -> Iterator[tuple[int, Found]]:
    """`elsewhere` can be pickled, and takes the seconds left, a batch and a number of threads."""
    if executor is None:
        yield from enumerate(map(here, owned))
        return
    size = max(1, math.ceil(len(owned) / (BATCHES_PER_WORKER * capacity(executor))))
    batches = [owned[first : first + size] for first in range(0, len(owned), size)]
    calls = (functools.partial(elsewhere, control.seconds_left, batch) for batch in batches)
    with contextlib.closing(outcomes(calls, executor, pulse=poll)) as finishing:
        for number, outcome in finishing:
            found = map(here, batches[number]) if isinstance(outcome, Lost) else outcome
            yield from enumerate(found, number * size)
