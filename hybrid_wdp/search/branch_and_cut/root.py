"""What the LP of the root has shown. Each better solution lets it rule out more."""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED, Model
from hybrid_wdp.search.branch_and_cut.state import Tree


class Root:
    def __init__(self, tree: Tree) -> None:
        """The tree must just have solved the LP of its only open node."""
        relaxation, proof, shape = tree.relaxation, tree.proof, tree.lp.shape
        self.statuses, self.weights = relaxation.statuses.copy(), relaxation.weights.copy()
        self.solution = relaxation.solution.copy()
        self.objective = float(tree.cursor["objective"])
        self._total, self._shift = int(proof.tally["total"]), int(proof.tally["shift"])
        # A bound needs a proof that ran to its end, and that was not one of infeasibility.
        self._is_bound = self._total != -UNLIMITED and not proof.tally["is_ray"]
        self.reduced_costs = proof.reduced_costs * self._is_bound
        self._ends = np.where(self.reduced_costs > 0, tree.domain.lowest, tree.domain.highest)
        first, rows, given = (
            int(shape["columns"]),
            int(shape["rows"]),
            tree.model.rows.tally["given"],
        )
        self._multipliers = np.zeros_like(tree.model.rows.lower)
        in_lp = relaxation.members[first : first + rows] - len(self.solution)
        self._multipliers[in_lp] = proof.multipliers[:rows] * self._is_bound
        self._multipliers = self._multipliers[:given]

    @property
    def prices(self) -> FloatVector:
        """The dual prices of the given rows."""
        return self._multipliers.astype(np.float64) * 0.5**self._shift

    def narrow(self, lowest: IntVector, highest: IntVector, limit: int) -> None:
        """Rule out, in place, the values that no solution within the limit has."""
        if (room := self._room(limit)) is not None:
            costs = self.reduced_costs
            reach = room // np.maximum(np.abs(costs), 1)
            np.minimum(highest, self._ends + reach, out=highest, where=costs > 0)
            np.maximum(lowest, self._ends - reach, out=lowest, where=costs < 0)

    def with_narrower_rows(self, model: Model, limit: int) -> Model:
        """A row's sum cannot move far from a limit that has a price."""
        if (room := self._room(limit)) is None:
            return model
        rows, prices = model.rows, self._multipliers
        lower, upper, given = rows.lower.copy(), rows.upper.copy(), slice(len(prices))
        reach = room // np.maximum(np.abs(prices), 1)
        np.minimum(upper[given], rows.lower[given] + reach, out=upper[given], where=prices > 0)
        np.maximum(lower[given], rows.upper[given] - reach, out=lower[given], where=prices < 0)
        return model._replace(rows=rows._replace(lower=lower, upper=upper))

    def _room(self, limit: int) -> int | None:
        if not self._is_bound or limit == UNLIMITED:
            return None
        room = (limit << self._shift) - self._total
        return max(room, 0) if room < UNLIMITED else None
