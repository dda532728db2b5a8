import itertools
import random
from decimal import Decimal

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp import Bid, Bidder, Discount, Rule
from hybrid_wdp.formulation import NONE, packing_of, program_of, shares, unavoidable_shortfall
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.model.evaluation import Judge
from hybrid_wdp.model.problem import supply_left
from tests.programs import maximise, optimum
from tests.tenders import all_awards, best, build, credited_case, random_case, worth

GRID = [Bid([lot], 10 + lot + n, bidder=name) for n, name in enumerate("ABC") for lot in range(3)]


def program(auction):
    return program_of(table_of(auction))


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 300, 100))
def test_the_optimum_is_that_of_enumeration(first):
    outcomes = set()
    for seed in range(first, first + 100):
        case = random_case(seed, most_bids=6)
        table = table_of(build(case))
        expected, found = best(case), optimum(table)
        assert (found is None) == (expected is None), seed
        if found:
            short, value, award = found
            assert (worth(case, award), value) == (expected, expected.value), seed
            assert unavoidable_shortfall(table) <= expected.short
            assert short in (None, expected.short)
        outcomes.add(expected and expected.short > 0)
    assert outcomes == {None, False, True}


def agrees_on_some_awards(case, draw):
    table, loose = table_of(build(case)), {**case, "rules": []}
    awards = [award for award in all_awards(case) if worth(loose, award)]
    for award in draw.sample(awards, min(len(awards), 5)):
        found, expected = optimum(table, award), worth(case, award)
        assert (found and found[1:]) == (expected and (expected.value, award)), (case, award)


@pytest.mark.slow
def test_an_award_has_a_solution_with_its_value_exactly_if_it_is_allowed():
    for seed in range(300, 420):
        agrees_on_some_awards(random_case(seed, most_bids=6), random.Random(seed))


@pytest.mark.slow
def test_an_award_has_the_credits_of_its_winners_and_no_others():
    for seed in range(60):
        agrees_on_some_awards(credited_case(seed, most_bids=6), random.Random(seed))


@pytest.mark.slow
@pytest.mark.parametrize("measure", ["units", "lots", "spend", "winners", "km"])
def test_shares_hold_as_well_when_the_total_has_a_variable(measure, monkeypatch):
    monkeypatch.setattr(shares, "MOST_REPEATED_ENTRIES", 0)
    for seed in range(30):
        limit = {"at_least": "30%"} if seed % 3 else {"at_most": "50%"}
        rule = {"measure": measure, "per": ["winner" if seed % 2 else "bidder"], **limit}
        agrees_on_some_awards({**random_case(seed), "rules": [rule]}, random.Random(seed))


@pytest.mark.slow
def test_rules_and_demands_can_be_lifted_one_by_one():
    for seed in range(120):
        case, draw = {**random_case(seed, "buy", 5), "coverage": "all"}, random.Random(seed)
        whole = program(build(case))
        lifted = [n for n in range(len(case["rules"])) if draw.random() < 0.5]
        may_be_short = [n for n in range(len(case["goods"])) if draw.random() < 0.5]
        case["rules"] = [rule for n, rule in enumerate(case["rules"]) if n not in lifted]
        for good in may_be_short:
            case["goods"][good].setdefault("reserve", 0)
        solution = maximise(whole.without(lifted, may_be_short), whole.objective.gains)
        expected = best(case)
        assert (solution is None) == (expected is None), seed
        assert solution is None or worth(case, whole.award(solution)).value == expected.value


def test_a_total_that_two_rules_share_outlives_the_first(monkeypatch):
    monkeypatch.setattr(shares, "MOST_REPEATED_ENTRIES", 0)
    caps = [Rule("spend", per="bidder", at_most=share) for share in ("10%", "40%")]
    whole = program(wdp.Auction(GRID, rules=caps))
    award = whole.award(maximise(whole.without([0]), whole.objective.gains))
    assert len(whole.highest) == len(GRID) + 1
    assert {GRID[bid].bidder for bid in award} == set("ABC")


@pytest.mark.slow
def test_a_packing_problem_allows_the_same_awards():
    with_caps = 0
    for case in (random_case(seed, "sell", 5) for seed in range(300)):
        table = table_of(build(case))
        whole = program_of(table)
        if (problem := packing_of(table, whole)) is None:
            continue
        with_caps += (whole.rule != NONE).any()
        assert problem.supply[: len(table.names)].tolist() == table.supply.tolist()
        gains = []
        for award in all_awards(case):
            bids = np.array(list(award), np.int64)
            fits = (supply_left(problem, bids) >= 0).all()
            assert fits == (worth(case, award) is not None)
            gains += [int(problem.prices[bids].sum())] if fits else []
        assert whole.objective.money(max(gains)) == best(case).value
    assert with_caps > 10


