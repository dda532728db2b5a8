"""The default method: give the whole auction to a back end."""

from dataclasses import dataclass

from hybrid_wdp.backends import solve_with
from hybrid_wdp.methods.method import Method
from hybrid_wdp.search.run import Run


@dataclass(frozen=True)
class Auto(Method):
    """Solve exactly, by whatever suits the auction's structure."""

    name = "auto"

    def search(self, run: Run, backend: str) -> None:
        solve_with(backend, run)
