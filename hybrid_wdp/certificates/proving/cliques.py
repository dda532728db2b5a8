"""Clique cuts, each derived by rounding, one member at a time, from rows that allow only one."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce
from operator import or_

import numpy as np

from hybrid_wdp.certificates.proving.derivations import Derivations
from hybrid_wdp.certificates.proving.system import GOAL, System
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.formulation.rows import each_row
from hybrid_wdp.model.arrays import FloatVector, IntVector, starts_of
from hybrid_wdp.model.problem import ByRow

#: A clique's derivation grows with the square of its size.
MOST_MEMBERS = 2000
#: A clique is a cut if the LP gives its members more than this together.
LEAST_TOTAL = 1.05
#: Beyond this many rows times columns, none are looked for.
MOST_CELLS = 50_000_000


class Cliques:
    """Sets of variables are the bits of an integer. Those that the LP likes best come first."""

    def __init__(self, system: System, solution: FloatVector, log: Derivations) -> None:
        self._system, self._log = system, log
        self._lower_steps = system.bounds.lower_steps.copy()
        _, columns, entries = system.matrix
        odd = (entries != 1) | (system.bounds.lowest[columns] != 0)
        exclusive = (system.upper == 1) & ~each_row(np.logical_or, odd, system.lengths)
        exclusive[system.given if len(exclusive) * len(solution) <= MOST_CELLS else 0 :] = False
        self._rows = exclusive.nonzero()[0]
        self._order = np.argsort(-solution, kind="stable")
        self._levels: list[float] = solution[self._order].tolist()
        self._cells = np.zeros((len(self._rows), len(solution)), np.bool_)
        places = np.arange(len(self._rows)).repeat(system.lengths[exclusive])
        self._cells[places, self._order.argsort()[columns[exclusive.repeat(system.lengths)]]] = True
        packed = np.packbits(self._cells, axis=1, bitorder="little")
        self._sets = [int.from_bytes(row.tobytes(), "little") for row in packed]
        self._found = list(self._violated()) if self._sets else []

    def tightened(self) -> System | None:
        """The system with the cuts as further rows, if there are any."""
        if not self._found:
            return None
        system, count = self._system, len(self._found)
        members = self._order[np.concatenate(self._found)]
        lengths = np.concatenate([system.lengths, list(map(len, self._found))])
        columns = np.concatenate([system.matrix.bids, members])
        entries = np.concatenate([system.matrix.units, np.ones_like(members)])
        return replace(
            system,
            matrix=ByRow(starts_of(lengths), columns, entries),
            lower=np.concatenate([system.lower, np.full(count, -NO_LIMIT)]),
            upper=np.concatenate([system.upper, np.full(count, 1)]),
            derive=self._derive,
        )

    def _rows_of(self, member: int) -> list[int]:
        rows: list[int] = self._cells[:, member].nonzero()[0].tolist()
        return rows

    def _rivals_of(self, member: int) -> int:
        return reduce(or_, map(self._sets.__getitem__, self._rows_of(member)), 0) & ~(1 << member)

    def _violated(self) -> Iterator[list[int]]:
        """From each variable that is in no cut yet, keep adding the largest that fits."""
        covered, rivals = set[int](), cache(self._rivals_of)
        for first, level in enumerate(self._levels):
            if level < 1e-3:
                return
            if first in covered:
                continue
            members, total, fitting = [first], level, rivals(first)
            while fitting and len(members) < MOST_MEMBERS:
                member = (fitting & -fitting).bit_length() - 1
                if total <= LEAST_TOTAL and self._levels[member] < 1e-3:
                    break
                members.append(member)
                total, fitting = total + self._levels[member], fitting & rivals(member)
            if total > LEAST_TOTAL:
                covered.update(members)
                yield members

    def _derive(self, _: System, side: int) -> int:
        if side == GOAL or side // 2 < len(self._system.lower):
            return self._system.step(side)
        members = self._found[side // 2 - len(self._system.lower)]
        clique = sum(1 << member for member in members)
        within = [row_set & clique for row_set in self._sets]
        narrowed = cache(lambda row: self._narrowed(row, within[row]))
        row = max(range(len(within)), key=lambda row: within[row].bit_count())
        step, done = narrowed(row), within[row]
        for member in members:
            if not done >> member & 1:
                rows = _covering(done, self._rows_of(member), within)
                sums = {narrowed(row): within[row] for row in rows}
                step, done = self._extended(step, done, member, sums), done | 1 << member
        return step

    def _narrowed(self, row: int, members: int) -> int:
        """A row with only these of its members."""
        others = self._lower_steps[self._columns(self._sets[row] & ~members)].tolist()
        step = self._system.step(2 * self._rows.item(row))
        return self._log.add_up(self._claim(members), {step: 1} | dict.fromkeys(others, -1))

    def _extended(self, step: int, done: int, member: int, sums: dict[int, int]) -> int:
        """`sums` are t steps that each hold the new member, and together hold all that are done.

        With t - 1 times the clique so far, they keep t times the larger clique below 2 t.
        """
        times, share = len(sums), Fraction(1, len(sums))
        multipliers: dict[int, int | Fraction] = dict.fromkeys(sums, share)
        multipliers |= {step: 1 - share} if times > 1 else {}
        excess, uncovered = Counter[int](), done
        for members in sums.values():
            excess.update(_bits(members & ~uncovered & ~(1 << member)))
            uncovered &= ~members
        for other, count in excess.items():
            multipliers[self._lower_steps.item(self._order[other])] = -count * share
        return self._log.round(self._claim(done | 1 << member), multipliers)

    def _columns(self, members: int) -> IntVector:
        return self._order[list(_bits(members))]

    def _claim(self, members: int) -> bytes:
        return self._system.claim(dict.fromkeys(self._columns(members).tolist(), 1), 1)


def _covering(members: int, rows: list[int], sets: list[int]) -> Iterator[int]:
    """A few of these rows that hold all the members together."""
    while members:
        sizes = [(sets[row] & members).bit_count() for row in rows]
        row = rows[sizes.index(max(sizes))]
        members &= ~sets[row]
        yield row


def _bits(members: int) -> Iterator[int]:
    while members:
        lowest = members & -members
        members ^= lowest
        yield lowest.bit_length() - 1
