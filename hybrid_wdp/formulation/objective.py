"""The exact values of the variables, as integers to maximise."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from hybrid_wdp.formulation.program import Objective
from hybrid_wdp.formulation.sums import Integers, largest, vector_of, widened
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.money import EXACT, LARGEST_TOTAL, as_integers


def objective_of(
    values: Sequence[Decimal], highest: Integers, offset: Decimal, *, buying: bool
) -> Objective:
    """The smallest integers in proportion, or else the finest rounding that stays within 2^53."""

    whole, decimals = as_integers(values)
    exact, scale = vector_of(whole), 10**decimals
    exact = widened(exact, largest(exact) * (1 + largest(highest) * len(exact)))
    exact = -exact if buying else exact

    def size(gains: Integers) -> int:
        return int(abs(gains) @ highest)

    def objective(gains: Integers, step: Decimal, *, rounded: bool) -> Objective:
        signed = step.copy_negate() if buying else step
        return Objective(gains.astype(np.int64), signed, offset, step if rounded else None)

    divisor, total = math.gcd(*whole) or 1, size(exact)
    if total <= LARGEST_TOTAL * divisor:
        step = EXACT.divide(divisor, scale)
        return objective(exact // divisor, step, rounded=False)
    coarser = 10
    while coarser <= scale:
        if total <= LARGEST_TOTAL * coarser:
            gains = -(-widened(exact, coarser) // coarser)
            if size(gains) <= LARGEST_TOTAL:
                return objective(gains, EXACT.divide(coarser, scale), rounded=True)
        coarser *= 10
    raise InputError(
        f"the prices and other amounts add up to {total // scale}, and whole units are exact only "
        f"up to {LARGEST_TOTAL}; state them in a larger unit"
    )
