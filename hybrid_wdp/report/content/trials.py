"""What the judge finds when one more bid is put into a result."""

from collections.abc import Collection
from decimal import Decimal

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.model.money import EXACT, total
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.report.content.rules import rules_text

#: The winners that the judge may go through for one report, each once for every rule and once more.
MOST_WORK = 3_000_000

_Change = tuple[int, int | None, frozenset[int]]


class Trials:
    def __init__(self, clearing: Clearing) -> None:
        self._clearing = clearing
        self._verdicts: dict[_Change, Verdict] = {}
        work = (len(clearing.award) + 1) * (len(clearing.table.terms.in_force) + 4)
        self._most = MOST_WORK // (work + len(clearing.table.names))

    def outcome(
        self, bid: int, units: int | None, displaced: Collection[int] = (), *, figures: bool = True
    ) -> str:
        """What putting a bid in would do. Once the work is spent, only the proof is cited."""
        clearing, change = self._clearing, (bid, units, frozenset(displaced))
        if change not in self._verdicts and len(self._verdicts) < self._most:
            kept = {n: units_won for n, units_won in clearing.award.items() if n not in displaced}
            self._verdicts[change] = clearing.judge.verdict(kept | {bid: units})
        if change in self._verdicts:
            return self._described(self._verdicts[change], figures)
        if clearing.result.status != "optimal" or clearing.result.rounded_to is not None:
            return "was not found to be better"
        return f"would make no better {clearing.words.allocation} within the rules"

    def _described(self, verdict: Verdict, figures: bool) -> str:
        clearing = self._clearing
        now, measure, result = clearing.verdict, clearing.words.measure, clearing.result
        change = EXACT.subtract(verdict.value, now.value)
        loss, causes = change if clearing.buying else EXACT.minus(change), self._causes(verdict)
        reserve = "is dearer than the reserve" if clearing.buying else "is below the reserve"
        misses_reserve = loss > 0 and causes == ["reserves"] and verdict.short == now.short
        if not figures and misses_reserve:
            return reserve
        if verdict.broken_rules:
            rules = clearing.table.terms.rules
            return f"would break {rules_text([rules[n] for n in verdict.broken_rules])}"
        if verdict.faults or verdict.short > now.short:
            return f"would not fit the {clearing.table.terms.quantity}"
        if verdict.short < now.short or loss < 0:
            cause = "rounded the prices" if result.status == "optimal" else "stopped early"
            return f"would be better, but the search {cause}"
        if not loss:
            return f"would leave the {measure} as it is"
        worse = f"would {'raise' if clearing.buying else 'lower'} the {measure}"
        counting = f", counting {listing(tuple(causes))}" if causes else ""
        return worse + (f" by {clearing.spell(loss)}{counting}" if figures else "")

    def _causes(self, verdict: Verdict) -> list[str]:
        """The parts of the value, other than prices, that differ from the result's."""
        before, after = value_parts(self._clearing.verdict), value_parts(verdict)
        return [part for part in before if part != "prices" and before[part] != after[part]]


def value_parts(verdict: Verdict) -> dict[str, Decimal]:
    """The amounts that add up to an award's value. The first four add up to its cost."""
    accounts = verdict.accounts.values()
    adjusted = total(account.adjusted for account in accounts)
    saved = total(saving.amount for account in accounts for saving in account.savings)
    fixed_costs = [account.bidder.fixed_cost for account in accounts]
    return {
        "prices": total(account.prices for account in accounts),
        "discounts": EXACT.minus(saved),
        "fixed costs": total(cost for cost in fixed_costs if cost >= 0),
        "credits": total(cost for cost in fixed_costs if cost < 0),
        "adjustments": EXACT.subtract(adjusted, verdict.cost),
        "reserves": EXACT.subtract(verdict.value, adjusted),
    }
