"""An award beside the obvious one: taking the lowest bid on each lot."""

from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.report.content.rules import rules_text
from hybrid_wdp.report.content.trials import value_parts
from hybrid_wdp.wording import names_text, percent_text


class Lowest(NamedTuple):
    position: int
    units: int | None
    #: The bid as it would win.
    bid: Bid


class LowestBids:
    """Like is compared with like: the same units of the same lots, and what bidders are paid."""

    def __init__(self, clearing: Clearing) -> None:
        self._clearing, left = clearing, clearing.result.unsold
        bought = ((lot, n - left.get(lot, 0)) for lot, n in clearing.auction.supply.items())
        self._bought = {lot: units for lot, units in bought if units}

    @cached_property
    def by_lot(self) -> dict[str, Lowest]:
        """The lowest bid that is for one lot alone and supplies all that is bought of it."""
        table, lowest = self._clearing.table, dict[str, Lowest]()
        for position, bid in enumerate(self._clearing.auction.bids):
            if len(bid.goods) != 1:
                continue
            ((lot, most),) = bid.goods.items()
            wanted = self._bought.get(lot, 0)
            units = max(wanted, bid.least or most)
            if wanted and units <= most and (units == wanted or table.terms.surplus):
                divisible_units = None if bid.least is None else units
                offer = Lowest(
                    position,
                    divisible_units,
                    bid if divisible_units is None else table.awarded(position, divisible_units),
                )
                if lot not in lowest or offer.bid.price < lowest[lot].bid.price:
                    lowest[lot] = offer
        return lowest

    @cached_property
    def verdict(self) -> Verdict | None:
        """`None` if nothing is bought, or some lot has no such bid."""
        if not self._bought or len(self.by_lot) < len(self._bought):
            return None
        return self._clearing.judge.verdict({n: units for n, units, _ in self.by_lot.values()})

    @property
    def saving(self) -> Decimal | None:
        """It is negative if the award is dearer."""
        if self.verdict is None:
            return None
        return EXACT.subtract(self.verdict.cost, self._clearing.verdict.cost)

    def statement(self) -> str:
        clearing, verdict, saving = self._clearing, self.verdict, self.saving
        if verdict is None or saving is None:
            return self._why_undefined()
        lots = "each lot that is awarded" if clearing.result.unsold else "each lot"
        text = f"Taking the lowest bid on {lots} would cost {clearing.spell(verdict.cost)}"
        parts = value_parts(verdict)
        if counted := [part for part in ("discounts", "fixed costs", "credits") if parts[part]]:
            text += f" with its {listing(tuple(counted))}"
        if verdict.broken_rules:
            rules = [clearing.table.terms.rules[n] for n in verdict.broken_rules]
            text += f", and would break {rules_text(rules)}"
        elif verdict.faults:
            text += ", and would take bids of which only one may win"
        share = f" ({percent_text(saving.copy_abs(), verdict.cost)})" if verdict.cost > 0 else ""
        difference = clearing.spell(saving.copy_abs())
        if saving >= 0:
            outcome = f"saves {difference}{share}" if saving else "costs the same"
            return f"{text}. This award {outcome}."
        adjusted = verdict.allowed and verdict.value >= clearing.verdict.value
        cause = ", as bids are compared after their adjustments" if adjusted else ""
        return f"{text}. This award costs {difference}{share} more{cause}."

    def _why_undefined(self) -> str:
        lacking = [lot for lot in self._bought if lot not in self.by_lot]
        if not lacking:
            return "Nothing is bought, so there is no saving to state."
        return (
            "No saving against the lowest bid on each lot can be stated, as no single bid is for "
            f"just what is bought of {names_text(lacking, 3)}."
        )