@pytest.mark.parametrize(
    ("rule", "packs"),
    [
        (Rule("lots", per="bidder", at_most=2), True),
        (Rule("spend", bidders="A", at_most=20.5), True),
        (Rule("winners", per="good", at_most=1), True),
        (Rule("winners", at_most=2), False),
        (Rule("units", at_least=1), False),
        (Rule("units", per="bidder", at_most="50%"), False),
    ],
)
def test_caps_on_a_sale_leave_it_a_packing_problem(rule, packs):
    table = table_of(wdp.Auction(GRID, rules=[rule]))
    assert (packing_of(table, program_of(table)) is not None) == packs


@pytest.mark.parametrize(
    ("terms", "variables", "rows"),
    [
        ({}, 0, 3),
        ({"reserves": {0: 5}, "coverage": "most"}, 0, 3),
        ({"reserves": {0: 5}, "surplus": True}, 1, 3),
        ({"reserves": {0: 0}, "surplus": True}, 0, 2),
        ({"rules": [Rule("winners", at_most=3), Rule("units", per="winner", at_least=1)]}, 0, 3),
        ({"rules": [Rule("winners", at_most=2)]}, 3, 3 + 1 + 9),
        ({"rules": [Rule("winners", at_least=2)]}, 3, 3 + 1 + 3),
        ({"bidders": [Bidder("A", fixed_cost=4)]}, 1, 3 + 3),
        ({"discounts": [Discount("A", goods=[0, 1], percent=5)]}, 1, 3 + 2),
        ({"discounts": [Discount("A", at_least=4, percent=5)]}, 0, 3),
    ],
)
def test_nothing_is_added_that_is_not_needed(terms, variables, rows):
    found = program(wdp.Tender(GRID, **{"coverage": "all", **terms}))
    assert (len(found.highest) - len(GRID), len(found.lower)) == (variables, rows)


def test_a_row_is_in_its_smallest_integers():
    weights = {0: {"t": 0.5}, 1: {"t": 1.5}, 2: {"t": 1}}
    found = program(wdp.Auction(GRID[:3], attributes=weights, rules=[Rule("t", at_most=2.2)]))
    assert (found.entries.tolist(), found.upper.tolist()) == ([1, 3, 2], [4])


def test_a_row_beyond_64_bits_is_exact_once_it_is_divided():
    weights = {0: {"t": "1e-30"}, 1: {"t": 3 * 10**15}, 2: {"t": 6 * 10**15}}
    rules = [Rule("t", at_most=7 * 10**15), Rule("t", goods=[1, 2], at_least="1e-30")]
    found = program(wdp.Auction(GRID[1:3], {0: 1}, attributes=weights, rules=rules))
    assert found.entries.tolist() == [1, 2, 1, 1]
    assert (found.upper[0], found.lower[1], found.entries.dtype) == (2, 1, np.int64)


def test_a_share_for_each_of_many_bidders_does_not_repeat_the_total():
    bids = [Bid([n % 50], 1 + n) for n in range(500)]
    found = program(wdp.Auction(bids, rules=[Rule("spend", per="bidder", at_most="10%")]))
    assert len(found.entries) < 5 * len(bids)


def test_a_bid_below_its_reserve_wins_if_a_rule_needs_it():
    bids = [Bid(["a"], 3, bidder="A"), Bid(["b"], 0, bidder="B"), Bid(["a"], 2, bidder="C")]
    sale = wdp.Auction(bids, reserves={"a": 10}, rules=[Rule("winners", at_least=2)])
    assert optimum(table_of(sale))[1:] == (3, {0: None, 1: None})


def test_prices_with_too_many_digits_are_rounded_so_that_bounds_hold():
    draw = random.Random(1)
    table = table_of(wdp.Tender([Bid([n], draw.random() / 10**n) for n in range(6)]))
    objective, judge = program_of(table).objective, Judge(table)
    assert 0 < objective.rounded_to < Decimal("1e-14")
    for bids in itertools.combinations(range(6), 3):
        bound = objective.money(int(objective.gains[list(bids)].sum()))
        assert 0 <= judge.verdict(dict.fromkeys(bids)).value - bound < 3 * objective.rounded_to


def test_numbers_too_large_to_be_exact_are_refused_by_name():
    weights = {0: {"t": 1e-15}, 1: {"t": 100}, 2: {"t": 100}}
    with pytest.raises(wdp.InputError, match='the rule "tonnes"'):
        program(wdp.Tender(GRID, attributes=weights, rules=[Rule("t", at_most=9, name="tonnes")]))
    bids = [Bid({"a": 10**12}, unit_price=10**6 + n) for n in range(2)]
    with pytest.raises(wdp.InputError, match="larger unit"):
        program(wdp.Tender(bids, {"a": 10**12}))
