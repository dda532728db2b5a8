"""Each rule in a sentence, how near it is to its limit, and what it costs."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from hybrid_wdp.analysis import RuleCost
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.evaluation import Reading
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.rule import MEASURES, Rule
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.report.document import Cell, Listing
from hybrid_wdp.wording import counted, number_text, percent_text


def rules_in_force(clearing: Clearing) -> Iterator[tuple[Rule, Reading | None, RuleCost | None]]:
    """Each rule, with the case that is nearest to its limit, and its cost if that was asked for."""
    if rules := clearing.table.terms.in_force:
        readings = clearing.judge.tightest(clearing.award)
        yield from zip_longest(rules.values(), map(readings.get, rules), clearing.rule_costs)


def rule_listing(clearing: Clearing) -> Listing:
    rows: list[list[Cell]] = [
        [
            rule.name,
            rule.sentence,
            standing(reading, clearing),
            reading and room(reading, clearing),
            cost.saving if cost else None,
            cost_remark(cost, clearing) if cost else None,
        ]
        for rule, reading, cost in rules_in_force(clearing)
    ]
    gain = "Saving" if clearing.buying else "Gain"
    header = ["Name", "Rule", "Nearest case", "Room", f"{gain} if dropped", "Remark"]
    note = (
        f"Each {gain.lower()} is the change in {clearing.words.measure} if that rule alone were "
        "dropped. They do not add up, since two rules may forbid the same thing."
    )
    return Listing("Rules", header, rows, note=note if clearing.rule_costs else "").tidied()


def rule_lines(clearing: Clearing) -> Iterator[str]:
    """The same as the listing, for a screen."""
    for rule, reading, cost in rules_in_force(clearing):
        yield titled(rule)
        yield f"  {standing(reading, clearing)}" + (
            f"; {room(reading, clearing)}" if reading else ""
        )
        if cost:
            remark = cost_remark(cost, clearing)
            yield f"  {_effect(cost, clearing)}" + (f"; {remark}" if remark else "")


def _effect(cost: RuleCost, clearing: Clearing) -> str:
    amount = clearing.spell(cost.saving.copy_abs()) if cost.saving else "nothing"
    if clearing.words.measure == "value":  # The money that is paid may change by another amount.
        amount += " in value"
    if cost.saving < 0:  # Only buying more can do that.
        return f"dropping it would add {amount}"
    return f"dropping it would {'save' if clearing.buying else 'gain'} {amount}"


def standing(reading: Reading | None, clearing: Clearing) -> str:
    """The measure in one case, such as "Ash: 2 lots"."""
    if reading is None:
        return "it applies to nobody"
    text, rule = _measured(reading.amount, reading.rule, clearing), reading.rule
    if reading.overall and any(isinstance(limit, str) for limit in (rule.at_least, rule.at_most)):
        overall = _measured(reading.overall, rule, clearing)
        text += f", {percent_text(reading.amount, reading.overall)} of {overall}"
    case = " on ".join(name for name in (reading.bidder, reading.good) if name is not None)
    return f"{case}: {text}" if case else text


def room(reading: Reading, clearing: Clearing) -> str:
    if not reading.room:
        return "at its limit"
    most = reading.at_most
    is_ceiling = most is not None and EXACT.subtract(most, reading.amount) == reading.room
    side = "below the maximum" if is_ceiling else "above the minimum"
    side = side if len(reading.rule.thresholds) > 1 else "to spare"
    is_money = reading.rule.measure == "spend"
    return f"{clearing.spell(reading.room) if is_money else number_text(reading.room)} {side}"


def cost_remark(cost: RuleCost, clearing: Clearing) -> str | None:
    remarks = []
    if cost.fewer_short:
        remarks.append(f"without it, {counted(cost.fewer_short, 'more unit')} would be bought")
    if not cost.proved:
        remarks.append("not proved, so the true figure may be larger")
    return "; ".join(remarks) or None


def titled(rule: Rule) -> str:
    return f"{rule.name}: {rule.sentence}" if rule.name else rule.sentence


def rules_text(rules: Sequence[Rule]) -> str:
    names = listing(tuple(f'"{rule}"' for rule in rules))
    return f"the rule{'s' if len(rules) > 1 else ''} {names}"


def _measured(amount: Decimal, rule: Rule, clearing: Clearing) -> str:
    if rule.measure == "spend":
        return clearing.spell(amount)
    if amount == 1 and rule.measure.endswith("s"):  # We cannot tell an attribute's singular.
        return f"1 {rule.measure[:-1]}" if rule.measure in MEASURES else "1"
    return f"{number_text(amount)} {rule.measure}"
