"""Payments, explanations, rule costs, scenarios and written programs, against enumeration."""

import copy
import itertools
import re
import subprocess
import warnings
from fractions import Fraction

import pulp
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.payments.awards import award_of
from tests.solving.test_awards import capped_sale, enlarged
from tests.tenders import all_awards, best, build, credited_case, random_case, worth

pytestmark = pytest.mark.slow

TINY = Fraction(1, 10**5)


def solved(seeds, change=lambda case: case, make=random_case, **options):
    """The cases that have terms and an award."""
    for seed in seeds:
        case = change(make(seed, **options))
        if (case["rules"] or "side" in case) and best(case):
            yield case, (auction := build(case)), wdp.solve(auction, backend="cpsat", threads=1)


def rank(case, found):
    return found and (found.short, found.value if "side" in case else -found.value)


def payer(case, bid):
    return case["bids"][bid].get("bidder", f"bid {bid}")


def with_reserves(case):
    """Few bidders are then indispensable."""
    for good in case["goods"]:
        good.setdefault("reserve", 25 if "side" in case else 0)
    return case


def check_payments(case, auction, result, backend="cpsat"):
    """Returns whether VCG is defined."""
    as_bid, target = wdp.compute_payments(auction, result), rank(case, best(case))
    weights = {bidder.name: Fraction(bidder.weight) for bidder in auction.bidders}
    rivals = [
        ({payer(case, bid) for bid in award}, rank(case, found)[1] - target[1])
        for award in all_awards(case)
        if (found := worth(case, award)) and found.short == result.short
    ]

    def loss_without(names):
        return min((loss for winners, loss in rivals if winners.isdisjoint(names)), default=None)

    def margins(rule):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*holds for the prices bid")
            paid = wdp.compute_payments(auction, result, rule, backend=backend, threads=1)
        sign = 1 if "side" in case else -1
        return {n: sign * Fraction(paid[n] - as_bid[n]) * weights.get(n, 1) for n in as_bid}

    assert sum(as_bid.values()) == (result.cost if "side" in case else result.revenue)
    vcg = {name: loss_without({name}) for name in as_bid}
    if any(loss is None or ("side" not in case and loss > as_bid[n]) for n, loss in vcg.items()):
        with pytest.raises(wdp.InputError, match="not defined here"):
            margins("vcg")
        return False
    assert margins("vcg") == pytest.approx(vcg, abs=float(TINY))
    core = margins("core")
    groups = [g for n in range(len(core)) for g in itertools.combinations(core, n + 1)]
    room = {
        g: loss - sum(core[n] for n in g) for g in groups if (loss := loss_without(g)) is not None
    }
    assert min([0, *core.values(), *room.values()]) == 0
    # No winner could keep more without some coalition blocking.
    assert all(any(left < TINY for g, left in room.items() if name in g) for name in core)
    return True


def wins_at(case, bid, price):
    case = copy.deepcopy(case)
    case["bids"][bid]["unit_price" if "unit_price" in case["bids"][bid] else "price"] = price
    own = best(case, (award for award in all_awards(case) if bid in award))
    others = best(case, (award for award in all_awards(case) if bid not in award))
    return bool(own) and rank(case, own) < rank(case, others)


def in_a_best_award(case, bid):
    return best(case, (award for award in all_awards(case) if bid in award)) == best(case)


def check_explanation(case, auction, result, bid, backend="cpsat"):
    found = wdp.explain(auction, result, str(bid), backend=backend, threads=1)
    forced = best(case, (award for award in all_awards(case) if bid in award))
    assert (found.short_if_forced, found.value_if_forced) == (forced or (0, None))
    better = -1 if "side" in case else 1
    if found.to_win is None:
        if "depends on its price" not in found.reason:
            assert not wins_at(case, bid, 0 if "side" in case else 1000)
    else:
        price = Fraction(found.to_win)
        beyond = max(0, price + better * TINY / 10)
        assert wins_at(case, bid, beyond) or (found.caveat and wins_at(case, bid, price))
        if not in_a_best_award(case, bid):
            assert not wins_at(case, bid, price - better * TINY / 10)
        if not found.caveat:
            assert wins_at(case, bid, 0 if "side" in case else price + 1000)
    alone = [
        rule["name"]
        for rule in case["rules"]
        if in_a_best_award(case | {"rules": [r for r in case["rules"] if r != rule]}, bid)
    ]
    if in_a_best_award(case, bid):
        assert not found.rules_in_the_way
    elif alone:
        assert list(map(str, found.rules_in_the_way)) == alone
    return found


