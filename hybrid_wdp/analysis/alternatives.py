"""The runners-up: the best sets of winning bids in order, each beside the best."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from hybrid_wdp.analysis.changes import Changes, changes_between
from hybrid_wdp.analysis.ranking.order import Space, runners_up
from hybrid_wdp.analysis.ranking.programs import Programs
from hybrid_wdp.analysis.variants import Listener
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import check_listener, impossible_answer
from hybrid_wdp.model.evaluation import Judge
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.scaling import scaled_problem
from hybrid_wdp.model.settings import whole
from hybrid_wdp.payments.awards import award_of, further_solves
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.solving.programs.resolver import MipResolver


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """One allowed set of winning bids. `value`, `winners` and `short` are as in a `Result`."""

    value: Decimal
    #: The value less that of the best. Their shortfalls may differ too.
    difference: Decimal
    winners: tuple[Bid, ...]
    short: int = 0
    #: For each good that changes hands, who has it in the best award and who has it here.
    changes: Changes = field(repr=False)


def find_alternatives(
    auction: Auction,
    result: Result,
    count: int,
    *,
    backend: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    on_progress: Listener | None = None,
    on_found: Callable[[Alternative], object] | None = None,
) -> tuple[Alternative, ...]:
    """The `count` best sets of winning bids, or all if there are fewer. The first is the result's.

    Every allowed set counts, the empty one too, and a divisible bid gets its best units in each.
    A tender's sets are ordered by shortfall, and then by value. In a sale without rules, a bid
    that offers no more than its reserves is in no runner-up. If the search rounded the prices, the
    places are proved for the rounded prices.

    Args:
        time_limit: The seconds for all the further solves together.
        on_progress: Called now and then with the places proved, and `count`.
        on_found: Called with each alternative as soon as its place is proved, so that a time limit
            or Ctrl-C need not lose it.

    Raises:
        InputError: The result is not proved optimal, or one of the places could not be proved.
    """
    table, optimum = table_of(auction), award_of(auction, result)
    count = whole(1).apply("count", count)
    check_listener("on_progress", on_progress)
    check_listener("on_found", on_found)
    control, judge = checked_control(time_limit, threads=threads), Judge(table)
    found: list[Alternative] = []

    def tell() -> None:
        if on_progress:
            on_progress(len(found), count)

    with further_solves(result, "the runners-up need", control, backend):
        for award in _in_order(MipResolver(table, control, backend, tell), optimum, count):
            if not (verdict := judge.verdict(award)).allowed:
                raise impossible_answer(verdict.faults[0])
            winners = tuple(table.awarded(bid, award[bid]) for bid in sorted(award))
            alternative = Alternative(
                value=verdict.value,
                difference=EXACT.subtract(verdict.value, result.value),
                winners=winners,
                short=verdict.short,
                changes=changes_between(table.names, result.winners, winners),
            )
            found.append(alternative)
            if on_found:
                on_found(alternative)
            tell()
    # Only rounded prices can have left any out of order.
    sign = 1 if table.terms.buying else -1
    return found[0], *sorted(
        found[1:], key=lambda runner_up: (runner_up.short, EXACT.multiply(sign, runner_up.value))
    )


def _in_order(mip_resolver: MipResolver, optimum: Award, count: int) -> Iterator[Award]:
    yield optimum
    if count > 1:
        yield from runners_up(_space(mip_resolver, optimum), count - 1)


def _space(mip_resolver: MipResolver, optimum: Award) -> Space[Any]:
    if (problem := _packing(mip_resolver)) is None:
        return Programs(mip_resolver, optimum)
    with mip_resolver.control.starting_up():  # These need Numba.
        from hybrid_wdp.analysis.ranking.packings import Packings
        from hybrid_wdp.solving.packings.resolver import Resolver
    resolver = Resolver(problem, mip_resolver.control, mip_resolver.backend, mip_resolver.pulse)
    return Packings(resolver, optimum)


def _packing(mip_resolver: MipResolver) -> Problem | None:
    """Under rules every allowed set counts, but our engines never see a bid that adds nothing."""
    if not mip_resolver.table.complication:
        return scaled_problem(mip_resolver.table)[0]
    if (problem := mip_resolver.packing) is None:
        return None
    can_win = mip_resolver.program(None).highest > 0
    return None if ((problem.prices == 0) & can_win).any() else problem
