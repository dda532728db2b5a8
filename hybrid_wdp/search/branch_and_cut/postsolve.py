"""How a model that has been presolved, perhaps many times, relates to the one that was given."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.presolve import Reduced


class Postsolve(NamedTuple):
    """A solution `x` of cost `c` stands for `base` with `x` added at `variables`.

    That costs `offset + unit * c`.
    """

    base: IntVector
    variables: IntVector
    offset: int = 0
    unit: int = 1

    @classmethod
    def of(cls, reduced: Reduced) -> "Postsolve":
        return cls(reduced.base, reduced.variables, reduced.offset, reduced.unit)

    def then(self, reduced: Reduced) -> "Postsolve":
        variables, unit = self.variables[reduced.variables], self.unit * reduced.unit
        return Postsolve(self.lifted(reduced.base), variables, self.cost(reduced.offset), unit)

    def lifted(self, solution: IntVector) -> IntVector:
        whole = self.base.copy()
        whole[self.variables] += solution
        return whole

    def nearest(self, whole: IntVector, highest: IntVector) -> IntVector:
        """What is left here of a solution of the given model. It may break rows."""
        return np.clip((whole - self.base)[self.variables], 0, highest)

    def cost(self, presolved_cost: int) -> int:
        return self.offset + self.unit * presolved_cost

    def own_limit(self, limit: int) -> int:
        return limit if limit == UNLIMITED else (limit - self.offset) // self.unit
