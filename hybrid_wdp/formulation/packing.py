"""The programs that are plain packing problems, in the form that every engine takes."""

import numpy as np

from hybrid_wdp.formulation.program import NO_LIMIT, NONE, Program
from hybrid_wdp.model.arrays import starts_of
from hybrid_wdp.model.problem import Problem, bid_of_each_entry, problem_of
from hybrid_wdp.model.table import BidTable


def packing_of(table: BidTable, program: Program) -> Problem | None:
    """The rows of all the goods, then of the groups, then of the rules; if the rules are all caps.

    Its prices are the program's gains. A bid that would lose money has the price 0: it need never
    win, and it must be taken out of any allocation that a search leaves it in.
    """
    if (
        table.terms.buying
        or table.divisible
        or len(program.highest) > program.bids
        or (program.lower > -NO_LIMIT).any()
        or (program.upper < 0).any()
        or (program.entries < 0).any()
    ):
        return None
    plain = problem_of(table, np.maximum(program.objective.gains, 0))
    caps = (program.rule != NONE) & (program.upper < NO_LIMIT)
    lengths = np.diff(program.starts)
    in_caps = np.repeat(caps, lengths)
    bids = np.concatenate([bid_of_each_entry(plain), program.columns[in_caps]])
    rows = len(plain.supply) + np.repeat(np.arange(caps.sum()), lengths[caps])
    order = np.argsort(bids, kind="stable")
    return Problem(
        plain.prices,
        np.concatenate([plain.supply, program.upper[caps]]),
        starts_of(np.bincount(bids, minlength=program.bids)),
        np.concatenate([plain.rows, rows])[order],
        np.concatenate([plain.units, program.entries[in_caps]])[order],
    )
