"""Limits, refusals and faults, for auctions with terms."""

import random
import signal
import types
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pytest
from ortools.sat.python import cp_model

import hybrid_wdp as wdp
from hybrid_wdp.backends import cbc, cpsat, dispatch, native, registry
from hybrid_wdp.experiments.profiles import comparison_plot
from hybrid_wdp.formulation import Program
from hybrid_wdp.model.errors import Unproved
from hybrid_wdp.solving.programs import awarder, conflicts, greedy, resolver
from tests.processes import python

PRICES = {"Ash": [10, 10, 10], "Elm": [12, 13, 15], "Oak": [20, 14, 16]}
BIDS = [
    wdp.Bid([lot], price, bidder=name, id=f"{name} {lot}")
    for name, prices in PRICES.items()
    for lot, price in zip("abc", prices, strict=True)
]
TWO_EACH = wdp.Rule("lots", per="bidder", at_most=2, name="two each")
ONE_FIRM = wdp.Rule("winners", at_most=1, name="one firm")
TENDER = wdp.Tender(BIDS, rules=[TWO_EACH])
IMPOSSIBLE = wdp.Tender(BIDS, rules=[TWO_EACH, ONE_FIRM], coverage="all")
CAPPED_SALE = wdp.Auction(BIDS, rules=[TWO_EACH])
FREIGHT = wdp.generate("freight", goods=60, bids=600, seed=1)


def test_the_result_says_what_is_paid_and_what_is_short():
    tender = wdp.Tender(
        BIDS,
        {"d": 2},
        discounts=[discount := wdp.Discount("Elm", goods=["a", "b"], percent=40)],
        bidders=[wdp.Bidder("Ash", fixed_cost=1, adjust_percent=10)],
    )
    result = wdp.solve(tender)
    assert (result.side, result.backend, result.value) == ("buy", "native", Decimal("27.1"))
    assert (result.cost, result.short, result.unawarded) == (26, 2, {"d": 2})
    applied = {"bidder": "Elm", "bids": ("Elm a", "Elm b"), "base": 25, "amount": 10}
    assert result.discounts == (wdp.AppliedDiscount(discount=discount, **applied),)


def test_what_cannot_take_a_tender_says_what_can():
    with pytest.raises(wdp.InputError, match=r"bnb.*method auto"):
        wdp.solve(TENDER, method="bnb")


@pytest.mark.slow
def test_a_tender_never_imports_numba_with_another_back_end():
    script = """
import sys, hybrid_wdp as wdp
bids = [wdp.Bid(["a"], price, bidder=price) for price in (1, 1, 2)]
tender = wdp.Tender(bids, rules=[wdp.Rule("lots", per="bidder", at_most=1)])
cpsat = {"backend": "cpsat"}
result = wdp.solve(tender, ties="earliest", **cpsat)
wdp.verify(tender, result), wdp.explain(tender, result, 2, **cpsat)
wdp.rule_costs(tender, result, **cpsat)
print(wdp.compute_payments(tender, result, "core", **cpsat), "numba" in sys.modules)
"""
    assert python(script) == "{'1': Decimal('2')} False\n"


def test_with_no_time_there_is_still_a_greedy_award(backend, monkeypatch):
    monkeypatch.setattr(resolver, "GRACE_SECONDS", 1000)
    result = wdp.solve(TENDER, backend=backend, time_limit=0)
    assert (result.status, result.stop, result.short) == ("feasible", "time_limit", 0)
    assert result.bound <= 32 <= result.value
    assert result.gap == float((result.value - result.bound) / result.value)


def test_the_greedy_award_leans_towards_a_bidder_whom_a_floor_needs(monkeypatch):
    monkeypatch.setattr(resolver, "GRACE_SECONDS", 1000)
    tender = TENDER.with_rules([wdp.Rule("units", bidders="Oak", at_least="30%")])
    result = wdp.solve(tender, time_limit=0)
    assert [bid.id for bid in result.winners] == ["Ash a", "Ash c", "Oak b"]


def test_no_greedy_award_is_made_where_the_solver_is_quick(monkeypatch):
    monkeypatch.setattr(greedy, "HEAD_START_SECONDS", 1000)
    monkeypatch.setattr(awarder, "greedy_award", lambda *_: pytest.fail("it was not needed"))
    assert wdp.solve(TENDER, backend="cpsat").value == 32


@pytest.mark.parametrize("head_start", [-1, 1000])
def test_a_solver_that_finds_nothing_leaves_the_greedy_award(monkeypatch, head_start):
    steps, meanwhile = [], []

    def fruitless(job):
        job.limit_reached()
        meanwhile.append(steps[-1].short)

    monkeypatch.setattr(greedy, "HEAD_START_SECONDS", head_start)
    monkeypatch.setattr(greedy, "HEAD_START_PER_ENTRY", 0)
    monkeypatch.setattr(cpsat, "solve_job", fruitless)
    result = wdp.solve(TENDER, backend="cpsat", on_progress=steps.append)
    assert (result.status, result.short) == ("feasible", 0)
    assert meanwhile[0] == (0 if head_start < 0 else 3)


