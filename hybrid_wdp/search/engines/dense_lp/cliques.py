"""Clique cuts: of bids that all conflict with each other, at most one wins.

A cut is a set of bits, and its slack is numbered after those of the problem's rows. Cuts lie on a
stack: those made at a node last until the search leaves it, and a tableau drops them when slack.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.bits import WORD, contains, index, insert, lowest_bit, words_for
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, layout, record
from hybrid_wdp.search.conflicts import conflict_matrix
from hybrid_wdp.search.domain import FREE, Domain
from hybrid_wdp.search.engines.dense_lp.relaxation import add_term, begin_row, end_row
from hybrid_wdp.search.engines.dense_lp.tableau import Tableau, column_of

#: A cut must be violated by this much to be worth its row.
LEAST_VIOLATION = 0.05

_TALLY = layout(words=int, first_slack=int, count=int, most=int, most_rows=int, made=int)


class Cliques(NamedTuple):
    conflicts: IntVector
    sets: IntVector
    #: Room for the bids that conflict with all of a clique so far, and for the fractional bids.
    common: IntVector
    bids: IntVector
    fractions: FloatVector
    tally: Record


def new_cliques(problem: Problem, most: int, most_rows: int) -> Cliques:
    """Room for `most` cuts, which are added only to a tableau of fewer than `most_rows` rows."""
    bids, tally = len(problem.prices), record(_TALLY)
    words = tally["words"] = words_for(bids)
    tally["first_slack"] = bids + len(problem.supply)
    tally["most"], tally["most_rows"] = most, most_rows
    conflicts = conflict_matrix(problem, np.arange(bids)) if most else np.empty(0, np.int64)
    return Cliques(
        conflicts.reshape(-1),
        np.empty(most * words, np.int64),
        np.empty(words, np.int64),
        np.empty(bids, np.int64),
        np.empty(bids),
        tally,
    )


@inlined
def add_violated_cliques(cliques: Cliques, lp: Tableau, domain: Domain) -> bool:
    """Grow a clique from each fractional bid that is in no new cut yet. Says if any was added."""
    tally, before = cliques.tally, cliques.tally.count
    count = _list_fractional(cliques, lp)
    for seed in range(count):
        if tally.count == tally.most or lp.shape.rows >= tally.most_rows:
            break
        covered = False
        for cut in range(before, tally.count):
            covered |= contains(cliques.sets, cut * tally.words, cliques.bids[seed])
        if covered:
            continue
        weight = _grow(cliques, lp, seed, count)
        if weight > 1.0 + LEAST_VIOLATION:
            _extend(cliques, lp, domain)
            _add_cut(cliques, lp, 1.0 - weight)
    tally.made += tally.count - before
    return tally.count > before


@inlined
def _list_fractional(cliques: Cliques, lp: Tableau) -> int:
    """List the free basic bids with an LP value above 0, the largest first."""
    count = 0
    for row in range(lp.shape.rows):
        bid, fraction = lp.basic[index(row)], lp.values[index(row)]
        if bid < lp.shape.bids and lp.lower[index(row)] < lp.upper[index(row)] and fraction > 0.0:
            place = count
            while place > 0 and cliques.fractions[index(place - 1)] < fraction:
                cliques.bids[index(place)] = cliques.bids[index(place - 1)]
                cliques.fractions[index(place)] = cliques.fractions[index(place - 1)]
                place -= 1
            cliques.bids[index(place)], cliques.fractions[index(place)] = bid, fraction
            count += 1
    lp.shape.work += lp.shape.rows + count * count // 3
    return count


@inlined
def _grow(cliques: Cliques, lp: Tableau, seed: int, count: int) -> float:
    """Build a clique of fractional bids on top of the stack, and return its LP weight."""
    words, start = cliques.tally.words, cliques.tally.count * cliques.tally.words
    for word in range(words):
        cliques.sets[index(start + word)], cliques.common[index(word)] = 0, -1
    _join(cliques, lp, cliques.bids[seed])
    weight = cliques.fractions[seed]
    for position in range(count):
        if contains(cliques.common, 0, cliques.bids[index(position)]):
            _join(cliques, lp, cliques.bids[index(position)])
            weight += cliques.fractions[index(position)]
    lp.shape.work += count + words
    return weight


@inlined
def _extend(cliques: Cliques, lp: Tableau, domain: Domain) -> None:
    """Make the clique maximal among the free bids, taking the highest reduced costs first."""
    while True:
        best, best_cost = NONE, -np.inf
        for word in range(cliques.tally.words):
            bits = cliques.common[index(word)]
            while bits:
                bid = word * WORD + lowest_bit(bits)
                column = column_of(lp, bid) if domain.states[index(bid)] == FREE else NONE
                if column == NONE or lp.moves[index(column)] < 0.0:
                    cliques.common[index(word)] ^= bits & -bits
                elif lp.costs[index(column)] > best_cost:
                    best, best_cost = bid, lp.costs[index(column)]
                bits &= bits - 1
                lp.shape.work += 3
        if best == NONE:
            return
        _join(cliques, lp, best)


@inlined
def _join(cliques: Cliques, lp: Tableau, bid: int) -> None:
    words = cliques.tally.words
    insert(cliques.sets, cliques.tally.count * words, bid)
    for word in range(words):
        cliques.common[index(word)] &= cliques.conflicts[index(bid * words + word)]
    lp.shape.work += 8 + words // 2


@inlined
def _add_cut(cliques: Cliques, lp: Tableau, slack: float) -> None:
    tally = cliques.tally
    begin_row(lp)
    for word in range(tally.words):
        bits = cliques.sets[index(tally.count * tally.words + word)]
        while bits:
            add_term(lp, word * WORD + lowest_bit(bits), 1.0)
            bits &= bits - 1
    end_row(lp, tally.first_slack + tally.count, slack)
    tally.count += 1


@inlined
def charge_cuts(cliques: Cliques, lp: Tableau, domain: Domain, charges: FloatVector) -> float:
    """Add each cut's price to the charges of its free bids, and return the sum of those prices.

    A cut with a free bid has none that is in, so it has exactly one unit left to sell.
    """
    tally, total = cliques.tally, 0.0
    for column in range(lp.shape.columns if tally.count else 0):
        cut, price = lp.nonbasic[index(column)] - tally.first_slack, -lp.costs[index(column)]
        if cut < 0 or not price > 0.0:
            continue
        wanted = False
        for word in range(tally.words):
            bits = cliques.sets[index(cut * tally.words + word)]
            while bits:
                bid = index(word * WORD + lowest_bit(bits))
                charges[bid] += price * (domain.states[bid] == FREE)
                wanted |= domain.states[bid] == FREE
                bits &= bits - 1
                lp.shape.work += 2
        total += price * wanted
        lp.shape.work += tally.words
    return total
