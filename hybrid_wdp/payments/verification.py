"""Confirming an optimum with a second back end."""

import warnings
from collections.abc import Callable

from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import HOW_TO_PROVE, AuctionWarning, InputError, SolverError
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.result import Progress, Result
from hybrid_wdp.payments.awards import award_of
from hybrid_wdp.search.control import Control
from hybrid_wdp.solving.programs.resolver import MipResolver
from hybrid_wdp.solving.solve import solve


def verify(
    auction: Auction,
    result: Result,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Have a back end that had no part in the proof prove the same optimum.

    Returns that back end's result: CP-SAT's, unless CP-SAT had a part. Where it was alone with a
    packing problem, it is that of our own engines, and otherwise CBC's.

    Raises:
        InputError: Either result is not proved.
        SolverError: The two results contradict each other.
    """
    award_of(auction, result)
    if result.status != "optimal":
        raise InputError(
            f"only a proved optimum can be verified, and this result is not proved; {HOW_TO_PROVE}"
        )
    backend, second = _second_backend(auction, result), None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AuctionWarning)  # The first solve has given them.
        try:
            second = solve(
                auction,
                backend=backend,
                time_limit=time_limit,
                threads=threads,
                on_progress=on_progress,
            )
        except NoAward as no_award:
            if no_award.proved:
                raise _contradiction(result, f"{backend} found that there is no award") from None
    if second and (_refutes(second, result) or _refutes(result, second)):
        found = f"{backend} found {_worth(second)} with a bound of {spell(second.bound)}"
        raise _contradiction(result, found)
    if second and second.status == "optimal":
        return second
    if time_limit is None or (second and second.stop == "finished"):
        same = second and (second.short, second.value) == (result.short, result.value)
        outcome = "found the same value" if same else "found nothing better"
        raise InputError(
            f"{backend} {outcome}, but could not confirm the optimum: these amounts have more "
            "digits than its floating-point arithmetic can tell apart"
        )
    raise InputError(
        f"{backend} could not confirm the optimum in time; try a longer time limit or none"
    )


def _second_backend(auction: Auction, result: Result) -> str:
    provers = result.proved_by or (result.backend,)
    if "cpsat" not in provers:
        return "cpsat"
    if "native" in provers:
        return "cbc"
    table = table_of(auction)
    beyond = (
        table.complication and MipResolver(table, Control(), "auto", lambda: None).beyond_packing
    )
    return "cbc" if beyond else "native"


def _refutes(one: Result, other: Result) -> bool:
    """Whether one's award is better than the other says that any can be."""
    if one.short != other.short and other.status == "optimal":
        return one.short < other.short
    beats = one.value < other.bound if one.side == "buy" else one.value > other.bound
    return beats and one.short <= other.short


def _worth(result: Result) -> str:
    return spell(result.value) + (f" and a shortfall of {result.short}" if result.short else "")


def _contradiction(result: Result, found: str) -> SolverError:
    return SolverError(f"{result.backend} proved {_worth(result)}, but {found}; please report this")
