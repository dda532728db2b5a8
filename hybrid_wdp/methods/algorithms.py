"""The algorithm behind each method. Each is imported at its first use, as it brings Numba."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hybrid_wdp.backends.dispatch import search_by_backend
from hybrid_wdp.backends.first_run import waiting_for_compiler
from hybrid_wdp.methods.catalogue import CASS, ITS, LDS, LSMU, Auto, BnB, Greedy
from hybrid_wdp.methods.method import Method
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.search.run import Run

#: Takes the run, the method with its parameters, and the name of the back end.
Algorithm = Callable[[Run, Any, str], None]
FOR_SEVERAL_UNITS = "auto, bnb, lsmu, and greedy with a criterion"


def search_by_method(method: Method, run: Run, backend: str) -> None:
    """Improve the run's allocation and upper bound, until a limit or the method's own end."""
    rows = run.problem.rows
    if method.needs_single_units and np.any(run.problem.supply[rows[rows < run.goods]] > 1):
        raise InputError(
            f"the method {method} needs a single unit of each good, and this auction has "
            f"several; these methods would work: {FOR_SEVERAL_UNITS}"
        )
    with run.control.starting_up():
        algorithm = algorithm_of(method)
    # A paper's method must take the same path on every run.
    with waiting_for_compiler(method.name != "auto"):
        algorithm(run, method, backend)


def algorithm_of(method: Method) -> Algorithm:
    match method:
        case Auto():
            return lambda run, _, backend: search_by_backend(run, backend)
        case ITS():
            from hybrid_wdp.methods import its

            return its.search
        case BnB():
            from hybrid_wdp.methods import bnb

            return bnb.search
        case LSMU():
            from hybrid_wdp.methods import lsmu

            return lsmu.search
        case CASS():
            from hybrid_wdp.methods import cass

            return cass.search
        case LDS():
            from hybrid_wdp.methods import lds

            return lds.search
        case Greedy():
            from hybrid_wdp.methods import greedy

            return greedy.search
    raise TypeError(f"{type(method).__name__} has no algorithm")
