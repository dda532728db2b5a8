"""A quick first award. It keeps to the caps, and leans towards any other rule that it broke."""

import heapq
import math
from functools import cache

import numpy as np

from hybrid_wdp.formulation import NO_LIMIT, Program
from hybrid_wdp.formulation.rows import each_row
from hybrid_wdp.model.arrays import grouped
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.search.control import Control
from hybrid_wdp.solving.programs.resolver import MipResolver

#: The tries at an allowed award, and how much better a needed bidder looks in each later one.
TRIES, FAVOUR = 8, 1.2
#: A solver's head start: at least, and for each entry of the rows. Most greedy awards take less.
HEAD_START_SECONDS, HEAD_START_PER_ENTRY = 0.1, 5e-6
#: With less time than this many head starts, the solver gets none.
FEWEST_HEAD_STARTS = 3
#: After this many, a greedy award costs little by comparison, and may beat the solver's.
MOST_HEAD_STARTS = 30


class GreedyPlan:
    """When to make the greedy award. Many tenders are proved in less time than it takes."""

    def __init__(self, control: Control, program: Program) -> None:
        self._control, now, left = control, control.seconds, control.seconds_left
        head_start = max(HEAD_START_SECONDS, HEAD_START_PER_ENTRY * len(program.entries))
        # It may be within a gap, and which award ends a search must not depend on the clock.
        self.at_once = bool(control.gap) or left < FEWEST_HEAD_STARTS * head_start
        self._early, self._late = (
            now + head_start,
            now + min(MOST_HEAD_STARTS * head_start, left / 2),
        )

    def is_due(self, *, has_award: bool) -> bool:
        return self._control.seconds > (self._late if has_award else self._early)


def greedy_award(resolver: MipResolver, program: Program) -> Award:
    """The judge may still refuse it."""
    directory, favours = Directory(resolver.table), dict[str, float]()
    filling = _Filling(program)
    for _ in range(TRIES):
        award = _fill(resolver, program, filling, [favours.get(n, 1) for n in directory.payers])
        before = dict(favours)
        for reading in resolver.judge.tightest(award).values():
            if reading and reading.room < 0 and (reading.bidder or reading.rule.bidders):
                lacking = reading.at_least is not None and reading.amount < reading.at_least
                named = [reading.bidder] if reading.bidder else reading.rule.bidders
                for name in directory.bidders(named):
                    favours[name] = favours.get(name, 1) * (FAVOUR if lacking else 1 / FAVOUR)
        if favours == before or resolver.overdue:
            break
    return award


def _fill(
    resolver: MipResolver, program: Program, filling: "_Filling", favours: list[float]
) -> Award:
    """Take the bids by their cost for each unit that is still needed, and then those that gain."""
    table = resolver.table
    filling.empty()
    wanted = np.where(table.needed, table.supply, 0)
    needed, lacking = wanted.tolist(), sum(wanted.tolist())
    starts, goods, units = table.starts.tolist(), table.goods.tolist(), table.units.tolist()
    gains, highest = program.objective.gains.tolist(), program.highest.tolist()
    anything_gains = max(gains[: program.bids + len(program.divisible)], default=0) > 0
    # The units of each bid that were still needed when it was last ranked.
    uses = each_row(
        np.add, np.minimum(table.units, wanted[table.goods]), np.diff(table.starts)
    ).tolist()

    def rank(bid: int) -> tuple[int, float]:
        useful, gain = uses[bid], gains[bid]
        least, extra = program.divisible.get(bid, (0, None))
        if extra is not None:
            gain += gains[extra] * (max(0, useful - least) if useful else highest[extra])
        cost = -gain * favours[bid] if gain > 0 else -gain / favours[bid]
        if useful:
            return 0, cost / useful
        return 1, cost / math.sqrt(1 + sum(units[starts[bid] : starts[bid + 1]]))

    waiting, award = [], dict[int, int | None]()
    for bid in np.flatnonzero(program.highest[: program.bids]).tolist():
        if resolver.overdue:
            return award
        waiting.append((rank(bid), bid))
    heapq.heapify(waiting)
    while waiting and waiting[0][0] < (1, 0) and not resolver.overdue:
        if not (lacking or anything_gains):
            break
        earlier, bid = heapq.heappop(waiting)
        span, used = range(starts[bid], starts[bid + 1]), uses[bid]
        uses[bid] = sum([min(units[k], needed[goods[k]]) for k in span])
        if uses[bid] < used and not (table.terms.surplus or bid in program.divisible):
            continue  # Some good has no room for it any more.
        if (now := rank(bid)) > earlier:
            if now < (1, 0):
                heapq.heappush(waiting, (now, bid))
        elif filling.add(bid, 1):
            award[bid] = None
            if bid in program.divisible:
                least, extra = program.divisible[bid]
                short = needed[goods[starts[bid]]] - least
                more = 0 if extra is None else highest[extra] if gains[extra] > 0 else short
                award[bid] = least + (0 if extra is None else filling.add_most(extra, more))
            for k in span:
                bought = min(needed[goods[k]], award[bid] or units[k])
                needed[goods[k]] -= bought
                lacking -= bought
    return award


class _Filling:
    """Raises variables as far as the rows' upper limits allow.

    A row in which a bid needs a flag is relieved by raising that flag, if the flag fits in turn.
    """

    def __init__(self, program: Program) -> None:
        rows = np.repeat(np.arange(len(program.upper)), np.diff(program.starts))
        capped = program.upper[rows] < NO_LIMIT
        rows, columns, entries = rows[capped], program.columns[capped], program.entries[capped]
        self._program = program
        flags = (entries < 0) & (columns >= program.bids)
        reliefs = zip(columns[flags].tolist(), (-entries[flags]).tolist(), strict=True)
        self._relief = dict(zip(rows[flags].tolist(), reliefs, strict=True))
        starts, order = grouped(columns, len(program.highest))

        def column(variable: int) -> list[tuple[int, int]]:
            places = order[starts[variable] : starts[variable + 1]]
            return list(zip(rows[places].tolist(), entries[places].tolist(), strict=True))

        self._column = cache(column)

    def empty(self) -> None:
        """Start with every variable at 0."""
        self._room: list[int] = self._program.upper.tolist()
        self._headroom: list[int] = self._program.highest.tolist()

    def add(self, variable: int, amount: int) -> bool:
        """Raise the variable by this much, if that fits."""
        raised: dict[int, int] = {}
        if fits := self._raise(variable, amount, raised):
            return fits
        for raised_variable, step in raised.items():
            self._shift(raised_variable, -step)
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
