"""The LP of a system, on the simplex of branch and cut. Nothing that it says is trusted."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hybrid_wdp.certificates.proving import pivots
from hybrid_wdp.certificates.proving.certificate import NoCertificate
from hybrid_wdp.certificates.proving.system import System
from hybrid_wdp.formulation import NO_LIMIT, NONE
from hybrid_wdp.formulation.rows import each_row
from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask, grouped
from hybrid_wdp.search.branch_and_cut.branching import new_branching
from hybrid_wdp.search.branch_and_cut.matrix import Positions
from hybrid_wdp.search.branch_and_cut.relaxation import perturbed
from hybrid_wdp.search.branch_and_cut.simplex import dual, etas
from hybrid_wdp.search.branch_and_cut.simplex.lp import (
    Lp,
    new_lp,
    new_ordering,
    new_point,
    new_workspace,
)
from hybrid_wdp.search.branch_and_cut.solving import MARGIN, PIVOTS_PER_LINE, SPARE_PIVOTS
from hybrid_wdp.search.compiled.kernel import record

#: The work between two looks at the clock, and the most that goes into the trials at one node.
SLICE = 100_000_000
#: Every node must also be written and checked, so more trials pay here than in a solve.
RELIABLE_AFTER, PATIENCE = 8, 8


class Basis(NamedTuple):
    basic: Positions
    weights: FloatVector
    directions: FloatVector


class Relaxation:
    def __init__(self, system: System, costs: FloatVector, tolerance: float) -> None:
        self.system, self._costs = system, costs
        self._rows, self._columns = rows, columns = len(system.lower), len(system.variables)
        self._units = np.sqrt(np.maximum(system.bounds.highest, 1.0))
        self._lp = lp = new_lp(rows, columns, len(system.matrix.units) + 1)
        self._scales = _load(system, self._units, lp)
        lp.costs[:columns], lp.shape["tolerance"] = costs * self._units, tolerance
        lp.point.directions.fill(1.0)
        self._simplex = pivots.Simplex(
            lp,
            new_workspace(rows, columns),
            new_ordering(rows, columns),
            new_branching(columns, rows),
            self._units,
            new_point(rows, columns),
            record(etas.TALLY),
        )
        self._basics, self.cutoff = 0, system.limit + MARGIN

    @classmethod
    def of(cls, system: System) -> "Relaxation":
        highest, random = np.maximum(system.bounds.highest, 1), np.random.default_rng(0)
        return cls(
            system, *perturbed(system.costs.astype(float), highest, len(system.lower), random)
        )

    def moved_to(self, system: System, columns: IntVector, rows: IntVector) -> "Relaxation":
        """For a system that begins with these of our columns and rows, from our basis."""
        new = Relaxation(system, self._costs[columns], float(self._lp.shape["tolerance"]))
        new._inherit(self._simplex, np.concatenate([columns, self._columns + rows]))
        return new

    def _inherit(self, old: pivots.Simplex, members: IntVector) -> None:
        former, point, rule = old.lp.point, self._lp.point, self._simplex.rule
        places = np.full(len(former.values), NONE)
        places[members] = np.arange(len(members))
        basic = places[former.basic]
        kept = (basic != NONE).nonzero()[0][: len(members) - self._columns]
        basic = np.concatenate([basic[kept], np.arange(len(members), len(point.values))])
        self._basics = len(basic)
        point.basic[: len(basic)] = basic
        point.weights[: len(basic)] = 1.0
        point.weights[: len(kept)] = former.weights[kept]
        point.directions[: len(members)] = former.directions[members]
        rule.losses[:] = old.rule.losses[members[: self._columns]]
        rule.observations[:] = old.rule.observations[members[: self._columns]]
        for field in ("losses", "observations"):
            rule.tally[field] = old.rule.tally[field]

    def hand_back(self, parent: "Relaxation", columns: IntVector) -> None:
        """Leave the parent what has been learnt about branching on these of its columns."""
        ours, theirs = self._simplex.rule, parent._simplex.rule  # noqa: SLF001
        theirs.losses[columns], theirs.observations[columns] = ours.losses, ours.observations

    def solve(self, poll: Callable[[], object]) -> int:
        """How the pivots ended. They stop once the objective passes `cutoff`."""
        shape, lines = self._lp.shape, self._rows + self._columns
        last = int(shape["pivots"]) + PIVOTS_PER_LINE * lines + SPARE_PIVOTS
        while True:
            poll()
            ended = pivots.pivot(self._simplex, self._basics, self.cutoff, last, SLICE)
            if shape["too_large"]:
                raise NoCertificate("the auction's LP is too large for the second search")
            self._basics = self._rows
            if ended != dual.UNFINISHED or shape["pivots"] >= last:
                return ended

    @property
    def objective(self) -> float:
        return float(self._lp.shape["objective"])

    @property
    def solution(self) -> FloatVector:
        return self._lp.point.values[: self._columns] * self._units

    @property
    def duals(self) -> FloatVector:
        """A row's is above 0 at its upper limit, and below 0 at its lower."""
        return self._lp.point.reduced_costs[self._columns :] * self._scales

    @property
    def ray(self) -> FloatVector:
        """The multipliers that show why an infeasible LP is so."""
        return self._simplex.space.pivot_row[self._columns :][: self._rows] * self._scales

    @property
    def dear(self) -> Mask:
        """The columns whose reduced costs are larger than the gap."""
        gap = self.cutoff - self.objective
        return np.abs(self._lp.point.reduced_costs[: self._columns]) > gap * self._units

    @property
    def tight(self) -> Mask:
        """The rows whose slacks are not basic."""
        basic = np.zeros(self._rows + self._columns, np.bool_)
        basic[self._lp.point.basic] = True
        return ~basic[self._columns :]

    def choose(self) -> int:
        """A fractional column of the solved LP, or `NONE`."""
        return pivots.choose(self._simplex, self.cutoff, RELIABLE_AFTER, PATIENCE, SLICE)

    def learn(self, column: int, move: float, loss: float) -> None:
        pivots.learn(self._simplex.rule, column, move, loss)

    def follow(self, column: int) -> None:
        """Take over a change of this column's bounds."""
        bounds, unit = self.system.bounds, self._units.item(column)
        self._lp.lower[column] = bounds.lowest.item(column) / unit
        self._lp.upper[column] = bounds.highest.item(column) / unit

    @property
    def basis(self) -> Basis:
        point = self._lp.point
        return Basis(point.basic.copy(), point.weights.copy(), point.directions.copy())

    @basis.setter
    def basis(self, saved: Basis) -> None:
        point = self._lp.point
        point.basic[:], point.weights[:], point.directions[:] = saved


