"""A cut must keep every solution, and not only the optimum."""

from collections import Counter

import numpy as np
import pytest

from hybrid_wdp.search.branch_and_cut.cuts.draft import new_draft
from hybrid_wdp.search.branch_and_cut.cuts.gomory import find_sums
from hybrid_wdp.search.branch_and_cut.cuts.rounding import new_combination, round_combination
from hybrid_wdp.search.branch_and_cut.state import RELAXED, SOLVE
from hybrid_wdp.search.tactics import Tactics
from tests.integer_programs import SHAPES, points_within, random_case

pytestmark = pytest.mark.slow


def stages(shape, count, prices="small"):
    for seed in range(count):
        found = random_case(seed, shape, prices).search(Tactics())
        found.advance(1)
        if not found.done:
            yield found.stage


def broken_cuts(stage):
    """How many cuts there are, and how many some solution of the given rows breaks."""
    rows, count = stage.model.rows, int(stage.model.rows.tally["count"])
    matrix, starts = np.zeros((count, stage.variables), np.int64), rows.matrix.starts[: count + 1]
    used = slice(starts[-1])
    matrix[np.repeat(np.arange(count), np.diff(starts)), rows.matrix.indices[used]] = (
        rows.matrix.values[used]
    )
    sums = points_within(stage.model.highest) @ matrix.T
    met = (sums >= rows.lower[:count]) & (sums <= rows.upper[:count])
    solutions = met[met[:, : stage.rows].all(axis=1)]
    return count - stage.rows, int((~solutions).any(axis=0).sum())


@pytest.mark.parametrize(
    ("shape", "kinds"),
    [
        ("cover", ["zero_half", "gomory"]),
        ("packing", ["clique", "zero_half", "gomory"]),
        ("knapsack", ["cover", "rounding", "gomory"]),
        ("flags", ["cover", "rounding", "gomory"]),
        ("signed", ["cover", "rounding", "gomory", "zero_half"]),
        ("wide", ["rounding", "gomory", "zero_half"]),
        ("huge units", ["cover"]),
    ],
)
def test_no_round_of_cuts_loses_a_solution(shape, kinds):
    made = Counter()
    for stage in stages(shape, 60):
        for _ in range(6):
            if stage.explore(10**9)[0] != RELAXED:
                break
            made += stage.separator.root_round(stage.bound, 10**9)[0]
            stage.cursor["step"] = SOLVE
        assert broken_cuts(stage)[1] == 0
    assert all(made[f"{kind}_cuts"] >= 5 for kind in kinds), made


@pytest.mark.parametrize("shape", SHAPES)
def test_any_multipliers_and_any_modulus_give_a_true_cut(shape):
    """Nothing rests on the simplex being right. Sums that would overflow give no cut."""
    draw, total = np.random.default_rng(0), 0
    for stage in stages(shape, 25):
        model, point = stage.model, np.zeros(stage.variables)
        draft = new_draft(model, point, stage.nodes.lowest, stage.nodes.highest)
        draft.tally["longest"], draft.tally["least_distance"] = stage.variables, -np.inf
        combination = new_combination(len(model.rows.lower))
        for _ in range(40):
            point[:] = draw.integers(0, model.highest + 1)
            rows = draw.permutation(model.rows.tally["count"])[: draw.integers(1, 4)]
            find_sums(draft, combination, rows)
            nearer_upper = draw.random(len(rows)) < 0.5
            combination.sums[rows] = np.where(
                nearer_upper, model.rows.upper[rows], model.rows.lower[rows]
            )
            modulus = int(draw.integers(2, 2 ** draw.integers(2, 42)))
            combination.rows[: len(rows)] = rows
            combination.multipliers[: len(rows)] = draw.integers(-modulus, modulus, len(rows))
            round_combination(draft, combination, len(rows), modulus)
        count, broken = broken_cuts(stage)
        assert broken == 0
        total += count
    assert total > 20


@pytest.mark.parametrize("shape", ["cover", "packing", "knapsack"])
def test_counting_the_winners_loses_no_solution(shape):
    made = 0
    for stage in stages(shape, 60, "near ties"):
        if stage.explore(10**9)[0] == RELAXED:
            made += stage.separator.root_round(stage.bound, 0)[0]["counting_cuts"]
            assert broken_cuts(stage)[1] == 0
    assert made >= 3