def test_the_greedy_award_replaces_a_worse_one_of_a_slow_solver(monkeypatch):
    def dear(job):
        job.take(np.array([0, 0, 0, 0, 0, 1, 1, 1, 0]))
        job.limit_reached()

    monkeypatch.setattr(cpsat, "solve_job", dear)
    monkeypatch.setattr(greedy, "HEAD_START_SECONDS", 1000)
    assert wdp.solve(TENDER, backend="cpsat").value == 49
    monkeypatch.setattr(greedy, "MOST_HEAD_STARTS", 0)
    assert wdp.solve(TENDER, backend="cpsat").value == 35


def test_the_winners_do_not_depend_on_when_the_greedy_award_is_made(monkeypatch):
    tender = wdp.Tender([wdp.Bid(["a"], 5) for _ in range(3)], coverage="all")

    def last_bid(job):
        job.limit_reached()
        job.take(np.array([0, 0, 1]))
        job.claim(job.value)

    monkeypatch.setattr(cpsat, "solve_job", last_bid)
    monkeypatch.setattr(greedy, "HEAD_START_PER_ENTRY", 0)
    for head_start in (0, 1000):
        monkeypatch.setattr(greedy, "HEAD_START_SECONDS", head_start)
        result = wdp.solve(tender, backend="cpsat")
        assert (result.status, [bid.id for bid in result.winners]) == ("optimal", ["2"])


def test_choosing_among_tangled_discounts_stops_at_the_time_limit():
    draw, lots = random.Random(0), range(150)
    discounts = [wdp.Discount("Ash", goods=draw.sample(lots, 4), percent=5) for _ in range(400)]
    bids = [wdp.Bid([lot], 100 + lot, bidder="Ash") for lot in lots]
    result = wdp.solve(wdp.Tender(bids, discounts=discounts), time_limit=0.1, backend="cpsat")
    assert (result.stop, result.winners) == ("time_limit", ())


def test_the_options_reach_cpsat(monkeypatch):
    seen, real = [], cp_model.CpSolver.solve

    def solve(solver, *arguments):
        seen.append((solver.parameters.num_workers, solver.parameters.random_seed))
        return real(solver, *arguments)

    monkeypatch.setattr(cp_model.CpSolver, "solve", solve)
    wdp.solve(TENDER, backend="cpsat", threads=2, seed=7)
    assert seen == [(2, 7)]


def test_writing_the_rows_stops_at_the_time_limit(monkeypatch):
    monkeypatch.setattr(resolver, "GRACE_SECONDS", 0)
    result = wdp.solve(TENDER, time_limit=0)
    assert (result.stop, result.short, result.winners) == ("time_limit", 3, ())
    with pytest.raises(wdp.NoAward, match="may exist") as raised:
        wdp.solve(IMPOSSIBLE, time_limit=0)
    assert (raised.value.proved, raised.value.conflict) == (False, ())


@pytest.mark.parametrize("method", ["auto", "its"])
def test_writing_the_rows_of_a_sale_stops_at_the_time_limit(monkeypatch, method):
    monkeypatch.setattr(resolver, "GRACE_SECONDS", 0)
    result = wdp.solve(CAPPED_SALE, method=method, time_limit=0)
    assert (result.stop, result.winners, result.backend) == ("time_limit", (), "native")
    assert result.bound >= wdp.solve(CAPPED_SALE).value
    with pytest.raises(wdp.NoAward, match="may exist"):
        wdp.solve(CAPPED_SALE.with_rules([wdp.Rule("winners", at_least=2)]), time_limit=0)


def test_ctrl_c_while_the_rows_of_a_sale_are_written_gives_the_empty_award(monkeypatch):
    real = resolver.program_of

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return real(*arguments)

    monkeypatch.setattr(resolver, "program_of", interrupted)
    with pytest.raises(wdp.Interrupted) as raised:
        wdp.solve(CAPPED_SALE)
    assert (raised.value.result.stop, raised.value.result.winners) == ("interrupted", ())


def test_a_back_end_without_solve_job_takes_caps_and_refuses_a_tender_by_name(monkeypatch):
    monkeypatch.setitem(registry.LOADERS, "toy", lambda: types.SimpleNamespace(solve=native.solve))
    monkeypatch.setattr("hybrid_wdp.methods.method.BACKENDS", ("toy", *dispatch.BACKENDS))
    monkeypatch.setattr(wdp.Auto, "backends", ("toy", *dispatch.BACKENDS))
    result = wdp.solve(CAPPED_SALE, backend="toy")
    assert (result.backend, result.value) == ("toy", 49)
    with pytest.raises(wdp.InputError, match="toy takes only plain sales"):
        wdp.solve(TENDER, backend="toy")


