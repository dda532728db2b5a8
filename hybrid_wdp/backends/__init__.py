"""Who does the exact solving. A back end is imported only when it is first used."""

import importlib
from typing import Protocol, cast

from hybrid_wdp.search.run import Run

#: The module behind each name.
BACKENDS = {"auto": "native", "native": "native", "cpsat": "cpsat", "cbc": "cbc"}


class Backend(Protocol):
    def solve(self, run: Run) -> None:
        """Report allocations and bounds for `run.problem` until a limit is reached, or done."""


def solve_with(name: str, run: Run) -> None:
    """Start greedily, so that no limit leaves a poor answer, and let a back end take it on."""
    with run.control.starting_up():
        from hybrid_wdp.search import greedy
    greedy.start(run)
    if run.limit_reached():
        return
    with run.control.starting_up():
        backend = cast("Backend", importlib.import_module(f"{__name__}.{BACKENDS[name]}"))
    backend.solve(run)
