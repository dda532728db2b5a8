"""Lifted cover cuts for knapsack rows.

A cover is a set of items that cannot all be packed. The other items are then lifted into its cut
one by one, each with its best coefficient, in the order of Gu, Nemhauser and Savelsbergh, "Lifted
Cover Inequalities for 0-1 Integer Programs: Computation".
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut.cuts.draft import Draft, add_term, finish
from hybrid_wdp.search.branch_and_cut.matrix import length, span
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, kernel, layout, record

#: The most that the left side of a cut may come to while it is lifted.
MOST_PROFIT = 512
#: With more items in the LP's solution than this, a row is passed over.
MOST_USED = 200
NEAR, TIE_BREAK = 1e-6, 1e-12

#: An item is a variable, or one less the variable where `sign` is -1.
_ITEM = layout(variable=int, sign=int, weight=int, value=float, key=float, coefficient=int)
_TALLY = layout(items=int, used=int, capacity=int, room=int, limit=int, profits=int)


class Knapsack(NamedTuple):
    items: Record
    #: The items that the LP uses, in order, and then the others.
    order: IntVector
    #: For each profit below `tally.profits`, the least weight of lifted items that earns it.
    weights: IntVector
    tally: Record


def new_knapsack(variables: int) -> Knapsack:
    table = np.empty(MOST_PROFIT + 1, np.int64)
    return Knapsack(
        np.empty(variables, _ITEM), np.empty(variables, np.int64), table, record(_TALLY)
    )


@kernel
def cover_cuts(draft: Draft, sack: Knapsack, rows: IntVector) -> int:
    made = 0
    for row in rows:
        for sign in (1, -1):
            if not _list_items(draft, sack, row, sign):
                continue
            flag = _take_out_flag(sack)
            for by_weight in (False, True):
                if _sort(sack, flag, by_weight) and _find_cover(sack) and _lift(draft, sack, flag):
                    made += _write(draft, sack, flag)
                    break
    return made


@inlined
def _list_items(draft: Draft, sack: Knapsack, row: int, sign: int) -> bool:
    """Take one limit of a row as a capacity, and say whether the LP comes near enough to it."""
    rows, count, load, heaviest, total = draft.model.rows, 0, 0.0, 0, 0
    capacity = rows.upper[row] if sign > 0 else -rows.lower[row]
    for entry in span(rows.matrix, row):
        variable, weight = rows.matrix.indices[entry], sign * rows.matrix.values[entry]
        lowest, highest = draft.lowest[variable], draft.highest[variable]
        capacity -= weight * (lowest if weight > 0 else highest)
        if highest - lowest == 1:
            item, value = sack.items[count], draft.solution[variable] - lowest
            item.variable, item.sign, item.weight = variable, 1 if weight > 0 else -1, abs(weight)
            item.value = value if weight > 0 else 1 - value
            load, total, count = load + item.weight * item.value, total + item.weight, count + 1
            heaviest = max(heaviest, item.weight if NEAR < value < 1 - NEAR else 0)
    sack.tally.items, sack.tally.capacity = count, capacity
    draft.tally.work += 20 + 6 * length(rows.matrix, row)
    return bool(heaviest > 0 and total > capacity >= 0 and load + heaviest > capacity)


@inlined
def _take_out_flag(sack: Knapsack) -> int:
    """Find an item that fills the knapsack by itself, such as a bidder's not winning at all.

    It is lifted last, with the cut's whole limit. The others are measured against what it leaves.
    """
    items, flag = sack.items, NONE
    for place in range(sack.tally.items):
        full = items[place].weight >= sack.tally.capacity and items[place].value < 1 - 1e-3
        if full and (flag == NONE or items[place].value > items[flag].value):
            flag = place
    for place in range(sack.tally.items if flag != NONE else 0):
        if place != flag:
            items[place].value = min(items[place].value / (1 - items[flag].value), 1.0)
    return flag


@inlined
def _sort(sack: Knapsack, flag: int, by_weight: bool) -> bool:
    """Order the used items by how far they are below 1, or by that for each unit of weight."""
    items, order, used, last = sack.items, sack.order, 0, sack.tally.items - (flag != NONE)
    for place in range(sack.tally.items):
        item = items[place]
        item.coefficient = NONE
        if place == flag:
            continue
        if item.value < NEAR:
            last -= 1
            order[last] = place
            continue
        if used == MOST_USED:
            return False
        lack = 0.0 if item.value > 1 - NEAR else 1 - item.value
        item.key = (lack + TIE_BREAK) / item.weight if by_weight else lack - TIE_BREAK / item.weight
        position = used
        while position and items[order[position - 1]].key > item.key:
            order[position], position = order[position - 1], position - 1
        order[position], used = place, used + 1
    sack.tally.used = used
    return True


@inlined
def _find_cover(sack: Knapsack) -> bool:
    """With the items at 1 taken as packed, give the items of a minimal cover the coefficient 1."""
    tally, load = sack.tally, 0
    tally.room, tally.limit, tally.profits, sack.weights[0] = tally.capacity, -1, 1, 0
    for place in range(tally.used):
        item = sack.items[sack.order[place]]
        tally.room -= item.weight if item.value > 1 - NEAR else 0
    for place in range(tally.used):
        item = sack.items[sack.order[place]]
        if item.value <= 1 - NEAR and load <= tally.room:
            item.coefficient, load = 1, load + item.weight
    if tally.room < 0 or load <= tally.room:
        return False
    for place in range(tally.used - 1, -1, -1):
        item = sack.items[sack.order[place]]
        if item.coefficient == 1 and load - item.weight > tally.room:
            item.coefficient, load = NONE, load - item.weight
        elif item.coefficient == 1:
            tally.limit += 1
            _enter(sack, item)
    return True


@inlined
def _lift(draft: Draft, sack: Knapsack, flag: int) -> bool:
    """Lift the fractional items that fit, those at 1, and the rest; unless it cuts nothing off."""
    tally, reached = sack.tally, 0.0
    for stage in range(4):
        if stage == 3 and reached < tally.limit + 0.01:
            return False
        first, end = (0, tally.used) if stage < 3 else (tally.used, tally.items - (flag != NONE))
        for place in range(first, end):
            item = sack.items[sack.order[place]]
            packed = item.value > 1 - NEAR
            due = packed if stage == 1 else stage > 1 or (not packed and item.weight <= tally.room)
            if due and item.coefficient == NONE:
                if packed:
                    tally.room += item.weight
                    item.coefficient = max(_best_profit(sack, tally.room) - tally.limit, 0)
                    tally.limit += item.coefficient
                else:
                    item.coefficient = tally.limit - _best_profit(sack, tally.room - item.weight)
                if tally.profits + item.coefficient > MOST_PROFIT:
                    return False
                _enter(sack, item)
                draft.tally.work += 10 + 2 * tally.profits
            reached += item.coefficient * item.value if stage == 2 else 0.0
    return True


@inlined
def _best_profit(sack: Knapsack, room: int) -> int:
    profit = sack.tally.profits - 1
    while profit > 0 and sack.weights[profit] > room:
        profit -= 1
    return int(profit)


@inlined
def _enter(sack: Knapsack, item: Record) -> None:
    weights, old = sack.weights, sack.tally.profits
    for profit in range(old + item.coefficient - 1 if item.coefficient else 0, 0, -1):
        weight = weights[max(profit - item.coefficient, 0)] + item.weight
        weights[profit] = min(weights[profit], weight) if profit < old else weight
    sack.tally.profits += item.coefficient
    sack.tally.profits = _best_profit(sack, sack.tally.capacity) + 1


@inlined
def _write(draft: Draft, sack: Knapsack, flag: int) -> bool:
    draft.tally.limit = sack.tally.limit
    for place in range(sack.tally.items):
        item = sack.items[place]
        coefficient = item.sign * (sack.tally.limit if place == flag else item.coefficient)
        if coefficient:
            add_term(draft, item.variable, coefficient)
            end = (draft.lowest if item.sign > 0 else draft.highest)[item.variable]
            draft.tally.limit += coefficient * end
    return finish(draft)
