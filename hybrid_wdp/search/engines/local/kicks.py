"""Iterated local search for single units.

A kick forces a bid in, refills the goods that this frees, and is judged only then. It can thus
bring in a large bid, which the annealing would reach only through many losses in a row.
"""

from hybrid_wdp.search.compiled.bits import WORD, index, lowest_bit, next_random, random_below
from hybrid_wdp.search.compiled.integer_vectors import above
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel
from hybrid_wdp.search.engines.local.single_units import Holdings, take, toggle
from hybrid_wdp.search.engines.local.walk import Walk, tolerated_loss


@kernel
def kick(walk: Walk, held: Holdings, draws: int, temperature: float, work: int) -> None:
    """Kick at one temperature until the cursor's count of work reaches `work`.

    Each kick is by the best of so many `draws`. The holdings must have `conflicts`.
    """
    cursor = walk.cursor
    _remember(held)
    while cursor.work < work:
        least = cursor.value - tolerated_loss(walk, temperature)
        bid = _draw_loser(walk, held, draws)
        if bid != NONE:
            better = bid
            while better != NONE:
                take(walk, held, better)
                better = _best_gain(walk, held, bid)
            if cursor.value < least:
                _go_back(walk, held)
            else:
                _remember(held)
            cursor.work += 3 * len(held.winners)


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
    best, most, words = NONE, 0, len(held.winners)
    for word in range(words):
        barred = held.winners[index(word)] | held.conflicts[index(forced * words + word)]
        takers = above(held.gains, word * WORD, most) & ~barred
        while takers:
            bid = word * WORD + lowest_bit(takers)
            if held.gains[index(bid)] > most:
                best, most = bid, held.gains[index(bid)]
            takers &= takers - 1
    walk.cursor.work += 10 + 3 * words
    return best


@inlined
def _remember(held: Holdings) -> None:
    for word in range(len(held.winners)):
        held.old_winners[index(word)] = held.winners[index(word)]
    for bid in range(len(held.gains)):
        held.old_gains[index(bid)] = held.gains[index(bid)]


@inlined
def _go_back(walk: Walk, held: Holdings) -> None:
    """The newcomers leave first, so that the old winners find their rows free."""
    for returning in range(2):
        for word in range(len(held.winners)):
            bits = held.winners[word] ^ held.old_winners[word]
            bits &= held.old_winners[word] if returning else held.winners[word]
            while bits:
                toggle(walk, held, word * WORD + lowest_bit(bits))
                bits &= bits - 1
    for bid in range(len(held.gains)):
        held.gains[index(bid)] = held.old_gains[index(bid)]
