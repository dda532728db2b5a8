"""The algorithm behind each method. Each is imported at its first use, as it brings Numba."""

from collections.abc import Callable
from typing import Any

from hybrid_wdp.backends.door import search_by_backend
from hybrid_wdp.methods.catalogue import CASS, ITS, LDS, LSMU, Auto, BnB, Greedy
from hybrid_wdp.methods.method import Method
from hybrid_wdp.search.run import Run

#: Takes the run, the method with its parameters, and the name of the back end.
Algorithm = Callable[[Run, Any, str], None]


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
