"""The back ends by name. Each is imported at its first use, as it brings Numba or OR-Tools."""

from collections.abc import Callable
from typing import Protocol

from hybrid_wdp.search.run import Run


class Backend(Protocol):
    """What the module of a back end must have. One that takes programs has `solve_job` too."""

    def solve(self, run: Run) -> None:
        """Report allocations and upper bounds to `run`, until a proof or a limit is reached."""


#: For each name, the function that imports its back end.
LOADERS: dict[str, Callable[[], Backend]] = {}


def _register(load: Callable[[], Backend]) -> Callable[[], Backend]:
    LOADERS[load.__name__] = load
    return load


@_register
def native() -> Backend:
    from hybrid_wdp.backends import native

    return native


@_register
def cpsat() -> Backend:
    from hybrid_wdp.backends import cpsat

    return cpsat


@_register
def cbc() -> Backend:
    from hybrid_wdp.backends import cbc

    return cbc
