"""Our own engines: presolve, and then a portfolio for each independent part."""

from collections.abc import Sequence

from hybrid_wdp.search.engines.catalogue import ENGINES
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.scheduling.parts import PartScheduler
from hybrid_wdp.search.scheduling.shares import Kind
from hybrid_wdp.search.strategy import Strategy

STRATEGY = Strategy()


def solve(run: Run, strategy: Strategy = STRATEGY, guests: Sequence[Kind] = ()) -> None:
    """`guests` are further engines, which take turns with our own."""
    search = PartScheduler(run, (*ENGINES, *guests), strategy)
    try:
        search.until_done()
    finally:
        search.finish()
