"""Every scenario beside the baseline."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from decimal import Decimal

from hybrid_wdp.analysis.changes import Changes, changes_between
from hybrid_wdp.analysis.variants import Listener, solve_each
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.result import Result


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The outcome under one scenario's rules. The baseline has no name."""

    name: str | None
    auction: Auction = field(repr=False)
    #: Exactly one of these two is set.
    result: Result | None = None
    no_award: NoAward | None = None
    #: The value less the baseline's, if both have an award. Their shortfalls may differ too.
    difference: Decimal | None = None
    #: For each good that changes hands, who has it in the baseline and who has it here.
    changes: Changes = field(default_factory=FrozenDict)


def solve_scenarios(
    auction: Auction,
    *,
    backend: str = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    threads: int | None = None,
    ties: str = "any",
    jobs: int = 1,
    executor: Executor | None = None,
    on_progress: Listener | None = None,
) -> tuple[Scenario, ...]:
    """Solve the baseline, and then each scenario that the rules mention.

    Args:
        time_limit: The seconds for each solve.
        threads: The most threads for each solve. With `jobs` or an `executor`, the default is 1.
        jobs: The number of solves at a time, each in its own process.
        on_progress: Called now and then with the solves done, and their total.
    """
    names = [None, *table_of(auction).terms.scenarios]
    auctions = list(map(auction.under, names))
    found = solve_each(
        auctions,
        backend=backend,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        ties=ties,
        jobs=jobs,
        executor=executor,
        on_progress=on_progress,
    )
    return tuple(
        _scenario(*solved, found[0]) for solved in zip(names, auctions, found, strict=True)
    )


def _scenario(
    name: str | None, auction: Auction, outcome: Result | NoAward, baseline: Result | NoAward
) -> Scenario:
    if isinstance(outcome, NoAward):
        return Scenario(name=name, auction=auction, no_award=outcome)
    if isinstance(baseline, NoAward):
        return Scenario(name=name, auction=auction, result=outcome)
    changes = changes_between(auction.goods, baseline.winners, outcome.winners)
    difference = EXACT.subtract(outcome.value, baseline.value)
    return Scenario(
        name=name, auction=auction, result=outcome, difference=difference, changes=changes
    )
