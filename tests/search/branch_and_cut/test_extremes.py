"""Very wide variables, a simplex that breaks down, and room that runs out."""

from dataclasses import replace

import numpy as np
import pytest

from hybrid_wdp.search.branch_and_cut import presolve, search
from hybrid_wdp.search.branch_and_cut.branching import CHEAPEST, dive_choice, observe
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.state import SPLIT
from hybrid_wdp.search.compiled.kernel import kernel
from hybrid_wdp.search.tactics import Tactics
from tests.integer_programs import Case, points_within, random_case
from tests.search.branch_and_cut.test_search import BARE, HEAVY, solved_cases

#: Far more work than any of these searches needs.
AMPLE = 10**8


def optimum(found):
    found.advance(AMPLE)
    assert found.done
    return found.bound


def divisible_lot(seed, bids=6):
    """A lot of 10^11 units. Each bid has a flag with a fixed cost, and least and most units."""
    draw, demand = np.random.default_rng(seed), 10**11
    most = draw.integers(demand // 3, demand, bids)
    least, prices = draw.integers(1, most), draw.integers(8, 15, bids)
    fixed, one = draw.integers(0, demand, bids), np.eye(bids, dtype=np.int64)
    ones, zeros = np.ones(bids, np.int64), np.zeros(bids, np.int64)
    case = Case(
        np.r_[prices, fixed],
        np.r_[most, ones],
        np.block([[ones, zeros], [one, -one * most], [-one, one * least]]),
        np.r_[demand, np.full(2 * bids, -UNLIMITED)],
        np.r_[demand, zeros, zeros],
    )
    best = UNLIMITED
    for flags in points_within(ones):
        units = flags * least
        for bid in np.argsort(prices):
            units[bid] += flags[bid] * np.clip(demand - units.sum(), 0, most[bid] - least[bid])
        if units.sum() == demand:
            best = min(best, prices @ units + fixed @ flags)
    return case, best


@pytest.mark.slow
@pytest.mark.parametrize("tactics", [Tactics(), BARE])
def test_flags_beside_very_many_units_are_settled_in_few_nodes(tactics):
    for seed in range(40):
        case, best = divisible_lot(seed)
        found = case.search(tactics)
        assert optimum(found) == best
        assert found.counters["cut_nodes"] < 100


def test_a_range_beyond_the_halves_of_floats_is_still_split():
    top = 2**52 + 2**20
    matrix, sums = np.array([[1, 1, 1]]), np.array([top])
    case = Case(np.array([0, 2**40, 2**40 + 1]), np.array([top, 1, 1]), matrix, sums, sums)
    found = case.search(BARE)
    found.advance(1)
    tree, nodes = found.stage.tree, found.stage.nodes
    tree.domain.lowest[0], tree.domain.highest[0] = top - 1, top
    tree.cursor["step"], tree.cursor["chosen"], tree.cursor["split"] = SPLIT, 0, top - 0.5
    found.stage.explore(1)
    children = [nodes.wide_bounds[0].tolist(), [tree.domain.lowest[0], tree.domain.highest[0]]]
    assert sorted(children) == [[top - 1, top - 1], [top, top]]


@pytest.mark.slow
def test_scores_that_are_not_numbers_still_lead_to_the_optimum(monkeypatch):
    monkeypatch.setattr(search, "ROUNDS", 0)
    for case, best in solved_cases()[::3]:
        found = case.search(BARE)
        found.advance(1)
        if not found.done:
            found.stage.tree.rule.tally["losses"] = np.nan
        assert optimum(found) == best


@kernel
def learn_and_choose(tree, move, loss):
    observe(tree.rule, 0, move, loss)
    return dive_choice(tree.model, tree.relaxation, tree.rule, CHEAPEST)[0]


def packing_tree():
    found = random_case(0, "packing", "small", 60).search(BARE)
    found.advance(1)
    return found.stage.tree


@pytest.mark.slow
@pytest.mark.parametrize(("move", "loss"), [(0.5, np.nan), (0.5, np.inf), (0.0, 1.0)])
def test_pseudo_costs_stay_finite(move, loss):
    tree = packing_tree()
    learn_and_choose(tree, move, loss)
    assert tree.rule.tally["losses"] == 0


def test_the_cheapest_dive_takes_the_bid_that_earns_most():
    tree = packing_tree()
    tree.rule.candidates[:3], tree.rule.tally["candidates"] = range(3), 3
    tree.relaxation.solution[:3], tree.model.costs[:3] = 0.5, [-10, -10_000, -10]
    assert learn_and_choose(tree, 0.5, 0.0) == 1


def test_a_neighbourhood_that_gives_up_ends_its_turn(monkeypatch):
    asked = []

    class GivenUp:
        done, gave_up, solution = False, False, None

        def close(self):
            pass

        def advance(self, work):
            assert not self.gave_up
            self.gave_up = True
            asked.append(work)
            return 0

    monkeypatch.setattr(search.Search, "_search_in", lambda *_: GivenUp())
    monkeypatch.setattr(search, "ROUNDS", 0)
    for seed in range(3):
        optimum(random_case(seed, "cover", "small", 90).search(Tactics(restart_below=0)))
    assert asked


@pytest.mark.slow
@pytest.mark.parametrize(
    "room",
    [
        {"CUT_ROWS_PER_ROW": 0, "SPARE_CUT_ROWS": 1},
        {"CUT_ENTRIES_PER_ENTRY": 0, "SPARE_CUT_ENTRIES": 5},
    ],
)
def test_a_full_pool_of_cuts_loses_no_optimum(monkeypatch, room):
    for name, value in room.items():
        monkeypatch.setattr(presolve, name, value)
    for case, best in solved_cases()[::2]:
        assert optimum(case.search(replace(BARE, **HEAVY))) == best
