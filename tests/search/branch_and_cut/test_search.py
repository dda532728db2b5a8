"""Each step of branch and cut forced on, against enumeration and the two oracles."""

import functools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from hybrid_wdp.backends import cbc, cpsat
from hybrid_wdp.backends.core_job import Core, CoreJob
from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.search.branch_and_cut import heuristics, search, search_state
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.tactics import Tactics
from tests.integer_programs import PRICES, SHAPES, Case, random_case

BARE = Tactics(heuristics=False, restart_below=0, least_estimated_length=np.inf)
HEAVY = {"roots_before_heavy_cuts": 0, "work_before_heavy_cuts": 0}
#: For each way of searching: its tactics, other constants, and counters that must rise.
WAYS = {
    "as shipped": (
        Tactics(),
        {},
        ["dives", "cut_restarts", "cover_cuts", "clique_cuts", "counting_cuts"],
    ),
    "the tree alone": (BARE, {(search, "ROUNDS"): 0}, ["cut_nodes"]),
    "depth first, in tiny slices": (
        replace(BARE, node_bytes=0),
        {(search, "ROUNDS"): 0, (search_state, "SLICE"): 1},
        ["cut_nodes"],
    ),
    "one column at a time": (replace(BARE, spare_columns=0), {}, ["cut_nodes"]),
    "from an estimate": (Tactics(least_estimated_length=0), {}, ["estimates", "cost_shifts"]),
    "a restart for each fixing": (Tactics(restart_below=1.5), {}, ["cut_restarts"]),
    "heavy cuts": (replace(BARE, **HEAVY), {}, ["gomory_cuts", "zero_half_cuts", "rounding_cuts"]),
    "heavy cuts that are given up": (
        replace(BARE, **HEAVY),
        {(search, "WORTH_A_NEW_TREE"): np.inf, (search, "ROUNDS"): 1},
        ["gomory_cuts", "cut_nodes"],
    ),
    "heuristics all the time": (
        Tactics(restart_below=0),
        {
            (search, "USUAL_PART"): 0.95,
            (search, "ROUNDS"): 0,
            (search, "SLOW_ROOT"): 0,
            (search_state, "SLICE"): 3000,
            (heuristics, "SLICE"): 20_000,
            (heuristics, "TURN"): 0,
        },
        ["neighbourhoods", "walk_finds", "dives"],
    ),
}


@functools.cache
def solved_cases():
    cases = [random_case(n, shape, kind) for shape in SHAPES for kind in PRICES for n in range(8)]
    return [(case, (case.solutions() @ case.costs).min(initial=UNLIMITED)) for case in cases]


def finish(case, tactics, best):
    """At every pause, the bound must be true."""
    found = case.search(tactics)
    while not found.done:
        found.advance(1)
        assert found.bound <= best
        assert found.solution is None or case.allows(found.solution)
    assert found.bound == best
    assert (UNLIMITED if found.solution is None else case.costs @ found.solution) == best
    return found


@pytest.mark.slow
@pytest.mark.parametrize("name", WAYS)
def test_every_way_equals_enumeration(monkeypatch, name):
    tactics, constants, expected = WAYS[name]
    for place, value in constants.items():
        monkeypatch.setattr(*place, value)
    counters = sum(
        (finish(case, tactics, best).counters for case, best in solved_cases()), Counter()
    )
    assert all(counters[counter] for counter in expected), counters


def test_the_cases_include_many_with_and_without_a_solution():
    without = sum(best == UNLIMITED for _, best in solved_cases())
    assert 20 < without < len(solved_cases()) / 2


@pytest.mark.slow
def test_a_limit_from_elsewhere_is_beaten_only_by_what_is_cheaper():
    for case, best in solved_cases():
        for limit in (best - 1, best) if best < UNLIMITED else ():
            found = case.search(Tactics())
            found.lower_limit(int(limit))
            found.advance(10**12)
            assert found.bound == best
            assert (found.solution is None) == (limit < best)


@pytest.mark.slow
def test_the_core_holds_an_optimum_until_one_is_found():
    looks = 0
    for case, best in solved_cases():
        solutions = case.solutions()
        optima, found = solutions[solutions @ case.costs == best], case.search(Tactics())
        while found.advance(1) and found.limit >= best and len(optima):
            lowest, highest = found.core()
            assert ((optima >= lowest) & (optima <= highest)).all(axis=1).any()
            looks += 1
    assert looks > 500


def by_oracle(backend, case):
    rows, columns = np.nonzero(case.matrix)
    starts = np.searchsorted(rows, np.arange(len(case.lower) + 1))
    bounds = np.zeros_like(case.highest), case.highest
    model = IntegerModel(
        -case.costs, *bounds, starts, columns, case.matrix[rows, columns], *case[3:]
    )
    job = CoreJob(model, Core(*bounds, -UNLIMITED, UNLIMITED), Control(), lambda: False)
    backend.solve_job(job)
    assert job.settled
    return -job.bound


@pytest.mark.slow
@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "huge units"])
def test_larger_programs_agree_with_both_oracles(shape):
    for seed in range(2):
        size = {"signed": 24, "wide": 24, "knapsack": 30}.get(shape, 90)
        case = random_case(seed, shape, "small", size)
        best = by_oracle(cpsat, case)
        assert by_oracle(cbc, case) == best
        for tactics in (Tactics(), replace(BARE, spare_columns=0), Tactics(**HEAVY)):
            finish(case, tactics, best)


def test_a_row_that_the_lp_cannot_tell_from_met_is_still_broken():
    """One unit in 10^12 is far below the simplex's tolerance."""
    units = np.array([[10**12, 10**12 - 1, 10**12 - 2]])
    limits = np.array([-UNLIMITED]), np.array([2 * 10**12 - 3])
    finish(Case(np.array([-9, -7, -4]), np.ones(3, np.int64), units, *limits), Tactics(), -11)


def test_wide_variables_are_not_gone_through_one_value_at_a_time():
    """Both cost 2 a unit, and whole numbers miss the LP's optimum by 1 however they are moved."""
    matrix, floor = np.array([[2, 2, 1]]), np.array([10**12 + 1])
    case = Case(np.array([2, 2, 7]), np.array([10**12, 10**12, 1]), matrix, floor, floor + 10)
    assert finish(case, Tactics(), 10**12 + 2).counters["cut_nodes"] < 1000


def test_the_search_gives_up_where_a_basis_is_too_large_and_claims_nothing():
    case = random_case(0, "cover", "small", 90)
    found = case.search(Tactics())
    found.advance(1)
    found.stage.tree.lp.shape["too_large"] = True
    found.advance(10**12)
    assert (found.gave_up, found.done) == (True, False)
    assert found.bound < by_oracle(cpsat, case)
