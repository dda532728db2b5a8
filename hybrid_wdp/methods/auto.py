"""The default method: give the whole auction to a back end."""

from hybrid_wdp.backends import solve_with
from hybrid_wdp.methods.catalogue import Auto
from hybrid_wdp.search.run import Run


def search(run: Run, method: Auto, backend: str) -> None:
    solve_with(backend, run)
