"""Lower bounds and proofs of infeasibility, in integers.

Take any multiplier y for each row. Every solution costs  y . sums + (costs - y . matrix) . x,  and
so at least what that comes to with each sum and each variable at its more favourable bound. With
the costs left out, a result above zero shows that there is no solution. The LP only suggests the
multipliers. They are rounded to binary fractions, and from there on nothing is rounded.
"""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.domain import Domain, set_bounds
from hybrid_wdp.search.branch_and_cut.matrix import add_line, upto
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED, Model
from hybrid_wdp.search.branch_and_cut.relaxation import Relaxation
from hybrid_wdp.search.branch_and_cut.simplex.lp import Lp
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record

#: Scaled numbers are kept below this power of 2. Rounding a multiplier can double it, and a few
#: such numbers are added, which still fits in 64 bits.
BITS = 59

_TALLY = layout(total=int, shift=int, is_ray=bool, largest_cost=int)


class Proof(NamedTuple):
    """Every number here is 2 to the power of `tally.shift` times what it stands for."""

    reduced_costs: IntVector
    #: For each of the LP's rows.
    multipliers: IntVector
    #: `tally.total` is the bound.
    tally: Record


def new_proof(model: Model) -> Proof:
    tally = record(_TALLY)
    tally["largest_cost"] = np.abs(model.costs).max()
    return Proof(np.zeros_like(model.costs), np.zeros_like(model.rows.lower), tally)


@inlined
def prove(
    model: Model,
    domain: Domain,
    relaxation: Relaxation,
    lp: Lp,
    proof: Proof,
    slacks: FloatVector,
    is_ray: bool,
    limit: int,
) -> int:
    """A lower bound on the costs, from the slacks' reduced costs or from a ray of them.

    `limit` is the greatest cost of interest, which is kept within range too.
    """
    proof.tally.is_ray = is_ray
    size = _magnitude(model, relaxation, lp, slacks)
    if not is_ray:
        size += proof.tally.largest_cost + (abs(limit) if limit < UNLIMITED else 0) + 1
    for _ in range(2):
        if not 0.0 < size < (np.inf if is_ray else 2.0**BITS):
            break
        shift = proof.tally.shift = min(math.floor(BITS - math.log2(size)), 900)
        weight = 0 if is_ray else 1 << shift
        needed = _add_up(model, domain, relaxation, lp, proof, slacks, weight)
        if needed < 2.0 ** (BITS + 2):
            if is_ray:
                return UNLIMITED if proof.tally.total > 0 else -UNLIMITED
            return int(-(-proof.tally.total >> shift))
        size = needed / 2.0**shift
    proof.tally.total = -UNLIMITED
    return -UNLIMITED


@inlined
def _magnitude(model: Model, relaxation: Relaxation, lp: Lp, slacks: FloatVector) -> float:
    """More than the multipliers add to the bound, or to any one reduced cost."""
    rows, size = model.rows, 0.0
    for slack in range(lp.shape.columns, lp.shape.columns + lp.shape.rows):
        row = relaxation.members[slack] - len(model.costs)
        end = rows.lower[row] if slacks[slack] < 0.0 else rows.upper[row]
        scale = relaxation.scales[slack - lp.shape.columns]
        size += abs(slacks[slack]) * scale * max(abs(end), rows.largest[row])
    return size


@inlined
def _add_up(
    model: Model,
    domain: Domain,
    relaxation: Relaxation,
    lp: Lp,
    proof: Proof,
    slacks: FloatVector,
    weight: int,
) -> float:
    """Work out the total. Returns the size of the variables' terms, which may have overflowed."""
    rows, reduced_costs, variables = model.rows, proof.reduced_costs, len(model.costs)
    for variable in upto(variables):
        reduced_costs[variable] = model.costs[variable] * weight
    total, size, scale = 0, 0.0, 2.0**proof.tally.shift
    for place in range(lp.shape.rows):
        slack = lp.shape.columns + place
        multiplier = round(-slacks[slack] * relaxation.scales[place] * scale)
        proof.multipliers[place] = multiplier
        if multiplier:
            row = relaxation.members[slack] - variables
            total += multiplier * (rows.lower[row] if multiplier > 0 else rows.upper[row])
            lp.shape.work += add_line(rows.matrix, row, -multiplier, reduced_costs)
    for variable in upto(variables):
        cost = reduced_costs[variable]
        lowest, highest = domain.lowest[variable], domain.highest[variable]
        value = lowest if cost > 0 else highest
        total += cost * value
        size += abs(float(cost) * float(value))
    proof.tally.total = total
    lp.shape.work += variables + 10 * lp.shape.rows
    return size


@inlined
def fix_by_reduced_costs(
    model: Model, domain: Domain, proof: Proof, limit: int, solution: FloatVector
) -> bool:
    """Rule out the values that would lift the bound above `limit`, which it must not be yet.

    Says whether that rules out the LP's solution.
    """
    if limit >= UNLIMITED or proof.tally.total == -UNLIMITED:
        return False
    room, ruled_out = (limit << proof.tally.shift) - proof.tally.total, False
    for variable in range(len(solution)):
        cost = proof.reduced_costs[variable]
        lowest, highest = domain.lowest[variable], domain.highest[variable]
        if abs(float(cost)) * (highest - lowest) > room:
            steps = min(room // abs(cost), highest - lowest)
            lowest, highest = (lowest, lowest + steps) if cost > 0 else (highest - steps, highest)
            set_bounds(model, domain, variable, lowest, highest)
            ruled_out |= not lowest - 1e-6 <= solution[variable] <= highest + 1e-6
    domain.tally.work += len(solution)
    return ruled_out
