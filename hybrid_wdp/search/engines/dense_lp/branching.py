"""Which bid to branch on: pseudo-costs, probed by trial until they are reliable.

The rule is that of Achterberg, Koch and Martin, "Branching rules revisited".
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import FloatVector, IntMatrix, IntVector
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, layout, record
from hybrid_wdp.search.domain import IN, OUT
from hybrid_wdp.search.engines.dense_lp.tableau import Tableau

#: An LP value this near to 0 or 1 counts as whole.
WHOLE = 1e-7

#: A score is a product of two losses. Each gets this much of the other, in case one of them is 0.
BLEND = 1e-3
#: Added to a sum of losses, so that bids are ranked by their LP values until a loss is observed.
LEAST_LOSS = 1e-9

_TALLY = layout(candidates=int, probes_left=int, reliable_after=int)


class Branching(NamedTuple):
    """Matrices have a column for `OUT` and one for `IN`."""

    #: The sum of each bid's observed losses for one unit of change; the last row is all bids'.
    losses: NDArray[np.float64]
    observations: IntMatrix
    #: The node's fractional bids, with their fractions, and the loss expected or probed each way.
    bids: IntVector
    fractions: FloatVector
    expected: NDArray[np.float64]
    doubtful: NDArray[np.bool_]
    tally: Record


def new_branching(bids: int, rows: int) -> Branching:
    return Branching(
        np.zeros((bids + 1, 2)),
        np.zeros((bids + 1, 2), np.int64),
        np.empty(rows, np.int64),
        np.empty(rows),
        np.empty((rows, 2)),
        np.empty((rows, 2), np.bool_),
        record(_TALLY),
    )


@inlined
def distance(fraction: float, state: int) -> float:
    return 1.0 - fraction if state == IN else fraction


@inlined
def observe(rule: Branching, bid: int, state: int, fraction: float, loss: float) -> None:
    """Learn how far the LP's objective fell when a bid with this LP value was decided."""
    rate = max(loss, 0.0) / distance(fraction, state)
    for line in (bid, len(rule.losses) - 1):
        rule.losses[line, state] += rate
        rule.observations[line, state] += 1


@inlined
def list_candidates(rule: Branching, lp: Tableau) -> int:
    """List the fractional bids, and return how many there are."""
    count, overall = 0, len(rule.losses) - 1
    for row in range(lp.shape.rows):
        bid, fraction = lp.basic[index(row)], lp.values[index(row)]
        if bid >= lp.shape.bids or not lp.lower[row] + WHOLE < fraction < lp.upper[row] - WHOLE:
            continue
        rule.bids[count], rule.fractions[count] = bid, fraction
        for state in range(2):
            seen = rule.observations[bid, state]
            line = bid if seen else overall
            rate = (rule.losses[line, state] + LEAST_LOSS) / max(1, rule.observations[line, state])
            rule.expected[count, state] = rate * distance(fraction, state)
            rule.doubtful[count, state] = seen < rule.tally.reliable_after
        count += 1
    rule.tally.candidates = count
    lp.shape.work += 2 * lp.shape.rows + 10 * count
    return count


@inlined
def best_candidate(rule: Branching, only_doubtful: bool) -> int:
    """The candidate whose two losses have the greatest product, or `NONE`."""
    best, best_score = NONE, -1.0
    for candidate in range(rule.tally.candidates):
        if only_doubtful and not (rule.doubtful[candidate, OUT] or rule.doubtful[candidate, IN]):
            continue
        out, within = rule.expected[candidate, OUT], rule.expected[candidate, IN]
        score = (out + BLEND * within) * (within + BLEND * out)
        if best == NONE or score > best_score:
            best, best_score = candidate, score
    return best


@inlined
def largest_fraction(rule: Branching) -> int:
    """The candidate that the LP is nearest to taking whole."""
    best = 0
    for candidate in range(rule.tally.candidates):
        if rule.fractions[candidate] > rule.fractions[best]:
            best = candidate
    return best
