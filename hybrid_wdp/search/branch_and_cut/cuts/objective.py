"""Cuts that count the winners, for prices that are nearly equal.

If each bid offers about 100 and no solution earns more than 1,070, then at most ten bids win. Such
a cut is the bound on the costs, taken as a row, divided by one of the costs and rounded down.
"""

from hybrid_wdp.search.branch_and_cut.cuts.draft import SAFE, Draft, add_term, discard, finish
from hybrid_wdp.search.compiled.kernel import inlined, kernel

#: A divisor is the least or the greatest cost within this fraction of those that the LP uses.
NEAR = 0.02


@kernel
def counting_cuts(draft: Draft, bound: int) -> int:
    """No solution that is of interest may cost less than `bound`."""
    costs, least, most, made = draft.model.costs, 0, 0, 0
    for variable in range(len(costs)):
        size = abs(costs[variable])
        if size and draft.solution[variable] > 1e-6:
            least, most = min(least, size) if least else size, max(most, size)
    draft.tally.work += 2 * len(costs)
    # With equal costs, the bound is rounded anyway, and a cut would only make the LP degenerate.
    if 1 < most < 2 * least:
        lowest, highest = (1 - NEAR) * least, (1 + NEAR) * most
        for cost in costs:
            if lowest <= abs(cost) <= highest:
                least, most = min(least, abs(cost)), max(most, abs(cost))
        for divisor in (least, most):
            made += _round_costs(draft, bound, divisor)
    return made


@inlined
def _round_costs(draft: Draft, bound: int, divisor: int) -> bool:
    size = 0.0
    for variable, cost in enumerate(draft.model.costs):
        add_term(draft, variable, -cost // divisor)
        size += (1.0 + abs(cost)) * draft.model.highest[variable]
    if size > SAFE:
        discard(draft)
        return False
    draft.tally.limit = -bound // divisor
    return finish(draft)
