"""A quick first award. It keeps to the caps, and leans towards any other rule that it broke."""

import heapq
import math
from functools import cache

import numpy as np

from hybrid_wdp.awarding.questions import Questions
from hybrid_wdp.model.arrays import starts_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.program import NO_LIMIT, Program

#: The tries at an allowed award, and how much better a needed bidder looks in each later one.
TRIES, FAVOUR = 8, 1.2


def greedy_award(questions: Questions, program: Program) -> Award:
    """The judge may still refuse it."""
    directory, favours = Directory(questions.table), dict[str, float]()
    for _ in range(TRIES):
        award = _fill(questions, program, [favours.get(name, 1) for name in directory.payers])
        before = dict(favours)
        for reading in questions.judge.tightest(award).values():
            if reading and reading.room < 0 and (reading.bidder or reading.rule.bidders):
                lacking = reading.at_least is not None and reading.amount < reading.at_least
                named = [reading.bidder] if reading.bidder else reading.rule.bidders
                for name in directory.bidders(named):
                    favours[name] = favours.get(name, 1) * (FAVOUR if lacking else 1 / FAVOUR)
        if favours == before or questions.overdue:
            break
    return award


def _fill(questions: Questions, program: Program, favours: list[float]) -> Award:
    """Take the bids by their cost for each unit that is still needed, and then those that gain."""
    table, filling = questions.table, _Filling(program)
    needed = np.where(table.needed, table.supply, 0).tolist()
    starts, goods, units = table.starts.tolist(), table.goods.tolist(), table.units.tolist()
    gains, highest = program.objective.gains.tolist(), program.highest.tolist()

    def rank(bid: int) -> tuple[int, float]:
        span, gain = range(starts[bid], starts[bid + 1]), gains[bid]
        useful = sum([min(units[k], needed[goods[k]]) for k in span])
        least, extra = program.divisible.get(bid, (0, None))
        if extra is not None:
            gain += gains[extra] * (max(0, useful - least) if useful else highest[extra])
        cost = -gain * favours[bid] if gain > 0 else -gain / favours[bid]
        if useful:
            return 0, cost / useful
        return 1, cost / math.sqrt(1 + sum([units[k] for k in span]))

    waiting, award = [], dict[int, int | None]()
    for bid in np.flatnonzero(program.highest[: program.bids]).tolist():
        if questions.overdue:
            return award
        waiting.append((rank(bid), bid))
    heapq.heapify(waiting)
    while waiting and waiting[0][0] < (1, 0) and not questions.overdue:
        earlier, bid = heapq.heappop(waiting)
        if (now := rank(bid)) > earlier:
            if now < (1, 0):
                heapq.heappush(waiting, (now, bid))
        elif filling.add(bid, 1):
            award[bid] = None
            if bid in program.divisible:
                least, extra = program.divisible[bid]
                lacking = needed[goods[starts[bid]]] - least
                wanted = 0 if extra is None else highest[extra] if gains[extra] > 0 else lacking
                award[bid] = least + (0 if extra is None else filling.add_most(extra, wanted))
            for k in range(starts[bid], starts[bid + 1]):
                needed[goods[k]] = max(0, needed[goods[k]] - (award[bid] or units[k]))
    return award


class _Filling:
    """Raises variables as far as the rows' upper limits allow.

    A row in which a bid needs a flag is relieved by raising that flag, if the flag fits in turn.
    """

    def __init__(self, program: Program) -> None:
        rows = np.repeat(np.arange(len(program.upper)), np.diff(program.starts))
        capped = program.upper[rows] < NO_LIMIT
        rows, columns, entries = rows[capped], program.columns[capped], program.entries[capped]
        self._room: list[int] = program.upper.tolist()
        self._headroom: list[int] = program.highest.tolist()
        flags = (entries < 0) & (columns >= program.bids)
        reliefs = zip(columns[flags].tolist(), (-entries[flags]).tolist(), strict=True)
        self._relief = dict(zip(rows[flags].tolist(), reliefs, strict=True))
        order = np.argsort(columns, kind="stable")
        starts = starts_of(np.bincount(columns, minlength=len(program.highest)))

        def column(variable: int) -> list[tuple[int, int]]:
            own = order[starts[variable] : starts[variable + 1]]
            return list(zip(rows[own].tolist(), entries[own].tolist(), strict=True))

        self._column = cache(column)

    def add(self, variable: int, amount: int) -> bool:
        """Raise the variable by this much, if that fits."""
        raised: dict[int, int] = {}
        if fits := self._raise(variable, amount, raised):
            return fits
        for own, step in raised.items():
            self._shift(own, -step)
        return False

    def add_most(self, variable: int, wanted: int) -> int:
        """Raise the variable by as much of `wanted` as fits, and say by how much."""
        added, step = 0, wanted
        while step > 0:
            if self.add(variable, step):
                added += step
            else:
                step //= 2
            step = min(step, wanted - added)
        return added

    def _raise(self, variable: int, amount: int, raised: dict[int, int]) -> bool:
        if amount > self._headroom[variable] or variable in raised:
            return False
        raised[variable] = amount
        self._shift(variable, amount)
        for row, entry in self._column(variable):
            if entry > 0 > self._room[row]:
                flag, size = self._relief.get(row, (variable, 1))
                if not self._raise(flag, -(self._room[row] // size), raised):
                    return False
        return True

    def _shift(self, variable: int, amount: int) -> None:
        self._headroom[variable] -= amount
        for row, entry in self._column(variable):
            self._room[row] -= entry * amount
