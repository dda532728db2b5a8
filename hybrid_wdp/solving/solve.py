"""`solve`: check the options, hand the auction to the search that takes it, and warn."""

import warnings
from collections.abc import Callable

from hybrid_wdp.methods import Method, as_method
from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import (
    HOW_TO_PROVE,
    AuctionWarning,
    Unproved,
    check_listener,
)
from hybrid_wdp.model.result import Interrupted, Progress, Result
from hybrid_wdp.model.scaling import scaled_problem
from hybrid_wdp.model.settings import one_of
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.solving.journal import Journal
from hybrid_wdp.solving.packings.solve import Packing, solve_packing
from hybrid_wdp.solving.programs.resolver import MipResolver
from hybrid_wdp.solving.programs.solve import solve_program

TIE_RULES = ("any", "check", "earliest")


def solve(
    auction: Auction,
    *,
    method: Method | str = "auto",
    backend: str = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    threads: int | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], object] | None = None,
    ties: str = "any",
) -> Result:
    """Find the bids of greatest total price that fit the supply, at most one from each group.

    The award obeys any rules. For a tender it is the least short, and among those the cheapest.

    Args:
        method: The algorithm, as an object or as text such as `lsmu:beta=3`.
        backend: The exact solver: `auto`, `native`, `cpsat` or `cbc`.
        time_limit: Seconds after which to return the best allocation so far. Importing and
            compiling do not count.
        gap: Stop once the result's `gap` is at most this fraction.
        threads: The most threads to use; by default, one for each core.
        seed: The seed for all random choices.
        on_progress: Called on this thread with each better value or bound, and a few times a
            second otherwise.
        ties: `check` finds out whether another allocation earns the same. `earliest` also
            picks the optimum that favours earlier bids, whatever the back end.

    Raises:
        InputError: An argument is wrong.
        NoAward: No award meets the terms, or none was found in time.
        Interrupted: Ctrl-C was pressed. Its `result` is the best allocation so far. Before there
            is any, Ctrl-C raises a plain `KeyboardInterrupt`.
        SolverError: The back end could not be started, or failed.
    """
    table, algorithm = table_of(auction), as_method(method)
    algorithm.check_backend(backend)
    check_listener("on_progress", on_progress)
    ties = one_of(*TIE_RULES).apply("ties", ties)
    control = checked_control(time_limit, gap, threads, seed)

    with control.running():
        journal = Journal(control, table.terms.side, on_progress)
        if not table.complication:
            packing = Packing(table, *scaled_problem(table), table.surpluses)
            result = solve_packing(packing, journal, algorithm, backend, ties)
        else:
            resolver = MipResolver(table, control, backend, journal.beat)
            result = _solve_with_terms(resolver, journal, algorithm, backend, ties)
    if ties == "earliest" and result.tied is None and not control.interrupted:
        message = f"the tie rule was not applied, as it needs proved optima; {HOW_TO_PROVE}"
        warnings.warn(message, AuctionWarning, stacklevel=2)
    if result.rounded_to is not None:
        proved = result.status == "optimal"
        within = money.EXACT.subtract(result.bound, result.value).copy_abs() if proved else None
        notice = money.rounding_notice(result.rounded_to, within)
        warnings.warn(notice, AuctionWarning, stacklevel=2)
    if control.interrupted:
        raise Interrupted(result)
    return result


def _solve_with_terms(
    resolver: MipResolver, journal: Journal, method: Method, backend: str, ties: str
) -> Result:
    try:
        beyond_packing = resolver.beyond_packing
    except (Unproved, KeyboardInterrupt) as stop:
        # The solve must stop before a sale's rows are written. Selling nothing may be allowed.
        resolver.control.interrupted |= isinstance(stop, KeyboardInterrupt)
        return solve_program(resolver, journal, str(method), method.solver(backend), ties)
    if not beyond_packing:
        return solve_packing(Packing.of(resolver), journal, method, backend, ties)
    method.check_takes(beyond_packing)
    return solve_program(resolver, journal, str(method), resolver.backend, ties)
