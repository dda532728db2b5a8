"""Iterated local search for single units.

A kick forces a bid in, refills the goods that this frees, and is judged only then. It can thus
bring in a large bid, which the annealing would reach only through many losses in a row.
"""

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.bits import WORD, index, lowest_bit, next_random, random_below
from hybrid_wdp.search.kernel import NONE, inlined, kernel
from hybrid_wdp.search.lanes import at_least
from hybrid_wdp.search.local.single_units import Holdings, switch, take
from hybrid_wdp.search.local.walk import Walk, tolerated_loss


@kernel
def kick(
    walk: Walk, held: Holdings, before: IntVector, draws: int, temperature: float, work: int
) -> None:
    """Kick at one temperature until the cursor's count of work reaches `work`.

    Each kick is by the best of so many `draws`. The holdings must have `conflicts`.
    """
    cursor = walk.cursor
    while cursor.work < work:
        least = cursor.value - tolerated_loss(walk, temperature)
        for word in range(len(before)):
            before[word] = held.winners[word]
        bid = _draw_loser(walk, held, draws)
        if bid != NONE:
            better = bid
            while better != NONE:
                take(walk, held, better)
                better = _best_gain(walk, held, bid)
            if cursor.value < least:
                go_back(walk, held, before)


@inlined
def _draw_loser(walk: Walk, held: Holdings, draws: int) -> int:
    best = NONE
    for _ in range(draws):
        walk.cursor.random = next_random(walk.cursor.random)
        bid = random_below(walk.cursor.random, len(walk.chosen))
        if not walk.chosen[bid] and (best == NONE or held.gains[bid] > held.gains[best]):
            best = bid
    walk.cursor.work += 10 + 3 * draws
    return best


@inlined
def _best_gain(walk: Walk, held: Holdings, forced: int) -> int:
    """The bid that adds most, among those that leave the forced one in."""
    best, most, words = NONE, 0.5, len(held.winners)
    for word in range(words):
        barred = held.winners[index(word)] | held.conflicts[index(forced * words + word)]
        takers = at_least(held.gains, word * WORD, most) & ~barred
        while takers:
            bid = word * WORD + lowest_bit(takers)
            if held.gains[index(bid)] > most:
                best, most = bid, held.gains[index(bid)]
            takers &= takers - 1
    walk.cursor.work += 10 + 4 * words
    return best


@kernel
def go_back(walk: Walk, held: Holdings, before: IntVector) -> None:
    """Make these the winners. The others leave first, so that these find their rows free."""
    for returning in range(2):
        for word in range(len(before)):
            bits = held.winners[word] ^ before[word]
            bits &= before[word] if returning else held.winners[word]
            while bits:
                switch(walk, held, word * WORD + lowest_bit(bits))
                bits &= bits - 1
