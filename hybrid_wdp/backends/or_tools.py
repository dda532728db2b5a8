"""A clear error where OR-Tools cannot be imported."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hybrid_wdp.model.errors import SolverError

_CLASH = (
    " highspy was imported first, and the two ship clashing copies of HiGHS: import ortools "
    "before highspy and PuLP, or uninstall highspy."
)


class OrToolsFailed(SolverError):
    """OR-Tools is missing, or could not take a model. `auto` then goes on without it."""


@contextmanager
def importing_or_tools() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        cause = _CLASH if "highspy" in sys.modules else ""
        raise OrToolsFailed(f"OR-Tools cannot be imported ({error}).{cause}") from error
