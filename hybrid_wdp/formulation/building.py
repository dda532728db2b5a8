"""From a table to its program."""

from collections import defaultdict
from collections.abc import Callable
from itertools import compress

import numpy as np

from hybrid_wdp.formulation.bids import Bids
from hybrid_wdp.formulation.cliques import Cliques
from hybrid_wdp.formulation.discounts import DiscountWriter
from hybrid_wdp.formulation.flags import Flags
from hybrid_wdp.formulation.goods import add_goods
from hybrid_wdp.formulation.objective import objective_of
from hybrid_wdp.formulation.program import NONE, Program, Shortfall
from hybrid_wdp.formulation.rows import TooLarge
from hybrid_wdp.formulation.rules import RuleWriter
from hybrid_wdp.formulation.sums import Sum, vector_of
from hybrid_wdp.model.arrays import starts_of
from hybrid_wdp.model.errors import InputError, quote, quote_rule
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import EXACT, LARGEST_TOTAL
from hybrid_wdp.model.table import BidTable


def program_of(
    table: BidTable, most_short: int | None = None, poll: Callable[[], object] = lambda: None
) -> Program:
    """The program of the rules in force. `most_short` admits only awards no shorter than that.

    `poll` is called often, and may raise to abandon the work.
    """
    try:
        return _written(Bids(table, poll), most_short)
    except TooLarge as row:
        raise _refusal(table, row) from None


def _written(bids: Bids, most_short: int | None) -> Program:
    table, cliques = bids.table, Cliques(bids)
    flags = Flags(bids.draft, cliques)
    bids.add_prices()
    lacking, constant = add_goods(bids, most_short)
    bids.add_groups()
    for bidder in table.terms.bidders:
        if cost := bidder.fixed_cost and EXACT.multiply(bidder.fixed_cost, bidder.weight):
            bids.draft.add_value(flags.any_of(bids.by_bidder[bidder.name]), cost)
    offers = defaultdict(list)
    for discount in table.terms.discounts:
        offers[discount.bidder].append(discount)
    for name, discounts in offers.items():
        DiscountWriter(bids, cliques, name).add(discounts)
    rules = RuleWriter(bids, flags)
    for position, rule in table.terms.in_force.items():
        rules.add(position, rule)
    # A tightened cap holds without the flag too, so it is no reason to tie the flag further.
    by_zero, by_one = flags.gaining()
    rules.tighten_caps()
    flags.tie(by_zero, by_one)
    return _as_arrays(bids, lacking, constant)


def _as_arrays(bids: Bids, lacking: Sum, constant: int) -> Program:
    """Variables that nothing turned out to need are left out."""
    table, draft = bids.table, bids.draft
    rows, (least, most) = draft.finished(), draft.reach(lacking)
    if most - least > LARGEST_TOTAL:
        raise TooLarge(NONE, NONE)
    bid_variables = len(bids.prices)
    used, short = np.ones(len(draft.values), np.bool_), np.zeros(len(draft.values), np.int64)
    short[list(lacking)] = list(lacking.values())
    columns, highest, values = rows.columns, vector_of(draft.highest), tuple(draft.values)
    if bid_variables < len(used):
        used[bid_variables:] = list(map(bool, values[bid_variables:]))
        used[columns] = used[list(lacking)] = True
        columns, highest = (used.cumsum() - 1)[columns], highest[used]
        values = tuple(compress(values, used.tolist()))
    return Program(
        bids=len(table.ids),
        lowest=np.zeros(len(highest), np.int64),
        highest=np.asarray(highest, np.int64),
        starts=starts_of(rows.lengths),
        columns=columns,
        entries=np.asarray(rows.entries, np.int64),
        lower=np.asarray(rows.lower, np.int64),
        upper=np.asarray(rows.upper, np.int64),
        rule=rows.rule,
        good=rows.good,
        values=values,
        objective=objective_of(values, highest, draft.offset, buying=table.terms.buying),
        shortfall=Shortfall(-short[used], constant) if lacking else None,
        divisible=FrozenDict(bids.divisible),
    )


def _refusal(table: BidTable, row: TooLarge) -> InputError:
    if row.rule != NONE:
        what = f"the amounts of the rule {quote_rule(table.terms.rules[row.rule])}"
        remedy = "give its share, and the numbers that it sums, fewer digits"
    else:
        what = "the units" + ("" if row.good == NONE else f" of {quote(table.names[row.good])}")
        remedy = "count in larger units"
    return InputError(
        f"as whole numbers, {what} add up to more than {LARGEST_TOTAL}, beyond which they cannot "
        f"be compared exactly; {remedy}"
    )
