"""From a table to its program."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np

from hybrid_wdp.model.arrays import IntVector, starts_of
from hybrid_wdp.model.errors import InputError, quote, quote_rule
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import EXACT, LARGEST_TOTAL
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.program.bids import Bids
from hybrid_wdp.program.discounts import DiscountWriter
from hybrid_wdp.program.draft import Row
from hybrid_wdp.program.flags import Flags
from hybrid_wdp.program.goods import add_goods
from hybrid_wdp.program.objective import objective_of
from hybrid_wdp.program.program import NO_LIMIT, NONE, Program, Shortfall
from hybrid_wdp.program.rules import RuleWriter
from hybrid_wdp.program.sums import Sum


def program_of(
    table: BidTable, most_short: int | None = None, poll: Callable[[], object] = lambda: None
) -> Program:
    """The program of the rules in force. `most_short` admits only awards no shorter than that.

    `poll` is called for each row, and may raise to abandon the work.
    """
    bids = Bids(table, poll)
    flags = Flags(bids)
    bids.add_prices()
    lacking, constant = add_goods(bids, most_short)
    bids.add_groups()
    for bidder in table.terms.bidders:
        if cost := EXACT.multiply(bidder.fixed_cost, bidder.weight):
            bids.draft.add_value(flags.any_of(bids.by_bidder[bidder.name]), cost)
    offers = defaultdict(list)
    for discount in table.terms.discounts:
        offers[discount.bidder].append(discount)
    for name, discounts in offers.items():
        DiscountWriter(bids, name).add(discounts)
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
    rows = [row for row in draft.rows if row.lower is not None or row.upper is not None]
    for row in [*rows, Row(lacking, None, None, NONE, NONE)]:
        _check_size(bids, row)
    columns = _vector(chain.from_iterable(row.terms for row in rows))
    used = np.array(list(map(bool, draft.values)), np.bool_)
    used[: len(bids.bundles)] = used[columns] = used[list(lacking)] = True
    kept = np.flatnonzero(used).tolist()
    highest, values = [draft.highest[v] for v in kept], tuple(draft.values[v] for v in kept)
    return Program(
        bids=len(table.ids),
        lowest=np.zeros(len(kept), np.int64),
        highest=_vector(highest),
        starts=starts_of([len(row.terms) for row in rows]),
        columns=(np.cumsum(used) - 1)[columns],
        entries=_vector(chain.from_iterable(row.terms.values() for row in rows)),
        lower=_vector(-NO_LIMIT if row.lower is None else row.lower for row in rows),
        upper=_vector(NO_LIMIT if row.upper is None else row.upper for row in rows),
        rule=_vector(NONE if row.defines else row.rule for row in rows),
        good=_vector(row.good for row in rows),
        values=values,
        objective=objective_of(values, highest, draft.offset, buying=table.terms.buying),
        shortfall=Shortfall(_vector(-lacking.get(v, 0) for v in kept), constant)
        if lacking
        else None,
        divisible=FrozenDict(bids.divisible),
    )


def _vector(numbers: Iterable[int]) -> IntVector:
    return np.fromiter(numbers, np.int64)


def _check_size(bids: Bids, row: Row) -> None:
    least, most = bids.draft.reach(row.terms)
    if most - least <= LARGEST_TOTAL:
        return
    if row.rule != NONE:
        what = f"the amounts of the rule {quote_rule(bids.table.terms.rules[row.rule])}"
        remedy = "give its share, and the numbers that it sums, fewer digits"
    else:
        what = "the units" + (
            "" if row.good == NONE else f" of {quote(bids.table.names[row.good])}"
        )
        remedy = "count in larger units"
    raise InputError(
        f"as whole numbers, {what} add up to more than {LARGEST_TOTAL}, beyond which they cannot "
        f"be compared exactly; {remedy}"
    )