def losers(auction, result):
    return sorted(set(range(len(auction.bids))) - set(award_of(auction, result)))


def check_written(case, path):
    wdp.write(build(case), path)
    command = [pulp.apis.coin_api.pulp_cbc_path, path, "-solve", "-solution"]
    subprocess.run([*command, answer := path.with_name("answer")], capture_output=True, check=True)
    verdict, expected = answer.read_text().splitlines()[0], best(case)
    if expected is None:
        assert "infeasible" in verdict.lower()
        return
    sign = -1 if path.suffix == ".mps" and "side" not in case else 1
    beyond = sign * float(verdict.split()[-1]) - expected.value
    penalty = re.search(r"plus (\d+) for each", path.read_text())
    units = round(beyond / int(penalty[1])) if penalty else 0
    assert 0 <= units <= expected.short
    assert beyond == pytest.approx(units and units * int(penalty[1]), abs=1e-5)


def test_vcg_is_that_of_enumeration_and_no_coalition_blocks_the_core():
    cases = [*solved(range(60)), *solved(range(60, 160), with_reserves)]
    assert {check_payments(*case) for case in cases} == {False, True}


@pytest.mark.parametrize("backend", ["auto", "cbc"])
def test_payments_on_the_other_back_ends_are_those_of_enumeration(backend):
    assert any([check_payments(*case, backend) for case in solved(range(16), with_reserves)])


def test_payments_and_explanations_hold_at_large_prices_and_units():
    for case in solved(range(40), lambda case: enlarged(with_reserves(case), len(case["bids"]))):
        check_payments(*case)
        for bid in losers(*case[1:])[:1]:
            check_explanation(*case, bid)


@pytest.mark.filterwarnings("ignore:.*holds for the prices bid")
def test_our_own_engines_pay_and_explain_a_sale_with_caps():
    for seed in range(12):
        case = capped_sale(seed, single_units=False)
        result = wdp.solve(auction := build(case))
        assert check_payments(case, auction, result, "native")
        check_explanation(case, auction, result, losers(auction, result)[0], "native")


def test_the_price_to_win_and_the_rules_in_the_way_are_those_of_enumeration():
    found = [
        check_explanation(*case, bid)
        for case in solved(range(90), most_bids=5)
        for bid in losers(*case[1:])
    ]
    for key in ("to_win", "reason", "caveat", "rules_in_the_way", "per_unit"):
        assert any(getattr(explanation, key) for explanation in found)


def test_payments_and_explanations_with_credits_are_those_of_enumeration():
    cases = list(solved(range(40), with_reserves, credited_case, most_bids=5))
    assert any([check_payments(*case) for case in cases])
    assert any(result.cost < 0 for _, _, result in cases)
    for case in cases:
        for bid in losers(*case[1:])[:2]:
            check_explanation(*case, bid)


def test_each_rule_costs_what_enumeration_saves_without_it():
    for case, auction, result in solved(range(100)):
        costs = wdp.rule_costs(auction, result, backend="cpsat", threads=1)
        for rule, cost in zip(case["rules"], costs, strict=True):
            without = best(case | {"rules": [other for other in case["rules"] if other != rule]})
            saved = rank(case, best(case))[1] - rank(case, without)[1]
            assert (str(cost.rule), cost.proved, cost.saving) == (rule["name"], True, saved)
            assert cost.fewer_short == result.short - without.short


def test_each_scenario_is_that_of_enumeration():
    for seed in range(60):
        case = random_case(seed)
        own = [rule | {"scenarios": [rule["name"]]} for rule in case["rules"]]
        scenarios = wdp.solve_scenarios(build(case | {"rules": own}), backend="cpsat", threads=1)
        baseline = best(case | {"rules": []})
        for rules, found in zip([[], *([rule] for rule in case["rules"])], scenarios, strict=True):
            expected = best(case | {"rules": rules})
            assert found.name == (rules[0]["name"] if rules else None)
            assert (found.result and (found.result.short, found.result.value)) == expected
            assert (found.no_award is None) == (expected is not None)
            assert found.difference == (expected and expected.value - baseline.value)


@pytest.mark.parametrize("name", ["program.lp", "program.mps"])
def test_cbc_finds_the_same_optimum_in_a_written_program(tmp_path, name):
    for seed in range(60):
        check_written(random_case(seed), tmp_path / name)
    for seed in range(20):
        check_written(credited_case(seed), tmp_path / name)
