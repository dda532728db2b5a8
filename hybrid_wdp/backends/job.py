"""What an outside solver is given: integer rows, and somewhere to report to."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.control import Control


class Constraint(NamedTuple):
    columns: list[int]
    entries: list[int]
    lower: int | None
    upper: int | None


class IntegerModel(NamedTuple):
    """Maximise `gains @ x` in whole numbers. The other fields are those of a `Program`."""

    gains: IntVector
    lowest: IntVector
    highest: IntVector
    starts: IntVector
    columns: IntVector
    entries: IntVector
    lower: IntVector
    upper: IntVector

    @property
    def limiting(self) -> IntVector:
        """The rows that have entries and a limit."""
        limited = (self.lower > -NO_LIMIT) | (self.upper < NO_LIMIT)
        return np.flatnonzero(limited & (np.diff(self.starts) > 0))

    def rows(self) -> Iterator[Constraint]:
        for row in self.limiting.tolist():
            span = slice(self.starts.item(row), self.starts.item(row + 1))
            lower, upper = self.lower.item(row), self.upper.item(row)
            yield Constraint(
                self.columns[span].tolist(),
                self.entries[span].tolist(),
                lower if lower > -NO_LIMIT else None,
                upper if upper < NO_LIMIT else None,
            )


class Job(Protocol):
    """A packing problem or a program. A solver builds the same kind of model for both."""

    control: Control
    counters: Counter[str]
    model: IntegerModel
    #: The solver may stop at this gap, relative to the gains.
    gap: float
    #: Other settings suit a program than suit a packing problem.
    is_program: bool

    def take(self, solution: IntVector) -> bool:
        """Take the solver's solution, and say whether it was sound as it stood."""

    def claim(self, bound: int) -> None:
        """Take the solver's upper bound on the gains."""

    def claim_infeasible(self) -> None:
        """Take the solver's word that there is no solution."""

    def limit_reached(self) -> bool:
        """Report progress, and say whether the solver must stop."""