def _load(system: System, units: FloatVector, lp: Lp) -> FloatVector:
    """Write the system into the LP, and return what each row was multiplied by."""
    rows, width = len(system.lower), len(units)
    starts, columns, entries = system.matrix
    values = entries * units[columns]
    scales = 1 / np.maximum(each_row(np.maximum, np.abs(values), system.lengths), 1.0)
    values *= scales.repeat(system.lengths)
    lp.by_row.starts[: rows + 1] = starts
    lp.by_row.indices[:-1], lp.by_row.values[:-1] = columns, values
    lp.by_column.starts[: width + 1], order = grouped(columns, width)
    lp.by_column.indices[:-1] = np.arange(rows).repeat(system.lengths)[order]
    lp.by_column.values[:-1] = values[order]
    lp.lower[:width], lp.upper[:width] = system.bounds.lowest / units, system.bounds.highest / units
    # The simplex needs both limits of a row, so a missing one lies beyond its reach.
    least, most = system.reach()
    lower = np.where(system.lower > -NO_LIMIT, system.lower, np.minimum(least, system.upper) - 1)
    upper = np.where(system.upper < NO_LIMIT, system.upper, np.maximum(most, system.lower) + 1)
    lp.lower[width:], lp.upper[width:] = -scales * upper, -scales * lower
    lp.shape["rows"], lp.shape["columns"] = rows, width
    return scales
