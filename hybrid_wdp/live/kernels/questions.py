"""Which bids matter to a question about one bid, and what supply they compete for."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.bounds import bundle_cost, dual_bound, rounding_allowance
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel
from hybrid_wdp.search.subproblem import adjust_supply, fits

#: Above every revenue.
UNBOUNDED = 2.0**61
#: Room for the lists of candidates that a quick search makes below the first.
SPARE_CANDIDATES = 2**15


class Question(NamedTuple):
    """The problem of the first so many `candidates`, on the supply `left`."""

    left: IntVector
    candidates: IntVector
    #: Room for a number for each row, and for each bid.
    wanted: IntVector
    reduced_costs: FloatVector
    #: Each bid's rows folded into one word. A subset's word has no bit that its superset's lacks.
    signatures: IntVector


def new_question(signatures: IntVector, rows: int) -> Question:
    bids = len(signatures)
    left, wanted = np.zeros((2, rows), np.int64)
    candidates = np.empty(bids + SPARE_CANDIDATES, np.int64)
    return Question(left, candidates, wanted, np.empty(bids), signatures)


@kernel
def ask_substitutes(problem: Problem, alive: Mask, bid: int, beside: int, ask: Question) -> int:
    """List the bids that could take a bid's place in any allocation, next to the bid `beside`.

    Such a bid asks for no more of any row, so it is in no group but the same one. It also cannot
    win together with the bid, or it might be in that allocation already.
    """
    _only_bundle(problem, bid, ask.left)
    _only_bundle(problem, bid, ask.wanted)
    if beside != NONE:
        adjust_supply(problem, beside, ask.left, -1)
    count, outside = 0, ~ask.signatures[bid]
    for other in range(len(problem.prices)):
        if ask.signatures[other] & outside:
            continue
        if alive[other] and other != bid and other != beside and fits(problem, other, ask.left):
            ask.candidates[count] = other
            count += _conflicts(problem, other, ask.wanted)
    return count


@kernel
def list_replaceable(problem: Problem, alive: Mask, bid: int, ask: Question) -> int:
    """List the bids for which this one is a substitute."""
    _only_bundle(problem, bid, ask.wanted)
    size, count = problem.starts[bid + 1] - problem.starts[bid], 0
    for other in range(len(problem.prices)):
        if ask.signatures[bid] & ~ask.signatures[other]:
            continue
        entries = range(problem.starts[other], problem.starts[other + 1])
        if not alive[other] or other == bid or len(entries) < size:
            continue
        covered = 0
        for entry in entries:
            covered += 0 < ask.wanted[problem.rows[entry]] <= problem.units[entry]
        if covered == size and _conflicts(problem, other, ask.wanted):
            ask.candidates[count] = other
            count += 1
    return count


@kernel
def ask_rest(
    problem: Problem, alive: Mask, bid: int, row_prices: FloatVector, floor: int, ask: Question
) -> tuple[int, int]:
    """List the bids that fit beside a bid, or beside `NONE`, and that could help to beat `floor`.

    Returns their number, and the upper bound that the dual prices give on all bids that fit.
    """
    for row in range(len(problem.supply)):
        ask.left[row], ask.wanted[row] = problem.supply[row], 0
    if bid != NONE:
        adjust_supply(problem, bid, ask.left, -1)
    count = 0
    for other in range(len(problem.prices)):
        if alive[other] and other != bid and fits(problem, other, ask.left):
            ask.candidates[count], ask.reduced_costs[count] = other, 0.0
            adjust_supply(problem, other, ask.wanted, 1)
            count += 1
    for row in range(len(problem.supply)):
        ask.wanted[row] = min(ask.wanted[row], ask.left[row])
    fitting = ask.candidates[:count]
    bound, _ = dual_bound(problem, row_prices, ask.wanted, fitting, ask.reduced_costs, 0.0, 0)
    kept = 0
    for position in range(count):
        ask.candidates[kept] = ask.candidates[position]
        kept += bound + ask.reduced_costs[position] >= floor + 1.0
    return kept, int(min(bound, UNBOUNDED))


@kernel
def raise_unit_prices(problem: Problem, goods: int, bid: int, best: FloatVector) -> int:
    """Count a bid into the best price for a unit of each row, and return SUMH for what it leaves.

    A group's row carries the price only of a bid that has no goods.
    """
    first, end = problem.starts[bid], problem.starts[bid + 1]
    bundle = range(first, end - (end - first > 1 and problem.rows[end - 1] >= goods))
    size = 0.0
    for entry in bundle:
        size += problem.units[entry]
    for entry in bundle:
        row = problem.rows[entry]
        best[row] = max(best[row], problem.prices[bid] / size)
    total = 0.0
    for row in range(len(problem.supply)):
        total += best[row] * problem.supply[row]
    allowance = rounding_allowance(3 * len(problem.supply), total)
    return int(min(total - bundle_cost(problem, best, bid) + allowance, UNBOUNDED))


@inlined
def _only_bundle(problem: Problem, bid: int, units: IntVector) -> None:
    for row in range(len(problem.supply)):
        units[row] = 0
    adjust_supply(problem, bid, units, 1)


@inlined
def _conflicts(problem: Problem, bid: int, wanted: IntVector) -> bool:
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        row = problem.rows[entry]
        if wanted[row] + problem.units[entry] > problem.supply[row]:
            return True
    return False
