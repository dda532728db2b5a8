"""A tender's discounts: each that applies as a sum, and why the others do not."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.evaluation import Saving
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import Discount
from hybrid_wdp.report.document import Cell, Listing
from hybrid_wdp.wording import bundle_text, counted, number_text

#: A longer sum is given only as its total. The award by lot has its terms.
MOST_TERMS = 8


def savings(clearing: Clearing) -> list[Saving]:
    return [saving for account in clearing.verdict.accounts.values() for saving in account.savings]


def discount_listing(clearing: Clearing) -> Listing:
    rows: list[list[Cell]] = [
        [
            saving.discount.bidder,
            offer(saving.discount, clearing.table, clearing.spell),
            ", ".join(
                bundle_text(clearing.table.awarded(n, clearing.award[n]).goods) for n in saving.bids
            ),
            working(saving, clearing),
            saving.amount,
        ]
        for saving in savings(clearing)
    ]
    header = ["Bidder", "Offer", "Lots counted", "Sum", "Discount"]
    return Listing("Discounts", header, rows, "No discount applies.").with_total().tidied()


def discount_lines(clearing: Clearing) -> Iterator[str]:
    """The same as the listing, for a screen."""
    for saving in savings(clearing):
        yield f"{saving.discount.bidder}: {offer(saving.discount, clearing.table, clearing.spell)}"
        if saving.discount.percent is not None:
            yield f"  {working(saving, clearing)} is {clearing.spell(saving.amount)}"


def missed_listing(clearing: Clearing) -> Listing:
    applied, directory = (
        {saving.position for saving in savings(clearing)},
        Directory(clearing.table),
    )
    rows = [
        [
            discount.bidder,
            offer(discount, clearing.table, clearing.spell),
            _why_missed(discount, directory, clearing),
        ]
        for position, discount in enumerate(clearing.table.terms.discounts)
        if position not in applied
    ]
    return Listing("Discounts that do not apply", ["Bidder", "Offer", "Why"], rows)


def offer(discount: Discount, table: BidTable, spell: Callable[[Decimal], str]) -> str:
    """Such as "4% off for winning at least 2 lots of north"."""
    percent, lots = discount.percent, listing(discount.goods or ())
    size = spell(discount.amount or Decimal(0)) if percent is None else f"{number_text(percent)}%"
    if discount.at_least is None:
        return f"{size} off for winning {f'all of {lots}' if lots else 'every lot'}"
    needed = counted(max(discount.at_least, 1), _unit(table))
    return f"{size} off for winning at least {needed}" + (f" of {lots}" if lots else "")


def working(saving: Saving, clearing: Clearing) -> str:
    """Such as "4% of (7100 + 6400 = 13500)"."""
    if saving.discount.percent is None:
        return "a fixed amount"
    base, percent = clearing.spell(saving.base), number_text(saving.discount.percent)
    if len(saving.bids) == 1:
        return f"{percent}% of {base}"
    if len(saving.bids) > MOST_TERMS:
        return f"{percent}% of ({counted(len(saving.bids), 'price')} that add up to {base})"
    prices = (clearing.table.awarded(n, clearing.award[n]).price for n in saving.bids)
    return f"{percent}% of ({' + '.join(map(clearing.spell, prices))} = {base})"


def _why_missed(discount: Discount, directory: Directory, clearing: Clearing) -> str:
    if discount.bidder not in clearing.won:
        return "the bidder wins nothing"
    lots = {clearing.table.names[lot] for lot in directory.goods(discount.goods)}
    within = [bid for bid in clearing.won[discount.bidder] if lots.issuperset(bid.goods)]
    units, needed = sum(sum(bid.goods.values()) for bid in within), directory.units_needed(discount)
    if units < needed:
        wanted = counted(needed, _unit(clearing.table))
        return f"the bidder wins {units:,} of the {wanted} that it needs"
    if not discount.amount and not (discount.percent and any(bid.price for bid in within)):
        return "it comes to nothing"
    return "another discount on some of the same lots applies, and the two cannot be combined"


def _unit(table: BidTable) -> str:
    return "unit" if table.supply.max(initial=0) > 1 else "lot"