def test_a_barred_bidder_is_not_told_that_another_price_might_win():
    barred = wdp.Rule("units", bidders="Oak", at_most=0)
    tender = TENDER.with_rules([barred, wdp.Rule("spend", per="bidder", at_most="70%")])
    why = wdp.explain(tender, wdp.solve(tender), "Oak a")
    assert (why.to_win, why.reason) == (None, "No award that includes it meets the terms.")


def test_a_bid_that_loses_at_0_whatever_the_spend_rules_is_told_so():
    bids = [*BIDS, wdp.Bid(["a"], unit_price=5, bidder="Yew", id="Yew a")]
    share = wdp.Rule("spend", per="bidder", at_most="70%")
    tender = wdp.Tender(bids, rules=[share], bidders=[wdp.Bidder("Yew", fixed_cost=100)])
    why = wdp.explain(tender, wdp.solve(tender), "Yew a")
    assert why.reason == "Even at a unit price of 0, no award that includes it is better."


def test_an_explanation_quotes_a_rule_whole():
    share = wdp.Rule("spend", per="bidder", goods=["a", "b", "c"], at_most="70%")
    tender = TENDER.with_rules([share])
    assert len(share.sentence) > 60
    assert f'"{share.sentence}"' in wdp.explain(tender, wdp.solve(tender), "Oak b").caveat


def test_a_conflict_that_is_not_narrowed_in_time_is_not_given(monkeypatch):
    def out_of_time(*_):
        raise Unproved

    monkeypatch.setattr(conflicts._Finder, "_can_meet", out_of_time)  # noqa: SLF001
    with pytest.raises(wdp.NoAward, match="more time") as raised:
        wdp.solve(IMPOSSIBLE)
    assert (raised.value.proved, raised.value.conflict) == (True, ())


def test_a_gap_is_kept_and_every_report_is_true(backend):
    optimum, steps = wdp.solve(FREIGHT).value, []
    result = wdp.solve(FREIGHT, backend=backend, gap=0.2, threads=1, on_progress=steps.append)
    assert (result.stop in ("gap", "proved"), result.short) == (True, 0)
    assert result.gap <= 0.2
    assert result.history[-1].value == result.value
    for step in (step for step in steps if not step.short):
        assert step.bound <= optimum <= (step.value or optimum)


def test_ctrl_c_gives_the_award_so_far_if_there_is_one():
    def press(progress):
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(wdp.Interrupted) as raised:
        wdp.solve(TENDER, on_progress=press)
    assert raised.value.result.stop == "interrupted"
    with pytest.raises(KeyboardInterrupt) as raised:
        wdp.solve(IMPOSSIBLE, on_progress=press)
    assert not isinstance(raised.value, wdp.Interrupted)


def test_rounded_gains_are_proved_to_within_the_bound():
    tender = wdp.Tender([wdp.Bid(bid.goods, float(bid.price) / 7 + 1e4) for bid in BIDS])
    with pytest.warns(wdp.AuctionWarning, match="optimal to within 0"):
        result = wdp.solve(tender.with_rules([wdp.Rule("units", at_least=1)]), ties="earliest")
    assert (result.status, result.tied) == ("optimal", False)
    assert [bid.id for bid in result.winners] == ["0", "1", "2"]
    assert 0 <= result.value - result.bound <= 3 * result.rounded_to


def test_rows_that_miss_a_rule_are_caught_by_the_judge(monkeypatch):
    monkeypatch.setattr(Program, "fixing", lambda program, _: program.without(rules=[0]))
    with pytest.raises(wdp.SolverError, match=r"impossible answer.*two each"):
        wdp.solve(TENDER)


def test_the_door_judges_what_a_back_end_leaves(monkeypatch):
    monkeypatch.setattr(cpsat, "solve_job", lambda run: setattr(run, "award", {0: None, 3: None}))
    with pytest.raises(wdp.SolverError, match=r"impossible answer.*beyond its demand"):
        wdp.solve(TENDER, backend="cpsat")


def test_infeasible_is_not_believed_against_an_award_in_hand(monkeypatch):
    monkeypatch.setattr(cpsat, "solve_job", lambda run: run.claim_infeasible())
    result = wdp.solve(TENDER, backend="cpsat")
    assert (result.status, result.stop, result.short) == ("feasible", "finished", 0)
    assert result.stats["refuted_claims"]


