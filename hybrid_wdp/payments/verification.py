"""Confirming an optimum with a second back end."""

import warnings
from collections.abc import Callable

from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import HOW_TO_PROVE, AuctionWarning, InputError, SolverError
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.result import Progress, Result
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.solve import solve


def verify(
    auction: Auction,
    result: Result,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Have a back end that shares no search with the first prove the same optimum.

    Returns that back end's result: CP-SAT's, or our own if CP-SAT found the first.

    Raises:
        InputError: Either result is not proved.
        SolverError: The two results contradict each other.
    """
    Sale(auction, result)
    if result.status != "optimal":
        raise InputError(
            f"only a proved optimum can be verified, and this result is not proved; {HOW_TO_PROVE}"
        )
    backend = "native" if result.backend == "cpsat" else "cpsat"
    with warnings.catch_warnings():
        warnings.simplefilter(
            "ignore", AuctionWarning
        )  # The first solve has already given the warnings.
        second = solve(
            auction,
            backend=backend,
            time_limit=time_limit,
            threads=threads,
            on_progress=on_progress,
        )
    if second.value > result.bound or second.bound < result.value:
        raise SolverError(
            f"{result.backend} proved {spell(result.value)}, but {backend} found "
            f"{spell(second.value)} with a bound of {spell(second.bound)}; please report this"
        )
    if second.status != "optimal":
        raise InputError(
            f"{backend} could not confirm the optimum in time; try a longer time limit or none"
        )
    return second
