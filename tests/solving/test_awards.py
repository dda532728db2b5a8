"""Every back end against enumeration, with all kinds of terms mixed."""

import random
from fractions import Fraction

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.payments.awards import award_of
from tests.tenders import all_awards, best, build, credited_case, random_case, worth

pytestmark = pytest.mark.slow


def meeting_only(case, names):
    """The case in which only these rules must hold, and only these goods must be bought."""
    goods = [good if good["name"] in names else {"reserve": 0} | good for good in case["goods"]]
    return case | {"goods": goods, "rules": [r for r in case["rules"] if r["name"] in names]}


def check_solve(case, backend):
    auction, expected = build(case), best(case)
    if expected is None:
        with pytest.raises(wdp.NoAward) as raised:
            wdp.solve(auction, backend=backend, threads=1)
        conflict = set(raised.value.conflict)
        assert raised.value.proved
        assert best(meeting_only(case, conflict)) is None
        assert all(best(meeting_only(case, conflict - {name})) for name in conflict)
        return
    result = wdp.solve(auction, backend=backend, threads=1)
    assert (result.status, result.backend) == ("optimal", backend)
    assert (result.short, result.value) == expected == worth(case, award_of(auction, result))
    assert (result.bound, result.gap) == (result.value, 0)


def units(case, award):
    return [award[bid] or 1 if bid in award else 0 for bid in range(len(case["bids"]))]


def check_ties(case, backend):
    """How many awards are the best. It is 0 where there is none, or no program to test."""
    auction, expected = build(case), best(case)
    if expected is None or not (auction.rules or auction.side == "buy"):
        return 0
    optima = [award for award in all_awards(case) if worth(case, award) == expected]
    result = wdp.solve(auction, backend=backend, ties="earliest", threads=1)
    assert result.tied == (len(optima) > 1)
    assert award_of(auction, result) == max(optima, key=lambda award: units(case, award))
    return len(optima)


def check_ties_of(cases, backend):
    counts = [check_ties(case, backend) for case in cases]
    assert sum(map(bool, counts)) > len(counts) / 3
    assert max(counts) > 1


def with_few_prices(case):
    for bid in case["bids"]:
        for key in {"price", "unit_price"} & set(bid):
            bid[key] = int(Fraction(bid[key])) % 3
    return case


@pytest.mark.parametrize(("backend", "seeds"), [("native", 600), ("cpsat", 300), ("cbc", 60)])
def test_the_award_or_the_conflict_is_that_of_enumeration(backend, seeds):
    for seed in range(seeds):
        check_solve(random_case(seed), backend)


@pytest.mark.parametrize("seed", [344, 7046, 56, 1221])
def test_cbc_neither_loses_an_optimum_in_preprocessing_nor_crashes_without_it(seed):
    check_solve(random_case(seed), "cbc")


@pytest.mark.parametrize(("backend", "seeds"), [("auto", 120), ("cbc", 15)])
def test_ties_are_those_of_enumeration(backend, seeds):
    check_ties_of((with_few_prices(random_case(seed)) for seed in range(seeds)), backend)