def test_cbc_verifies_cpsat_or_says_that_it_cannot(monkeypatch):
    result = wdp.solve(TENDER, backend="cpsat")
    second = wdp.verify(TENDER, result)
    assert (second.backend, wdp.verify(TENDER, second).backend) == ("cbc", "cpsat")
    monkeypatch.setattr(cbc, "LARGEST_EXACT_SUPPLY", 0)
    with pytest.raises(wdp.InputError, match="cbc found the same value, but could not confirm"):
        wdp.verify(TENDER, result)


def test_verifying_catches_a_false_proof(monkeypatch):
    def hasty(run):
        run.take(np.array([1, 1, 0, 0, 0, 1, 0, 0, 0]))
        run.claim(run.value)

    monkeypatch.setattr(cpsat, "solve_job", hasty)
    with pytest.raises(wdp.SolverError, match="cpsat proved 35, but cbc found 32"):
        wdp.verify(TENDER, wdp.solve(TENDER, backend="cpsat"))


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.filterwarnings("ignore:this machine has")
def test_scenarios_say_what_changes_hands(jobs):
    rules = [
        wdp.Rule("lots", per="bidder", at_most=2, scenarios=["spread", "none"]),
        wdp.Rule("winners", at_most=1, scenarios="none"),
    ]
    steps, tender = [], wdp.Tender(BIDS, rules=rules, coverage="all")
    found = wdp.solve_scenarios(tender, jobs=jobs, on_progress=lambda *step: steps.append(step))
    assert [(own.name, own.difference) for own in found] == [
        (None, 0),
        ("spread", 2),
        ("none", None),
    ]
    assert found[1].changes == {"a": ({"Ash": 1}, {"Elm": 1})}
    assert (found[2].no_award.proved, steps[-1]) == (True, (3, 3))


def test_a_rule_never_costs_less_than_nothing_for_want_of_time():
    tender = TENDER.with_rules([TWO_EACH, wdp.Rule("winners", at_least=1)])
    costs = wdp.rule_costs(tender, wdp.solve(tender), time_limit=0)
    assert (costs[1].saving, costs[1].proved, costs[1].result.status) == (0, False, "feasible")


def test_a_tenders_payments_are_the_same_on_workers_and_round_down():
    result = wdp.solve(TENDER)
    with ThreadPoolExecutor(2) as pool:
        paid = wdp.compute_payments(TENDER, result, "vcg", executor=pool)
    assert paid == wdp.compute_payments(TENDER, result, "vcg") == {"Ash": 29, "Elm": 14}
    assert wdp.compute_payments(TENDER, result, "vcg", step=5) == {"Ash": 25, "Elm": 12}


def test_payments_are_refused_for_a_bidder_with_no_rival():
    tender = wdp.Tender([*BIDS, wdp.Bid(["d"], 1, bidder="Yew")])
    with pytest.raises(wdp.InputError, match='not defined here: "Yew" has no rival'):
        wdp.compute_payments(tender, wdp.solve(tender), "core")


def test_a_comparison_knows_that_least_is_best_and_survives_saving(tmp_path):
    refund = wdp.Tender(BIDS, discounts=[wdp.Discount("Oak", amount=60)])
    instances = {"tender": TENDER, "none": IMPOSSIBLE, "refund": refund}
    comparison = wdp.compare(instances, backends=["cpsat", "cbc"], output=tmp_path / "runs.csv")
    assert wdp.read_comparison(tmp_path / "runs.csv") == comparison
    assert [trial.value for trial in comparison[::2]] == [32, None, -10]
    assert (comparison[2].stop, comparison.disagreements) == ("infeasible", ())
    assert comparison_plot(comparison).panels[0].lines["auto (cbc)"].y[-1] == 100


def test_a_dearer_or_shorter_award_has_a_smaller_share_and_refutes_nothing():
    def trial(method, value, bound, short=0, status="feasible"):
        figures = {"value": Decimal(value), "bound": Decimal(bound), "status": status}
        stats = {"side": "buy", "short": short}
        return wdp.Trial(
            instance="x", method=method, backend="auto", seed=0, stats=stats, **figures
        )

    honest = [trial("a", 50, 0), trial("b", 40, 40), trial("c", 5, 0, short=1)]
    assert [own.revenue_share for own in wdp.Comparison(honest).summaries] == [0.8, 1, 0]
    assert not wdp.Comparison(honest).disagreements
    wrong = [trial("d", 45, 45), trial("e", 5, 5, short=1, status="optimal")]
    assert len(wdp.Comparison(honest + wrong).disagreements) == 2


def test_a_live_auction_refuses_a_tender_and_a_divisible_bid():
    with pytest.raises(wdp.InputError):
        wdp.LiveAuction(TENDER)
    with pytest.raises(wdp.BidRefused, match="divisible"):
        wdp.LiveAuction({"a": 2}).submit(wdp.Bid({"a": 2}, unit_price=1))
