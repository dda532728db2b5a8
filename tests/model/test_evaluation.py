import itertools
import random
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp import Bid, Bidder, Discount, Rule
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.model.evaluation import Judge
from hybrid_wdp.model.evaluation.combination import best_combination
from tests.tenders import all_awards, build, random_case, worth

TENDER = wdp.Tender(
    [
        Bid(["a"], 1000, bidder="Ash"),
        Bid(["b"], 500, bidder="Ash"),
        Bid({"salt": 9}, 10, unit_price=5, least=2, bidder="Elm", group="tier"),
        Bid({"salt": 1}, 7, bidder="Elm", group="tier"),
        Bid(["a"], 1, bidder="Oak"),
    ],
    {"salt": 10, "c": 3},
    reserves={"salt": 6},
    bidders=[Bidder("Ash", fixed_cost=100, adjust_percent=-10)],
    discounts=[Discount("Ash", at_least=1, amount=20), Discount("Ash", at_least=2, percent=2.5)],
    rules=[Rule("spend", per="bidder", at_most="98%", name="no monopoly")],
)
AWARD = {0: None, 1: None, 2: 8}


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 300, 100))
def test_every_award_is_worth_what_the_oracle_says(first):
    for seed in range(first, first + 100):
        case = random_case(seed, most_bids=5)
        judge = Judge(table_of(build(case)))
        for award in all_awards(case):
            verdict = judge.verdict(award)
            found = (verdict.short, verdict.value) if verdict.allowed else None
            assert found == worth(case, award), (seed, award)


def test_a_verdict_gives_each_step_of_the_sum():
    verdict = Judge(table_of(TENDER)).verdict(AWARD)
    ash = verdict.accounts["Ash"]
    [saving] = ash.savings
    assert (saving.position, saving.bids, saving.units, saving.base) == (1, (0, 1), 2, 1500)
    steps = ash.prices, saving.amount, ash.paid, ash.adjusted, verdict.cost, verdict.value
    assert list(map(str, steps)) == ["1500", "37.5", "1562.5", "1406.25", "1612.5", "1468.25"]
    assert (verdict.allowed, verdict.short, verdict.unawarded) == (True, 3, {"salt": 2, "c": 3})


@pytest.mark.parametrize(
    ("award", "fault"),
    [
        ({0: None}, 'the rule "no monopoly" is broken'),
        ({**AWARD, 2: 1}, 'the bid "2" does not offer "1" units'),
        ({**AWARD, 3: None}, 'more than one bid wins in the group "tier" of "Elm"'),
        ({**AWARD, 4: None}, '"a" is awarded beyond its demand, by 1'),
    ],
)
def test_a_verdict_names_what_forbids_the_award(award, fault):
    assert fault in Judge(table_of(TENDER)).verdict(award).faults


def test_readings_say_how_near_each_bidder_is_to_a_limit():
    judge = Judge(table_of(TENDER))
    readings = judge.readings(AWARD, TENDER.rules[0])
    found = [(reading.bidder, reading.amount, reading.room) for reading in readings]
    assert found == [("Ash", 1500, 19), ("Elm", 50, 1469), ("Oak", 0, 1519)]
    assert judge.tightest(AWARD) == {0: readings[0]}
    assert (readings[0].overall, readings[0].at_least, readings[0].at_most) == (1550, None, 1519)


def test_the_best_combination_of_discounts_is_that_of_enumeration():
    for draw in map(random.Random, range(150)):
        goods = [frozenset(draw.sample(range(9), draw.randint(1, 4))) for _ in range(8)]
        savings = [Decimal(draw.randint(1, 9)) for _ in goods]
        allowed = {
            chosen: sum(savings[n] for n in chosen)
            for count in range(9)
            for chosen in itertools.combinations(range(8), count)
            if all(goods[a].isdisjoint(goods[b]) for a, b in itertools.combinations(chosen, 2))
        }
        assert allowed[tuple(best_combination(goods, savings))] == max(allowed.values())


def test_a_discount_on_each_pair_of_eighteen_lots_needs_no_enumeration():
    goods = list(map(frozenset, itertools.combinations(range(18), 2)))
    savings = [Decimal(2 if sum(pair) == 17 else 1) for pair in goods]
    assert [sum(goods[n]) for n in best_combination(goods, savings)] == [17] * 9


def test_a_ladder_and_hundreds_of_overlapping_sets_need_no_enumeration():
    pairs = [frozenset((lot, lot + 1)) for lot in range(399)]
    random.Random(0).shuffle(pairs)
    goods = [frozenset(range(400))] * 10 + pairs
    savings = [*map(Decimal, range(190, 200)), *[Decimal(1)] * len(pairs)]
    assert sorted(min(goods[n]) for n in best_combination(goods, savings)) == [*range(0, 400, 2)]
