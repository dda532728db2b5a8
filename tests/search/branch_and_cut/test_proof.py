"""Bounds and proofs of infeasibility hold whatever multipliers the simplex suggests."""

import math
from fractions import Fraction

import numpy as np
import pytest

from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.proof import prove
from hybrid_wdp.search.compiled.kernel import kernel
from hybrid_wdp.search.tactics import Tactics
from tests.integer_programs import PRICES, SHAPES, random_case


@kernel
def bound_from(tree, slacks, is_ray):
    return prove(
        tree.model, tree.domain, tree.relaxation, tree.lp, tree.proof, slacks, is_ray, UNLIMITED
    )


def in_unlimited_integers(tree, is_ray):
    """The total that the proof's own multipliers give, with no chance of an overflow."""
    model, shape, rows = tree.model, tree.lp.shape, tree.model.rows
    weight = 0 if is_ray else 2 ** int(tree.proof.tally["shift"])
    costs, total = [weight * cost for cost in model.costs.tolist()], 0
    members = tree.relaxation.members[shape["columns"] :][: shape["rows"]] - len(costs)
    for row, multiplier in zip(members.tolist(), tree.proof.multipliers.tolist(), strict=False):
        total += min(multiplier * int(rows.lower[row]), multiplier * int(rows.upper[row]))
        for entry in range(rows.matrix.starts[row], rows.matrix.starts[row + 1]):
            costs[rows.matrix.indices[entry]] -= multiplier * int(rows.matrix.values[entry])
    ends = zip(costs, tree.domain.lowest.tolist(), tree.domain.highest.tolist(), strict=True)
    return total + sum(min(cost * low, cost * high) for cost, low, high in ends), weight


@pytest.mark.slow
@pytest.mark.parametrize("prices", PRICES)
def test_a_proof_never_overflows_or_rounds(prices):
    draw, checked = np.random.default_rng(0), 0
    for case in (random_case(seed, shape, prices) for shape in SHAPES for seed in range(4)):
        found = case.search(Tactics())
        if not found.advance(1) or found.done:
            continue
        found.stage.explore(10**9)
        tree = found.stage.tree
        for power in [*range(-20, 30, 3), 300]:
            slacks = draw.normal(size=200) * 10.0**power
            for is_ray in (False, True):
                bound = bound_from(tree, slacks, is_ray)
                if tree.proof.tally["total"] == -UNLIMITED:
                    assert bound == -UNLIMITED
                    continue
                total, weight = in_unlimited_integers(tree, is_ray)
                assert tree.proof.tally["total"] == total
                by_ray = UNLIMITED if total > 0 else -UNLIMITED
                assert bound == (by_ray if is_ray else math.ceil(Fraction(total, weight)))
                checked += 1
        for nonsense in (np.nan, np.inf, -np.inf):
            for is_ray in (False, True):
                assert (
                    not tree.lp.shape["rows"]
                    or bound_from(tree, np.full(200, nonsense), is_ray) == -UNLIMITED
                )
    assert checked > 400
