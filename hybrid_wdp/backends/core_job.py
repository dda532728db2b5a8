"""The part of a model in which a better solution could lie, as a job for an outside solver."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import IntVector, Mask, starts_of
from hybrid_wdp.search.control import Control


class Core(NamedTuple):
    """What our own search knows about a model."""

    #: Every solution that gains more than `to_beat` lies within these limits.
    lowest: IntVector
    highest: IntVector
    #: `-NO_LIMIT` while any solution would do.
    to_beat: int
    #: No solution gains more than this.
    bound: int


class CoreJob:
    """The solver sees only the variables that the core leaves free.

    Its findings are kept here in terms of the whole model, so it may run on a thread of its own.
    """

    gap = 0.0
    is_program = True

    def __init__(
        self, whole: IntegerModel, core: Core, control: Control, must_stop: Callable[[], bool]
    ) -> None:
        self.control, self.counters = control, Counter[str]()
        self._core, self._must_stop = core, must_stop
        self._free = core.lowest < core.highest
        self._fixed = np.where(self._free, 0, core.lowest)
        self._offset = int(whole.gains @ self._fixed)
        self.model = _narrowed(whole, core, self._free, self._fixed)
        #: The least that the free variables must gain.
        self.least_gain = core.to_beat + 1 - self._offset if core.to_beat > -NO_LIMIT else None
        #: The solver's best solution, which the caller must check.
        self.solution: IntVector | None = None
        #: The solver's claim: no solution of the whole model gains more than this.
        self.bound = core.bound
        self._gain = -NO_LIMIT
        if _is_void(self.model, core):
            self.claim_infeasible()

    @property
    def gap_left(self) -> int:
        return self.bound - max(self._gain, self._core.to_beat)

    @property
    def settled(self) -> bool:
        return self.gap_left <= 0

    def take(self, solution: IntVector) -> bool:
        if (gain := int(self.model.gains @ solution) + self._offset) > self._gain:
            self.solution, self._gain = self._fixed.copy(), gain
            self.solution[self._free] = solution
        return True

    def claim(self, bound: int) -> None:
        self.bound = min(self.bound, max(bound + self._offset, self._core.to_beat))

    def claim_infeasible(self) -> None:
        self.bound = min(self.bound, self._core.to_beat)

    def limit_reached(self) -> bool:
        return self._must_stop() or self.settled


def _narrowed(whole: IntegerModel, core: Core, free: Mask, fixed: IntVector) -> IntegerModel:
    """Each row's limits are moved by what the fixed variables put into it."""
    rows = np.repeat(np.arange(len(whole.lower)), np.diff(whole.starts))
    held = np.zeros_like(whole.lower)
    np.add.at(held, rows, whole.entries * fixed[whole.columns])
    kept = free[whole.columns]
    return IntegerModel(
        whole.gains[free],
        core.lowest[free],
        core.highest[free],
        starts_of(np.bincount(rows[kept], minlength=len(held))),
        (np.cumsum(free) - 1)[whole.columns[kept]],
        whole.entries[kept],
        np.where(whole.lower > -NO_LIMIT, whole.lower - held, -NO_LIMIT),
        np.where(whole.upper < NO_LIMIT, whole.upper - held, NO_LIMIT),
    )


def _is_void(model: IntegerModel, core: Core) -> bool:
    """Whether limits cross, or the fixed variables break a row that no solver will see."""
    broken = (np.diff(model.starts) == 0) & ((model.lower > 0) | (model.upper < 0))
    return bool(broken.any() or (core.lowest > core.highest).any())
