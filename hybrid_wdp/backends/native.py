"""Our own engines: for a sale, presolve and a portfolio; for a program, branch and cut."""

from collections.abc import Sequence

from hybrid_wdp.backends.program_run import ProgramRun
from hybrid_wdp.backends.program_search import ProgramSearch
from hybrid_wdp.search.engines.catalogue import ENGINES
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.scheduling.parts import PartScheduler
from hybrid_wdp.search.scheduling.shares import Kind
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.tactics import Tactics

STRATEGY, TACTICS = Strategy(), Tactics()


def solve(run: Run, strategy: Strategy = STRATEGY, guests: Sequence[Kind] = ()) -> None:
    """`guests` are further engines, which take turns with our own."""
    search = PartScheduler(run, (*ENGINES, *guests), strategy)
    try:
        search.until_done()
    finally:
        search.finish()


def solve_job(run: ProgramRun) -> None:
    search = ProgramSearch(run, TACTICS)
    while not (run.settled or search.gave_up or run.limit_reached()):
        search.advance()
