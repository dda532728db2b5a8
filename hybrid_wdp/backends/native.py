"""Our own engines: presolve, and then a portfolio for each independent part."""

from hybrid_wdp.search.engines.catalogue import ENGINES
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.scheduling.parts import PartScheduler
from hybrid_wdp.search.strategy import Strategy

STRATEGY = Strategy()


def solve(run: Run, strategy: Strategy = STRATEGY) -> None:
    search = PartScheduler(run, ENGINES, strategy)
    try:
        search.until_done()
    finally:
        search.finish()
