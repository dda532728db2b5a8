"""What each rule costs: how much better the award would be if that rule alone were dropped."""

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from decimal import Decimal

from hybrid_wdp.analysis.variants import Listener, solve_each
from hybrid_wdp.model.auction import Auction, auction_of, table_of
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import impossible_answer
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.payments.awards import award_of
from hybrid_wdp.solving.programs.resolver import crude_bound


@dataclass(frozen=True, kw_only=True)
class RuleCost:
    rule: Rule
    #: The best award that was found without the rule.
    result: Result = field(repr=False)
    #: What a tender then saves, or a sale gains. It can be negative only if more is bought.
    saving: Decimal
    #: The units that a tender then buys, and is short of with the rule.
    fewer_short: int
    #: Whether both awards are proved to be the best, so that these figures are exact.
    proved: bool


def rule_costs(
    auction: Auction,
    result: Result,
    *,
    backend: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    on_progress: Listener | None = None,
) -> tuple[RuleCost, ...]:
    """For each rule in force, solve the auction without it.

    Args:
        time_limit: The seconds for each solve.
        on_progress: Called now and then with the solves done, and their total.
    """
    award_of(auction, result)
    table = table_of(auction)
    rules = table.terms.in_force
    variants = [auction_of(replace(table, terms=table.terms.without([rule]))) for rule in rules]
    found = solve_each(
        variants,
        backend=backend,
        time_limit=time_limit,
        threads=threads,
        executor=executor,
        on_progress=on_progress,
    )
    costs = []
    for rule, outcome in zip(rules.values(), found, strict=True):
        without = _no_worse(auction, result, outcome)
        costs.append(
            RuleCost(
                rule=rule,
                result=without,
                saving=_saving(result, without),
                fewer_short=result.short - without.short,
                proved=result.status == without.status == "optimal",
            )
        )
    return tuple(costs)


def _saving(before: Result, after: Result) -> Decimal:
    high, low = (before, after) if before.side == "buy" else (after, before)
    return EXACT.subtract(high.value, low.value)


def _no_worse(auction: Auction, known: Result, outcome: Result | NoAward) -> Result:
    """The award in hand is still allowed, and may beat what a solve found in its time."""
    known = replace(known, history=(), tied=None)
    if isinstance(outcome, NoAward):
        if outcome.proved:
            raise impossible_answer("it denies an award that exists")
        return replace(
            known, status="feasible", stop="time_limit", bound=crude_bound(table_of(auction))
        )
    if (known.short - outcome.short, _saving(known, outcome)) >= (0, 0):
        return outcome
    if outcome.status == "optimal" and outcome.rounded_to is None:
        raise impossible_answer("another award beats its optimum")
    return replace(known, status=outcome.status, stop=outcome.stop, bound=outcome.bound)