def enlarged(case, seed):
    """The same case with prices of up to eleven digits, and units in their hundred thousands."""
    draw = random.Random(seed)
    money, size = draw.choice([10**3, 10**6, 10**8]), draw.choice([1, 10**3, 10**5])
    if any("unit_price" in bid for bid in case["bids"]):
        size = 1  # Enumeration tries every number of units.

    def scale(entry, keys, factor, noise=0):
        for key in entry.keys() & keys:
            if not str(entry[key]).endswith("%"):
                entry[key] = int(Fraction(entry[key]) * factor) + draw.randint(0, noise)

    for bid in case["bids"]:
        scale(bid, {"price", "unit_price"}, money, noise=3)
        scale(bid["goods"], set(bid["goods"]), size)
    for good in case["goods"]:
        scale(good, {"demand", "supply"}, size)
        scale(good, {"reserve"}, max(1, money // size))
    for entry in [*case["bidders"], *case.get("discounts", [])]:
        scale(entry, {"fixed_cost", "amount"}, money)
        scale(entry, {"at_least"}, size)
    for rule in case["rules"]:
        factors = {"spend": money, "units": size, "km": size}
        scale(rule, {"at_least", "at_most"}, factors.get(rule["measure"], 1))
    return case


def test_awards_and_ties_are_those_of_enumeration_at_large_prices_and_units():
    for seed in range(200):
        check_solve(enlarged(random_case(seed), seed), "cpsat")
    check_ties_of((enlarged(with_few_prices(random_case(n)), n) for n in range(200)), "cpsat")


@pytest.mark.parametrize(("backend", "seeds"), [("native", 300), ("cpsat", 150), ("cbc", 40)])
def test_the_award_with_credits_is_that_of_enumeration(backend, seeds):
    for seed in range(seeds):
        check_solve(credited_case(seed), backend)


@pytest.mark.parametrize("backend", ["native", "cpsat"])
def test_credits_hold_with_ties_and_at_large_prices(backend):
    for seed in range(50):
        check_solve(enlarged(credited_case(seed), seed), backend)
    check_ties_of((with_few_prices(credited_case(seed)) for seed in range(50)), backend)


@pytest.mark.parametrize("backend", ["native", "cpsat", "cbc"])
@pytest.mark.parametrize("limit", [{"gap": 0.5}, {"time_limit": 1e-9}])
def test_every_bound_of_a_search_cut_short_allows_for_credits(backend, limit):
    for case in map(credited_case, range(25)):
        if case["coverage"] == "all" or case["rules"]:
            continue
        result, expected = wdp.solve(build(case), backend=backend, threads=1, **limit), best(case)
        assert all(step.bound <= expected.value for step in (result, *result.history))
        assert result.status == "feasible" or (result.short, result.value) == expected
        assert result.gap >= 0


def check_honest(case):
    """CBC may fail to prove, but what it says must hold."""
    expected = best(case)
    try:
        result = wdp.solve(build(case), backend="cbc")
    except wdp.NoAward as no_award:
        assert expected is None or not no_award.proved
        return None
    assert result.status == "feasible" or (result.short, result.value) == expected
    assert result.bound <= expected.value if "side" in case else result.bound >= expected.value
    return result.status


def test_cbc_proves_only_what_it_can_tell_apart():
    statuses = {check_honest(enlarged(random_case(seed), seed)) for seed in range(50)}
    assert statuses >= {"optimal", "feasible"}


def capped_sale(seed, *, single_units):
    """A sale whose rules are all caps. Some of its bids are for no goods."""
    draw, most = random.Random(seed), 1 if single_units else 3
    goods = [{"name": name, "supply": draw.randint(1, most)} for name in "abcde"]
    goods[0]["reserve"] = draw.choice([0, 5])
    bids = [
        {
            "bidder": draw.choice(["Ash", "Elm"]),
            "goods": dict.fromkeys(draw.sample("abcde", draw.choice([0, 1, 1, 1, 2, 3])), 1),
            "price": draw.randint(0, 20),
            **({"group": "g"} if draw.random() < 0.2 else {}),
        }
        for _ in range(9)
    ]
    rules = [
        {"name": "units", "measure": "units", "per": ["bidder"], "at_most": draw.randint(1, 4)},
        {"name": "spend", "measure": "spend", "per": ["bidder"], "at_most": draw.randint(9, 50)},
    ]
    return {"goods": goods, "bids": bids, "rules": rules[: draw.randint(1, 2)]}


@pytest.mark.parametrize(
    "method",
    ["auto", "its", "its:heuristic=hsan", "cass", "bnb", "lsmu:beta=1", "lds:discrepancy=auto"],
)
def test_every_exact_method_proves_a_sale_with_caps(method):
    for seed in range(40):
        single = seed % 2 or method.startswith(("its", "cass", "lds"))
        case = capped_sale(seed, single_units=single)
        result = wdp.solve(build(case), method=method, backend="native", threads=1)
        assert (result.status, result.value) == ("optimal", best(case).value)


@pytest.mark.parametrize("method", ["greedy", "greedy:order=nverb", "lds", "lsmu:beta=2"])
def test_every_heuristic_keeps_to_the_caps(method):
    for seed in range(20):
        case = capped_sale(seed, single_units=True)
        result = wdp.solve(auction := build(case), method=method, threads=1)
        assert worth(case, award_of(auction, result)).value <= best(case).value <= result.bound


def test_a_sale_with_caps_has_the_ties_of_enumeration():
    sales = [capped_sale(seed, single_units=False) for seed in range(40)]
    with_ties = [with_few_prices(capped_sale(seed, single_units=False)) for seed in range(40)]
    check_ties_of([*sales, *with_ties], "native")
