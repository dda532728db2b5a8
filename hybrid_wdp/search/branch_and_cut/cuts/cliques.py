"""Clique cuts: sets of variables of which any two share a row that allows only one."""

import numpy as np

from hybrid_wdp.model.arrays import IntMatrix, IntVector, Mask
from hybrid_wdp.search.branch_and_cut.cuts.draft import Draft, add_term, finish
from hybrid_wdp.search.branch_and_cut.matrix import length, span
from hybrid_wdp.search.compiled.bits import WORD, insert, lowest_bit, words_for
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel

#: Cliques are grown among at most this many of the variables that the LP uses.
MOST_USED = 4000
LEAST_TOTAL = 1.02


def clique_cuts(draft: Draft, exclusive: Mask, most: int) -> int:
    """`exclusive` marks the given rows in which at most one variable is above 0, and then is 1."""
    solution = draft.solution
    used = np.flatnonzero((solution > 1e-3) & (solution < 1 - 1e-3))
    used = used[np.argsort(-solution[used], kind="stable")[:MOST_USED]]
    places = np.full(len(solution), NONE)
    places[used] = np.arange(len(used))
    rivals = np.zeros((len(used) + 1, words_for(len(used))), np.int64)
    stamps = np.zeros(len(exclusive), np.int64)
    return _grow_cliques(
        draft, exclusive, used, places, rivals, stamps, np.empty_like(places), most
    )


@kernel
def _grow_cliques(
    draft: Draft,
    exclusive: Mask,
    used: IntVector,
    places: IntVector,
    rivals: IntMatrix,
    stamps: IntVector,
    listed: IntVector,
    most: int,
) -> int:
    """From each variable that is in no cut yet, keep adding the largest that fits."""
    _find_rivals(draft, exclusive, places, rivals, listed)
    open_set, made, stamp = rivals[len(used)], 0, 0
    for first in range(len(used)):
        if places[used[first]] == NONE or made == most:
            continue
        member, size, total, word = first, 0, 0.0, 0
        for other in range(len(open_set)):
            open_set[other] = -1
        while word < len(open_set):
            listed[size], size, total = used[member], size + 1, total + draft.solution[used[member]]
            for other in range(word, len(open_set)):
                open_set[other] &= rivals[member, other]
            while word < len(open_set) and not open_set[word]:
                word += 1
            member = WORD * word + lowest_bit(open_set[word]) if word < len(open_set) else 0
        draft.tally.work += size * (10 + len(open_set))
        if total > LEAST_TOTAL:
            for place in range(size):
                add_term(draft, listed[place], 1)
                places[listed[place]] = NONE
            stamp = _extend(draft, exclusive, stamps, stamp, listed)
            draft.tally.limit = 1
            made += finish(draft)
    return made


@inlined
def _find_rivals(
    draft: Draft, exclusive: Mask, places: IntVector, rivals: IntMatrix, listed: IntVector
) -> None:
    matrix = draft.model.rows.matrix
    for row in range(len(exclusive)):
        if exclusive[row]:
            count = 0
            for entry in span(matrix, row):
                place = places[matrix.indices[entry]]
                if place != NONE:
                    for other in listed[:count]:
                        insert(rivals[place], 0, other)
                        insert(rivals[other], 0, place)
                    listed[count], count = place, count + 1
            draft.tally.work += 5 + length(matrix, row) + 2 * count * count


@inlined
def _extend(draft: Draft, exclusive: Mask, stamps: IntVector, stamp: int, listed: IntVector) -> int:
    """Add the variables that are rivals of every member, although the LP does not use them."""
    columns, matrix, count = draft.model.columns, draft.model.rows.matrix, 0
    for entry in span(columns, draft.listed[0]):
        row = columns.indices[entry]
        for place in span(matrix, row) if exclusive[row] else range(np.uint64(0)):
            other = matrix.indices[place]
            if not draft.is_listed[other] and draft.highest[other]:
                listed[count], draft.is_listed[other], count = other, True, count + 1
    for other in listed[:count]:
        draft.is_listed[other] = False
    member = 1
    while count:
        if member == draft.tally.count:
            count -= 1
            add_term(draft, listed[count], 1)
        stamp += 1
        for entry in span(columns, draft.listed[member]):
            stamps[columns.indices[entry]] = stamp * exclusive[columns.indices[entry]]
        kept = 0
        for other in listed[:count]:
            shares = False
            for entry in span(columns, other):
                shares |= stamps[columns.indices[entry]] == stamp
            listed[kept], kept = other, kept + shares
            draft.tally.work += 6 + length(columns, other)
        count, member = kept, member + 1
    return stamp
