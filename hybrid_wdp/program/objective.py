"""The exact values of the variables, as integers to maximise."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.money import EXACT, LARGEST_TOTAL
from hybrid_wdp.program.program import Objective
from hybrid_wdp.program.sums import as_integers


def objective_of(
    values: Sequence[Decimal], highest: Sequence[int], offset: Decimal, *, buying: bool
) -> Objective:
    """The smallest integers in proportion, or else the finest rounding that stays within 2^53."""

    def size(gains: list[int]) -> int:
        return sum(abs(gain) * most for gain, most in zip(gains, highest, strict=True))

    def objective(gains: list[int], step: Decimal, *, rounded: bool) -> Objective:
        signed = step.copy_negate() if buying else step
        return Objective(np.array(gains, np.int64), signed, offset, step if rounded else None)

    exact, scale = as_integers(values)
    exact = [-gain for gain in exact] if buying else exact
    divisor, total = math.gcd(*exact) or 1, size(exact)
    if total <= LARGEST_TOTAL * divisor:
        step = EXACT.divide(divisor, scale)
        return objective([gain // divisor for gain in exact], step, rounded=False)
    coarser = 10
    while coarser <= scale:
        if total <= LARGEST_TOTAL * coarser:
            gains = [-(-gain // coarser) for gain in exact]
            if size(gains) <= LARGEST_TOTAL:
                return objective(gains, EXACT.divide(coarser, scale), rounded=True)
        coarser *= 10
    raise InputError(
        f"the prices and other amounts add up to {total // scale}, and whole units are exact only "
        f"up to {LARGEST_TOTAL}; state them in a larger unit"
    )
