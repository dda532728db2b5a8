"""Every scenario beside the baseline."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from decimal import Decimal

from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.result import Result
from hybrid_wdp.what_if.variants import Listener, solve_each

#: The units of one good that each bidder gets.
Holders = Mapping[str, int]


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
    changes: Mapping[str, tuple[Holders, Holders]] = field(default_factory=FrozenDict)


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
    return tuple(_scenario(*own, found[0]) for own in zip(names, auctions, found, strict=True))


def _scenario(
    name: str | None, auction: Auction, outcome: Result | NoAward, baseline: Result | NoAward
) -> Scenario:
    if isinstance(outcome, NoAward):
        return Scenario(name=name, auction=auction, no_award=outcome)
    if isinstance(baseline, NoAward):
        return Scenario(name=name, auction=auction, result=outcome)
    before, after = _holders(baseline), _holders(outcome)
    changes = FrozenDict(
        (good, (FrozenDict(before[good]), FrozenDict(after[good])))
        for good in auction.goods
        if before[good] != after[good]
    )
    difference = EXACT.subtract(outcome.value, baseline.value)
    return Scenario(
        name=name, auction=auction, result=outcome, difference=difference, changes=changes
    )


def _holders(result: Result) -> Mapping[str, Holders]:
    holders = defaultdict[str, Counter[str]](Counter)
    for bid in result.winners:
        for good, units in bid.goods.items():
            holders[good][payer_of(bid.id, bid.bidder)] += units
    return holders
