"""What a buyer is shown, and that its figures add up."""

import csv
import html
import json
import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.result import Progress
from hybrid_wdp.report.content.evidence import proof
from hybrid_wdp.report.content.lowest import LowestBids
from hybrid_wdp.report.content.outline import clearing_document
from hybrid_wdp.report.terminal import progress_line
from hybrid_wdp.wording import in_currency
from tests.report.tenders import EVERY_FILE, cells, routes, saved, squeezed


@pytest.fixture
def screen(command):
    outcome = command("solve", saved(routes()), "--rule-costs", "--verify", *EVERY_FILE)
    assert (outcome.status, outcome.err) == (0, "")
    return squeezed(outcome.out)


def test_the_screen_shows_each_sum(screen):
    for line in (
        "Ash 13500 -810 250 12940 12940",
        "Cherry 4100 4100 -5% 3895",
        "6% of (7100 + 6400 = 13500) is 810",
        "R5: every bid for it is dearer than the reserve R6: nobody bid for it",
        "two each: At most 2 lots go to each bidder Ash: 2 lots; at its limit",
        "Ash: 13500, 59.5% of 22700; 120 to spare",
        "Cost: 22140 = prices 22700 - discounts 810 + fixed costs 250",
        "Value: 30935 = cost 22140 - adjustments 205 + reserves 9000",
        "would cost 22350 with its fixed costs",
        "This award saves 210 (0.9%).",
        "Bidders: Ash, Beech, Cherry, Dogwood",
        "Scenario: The baseline.",
        "Ties: No other award has the same value.",
        "proved the same optimum independently",
    ):
        assert line in screen
    assert not re.search("revenue|unsold|goods|allocation", screen, re.I)


def test_the_workbook_adds_up(screen):
    assert cells("How it adds up")[1:] == [
        ["Prices of the winning bids", 22700],
        ["Discounts", -810],
        ["Fixed costs", 250],
        ["Cost", 22140],
        ["Adjustments, for the comparison only", -205],
        ["Reserves of the units not awarded", 9000],
        ["Value", 30935],
    ]
    assert cells("Award by bidder")[-1] == ["In all", None, 22700, -810, 250, 22140, None, 21935]
    assert cells("Award by lot")[1] == ["R1", "Ash", "Ash R1", 7100, None, 6800, "Dogwood"]
    assert cells("Award by lot")[-1] == ["In all", None, None, 22700, None, 22100, None]
    assert cells("Discounts that do not apply")[1] == [
        "Beech",
        "500 off for winning at least 3 lots",
        "the bidder wins nothing",
    ]


def test_the_page_answers_the_lowest_bidder(screen):
    page = html.unescape(Path("r.html").read_text())
    for text in (
        "6% of (7,100 + 6,400 = 13,500)",
        "R1 went to Ash for 7,100; taking this bid instead would raise the value by 510, "
        "counting discounts",
        'R4 went to Cherry for 4,100; taking this bid instead would break the rules "two each"',
        "no other award that keeps to the rules and is no further short has a lower value",
        "4 of 6",
    ):
        assert text in page
    assert not re.search(
        "revenue|unsold|seller|allocation",
        page.partition("<body>")[2].replace('class="unsold"', ""),
        re.I,
    )


def test_the_json_and_the_csv_hold_the_same_figures(screen):
    result = json.loads(Path("r.json").read_text())
    wanted = {"version": 1, "side": "buy", "cost": 22140, "value": 30935, "short": 1, "saving": 210}
    assert {key: result[key] for key in wanted} == wanted
    assert result["unawarded"] == {"R5": 1, "R6": 1}
    assert [(d["bids"], d["base"], d["amount"]) for d in result["discounts"]] == [
        (["Ash R1", "Ash R2"], 13500, 810)
    ]
    assert [rule["reading"]["room"] for rule in result["rules"]] == [0, 120]
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    sums = [
        sum(int(row[key] or 0) for row in rows) for key in ("payment", "discounts", "fixed_cost")
    ]
    assert sums == [22140, 810, 250]
    assert [row["goods"] for row in rows if row["result"] == "unawarded"] == ["R5", "R6"]


def test_a_credit_is_shown_apart_from_a_fixed_cost_of_the_same_size(command):
    bids = [{"bidder": name, "price": 100, "goods": {name: 1}} for name in ("Ash", "Elm")]
    bidders = [{"name": "Ash", "fixed_cost": -150}, {"name": "Elm", "fixed_cost": 150}]
    case = {"version": 3, "side": "buy", "goods": [{"name": "Ash"}, {"name": "Elm"}]}
    outcome = command("solve", saved(case | {"bids": bids, "bidders": bidders}), *EVERY_FILE)
    assert "Cost: 200 = prices 200 + fixed costs 150 - credits 150" in squeezed(outcome.out)
    assert "Ash 100 -150 -50" in squeezed(outcome.out)
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        amounts = [(row["payment"], row["fixed_cost"]) for row in csv.DictReader(file)]
    assert amounts == [("-50", "-150"), ("250", "150")]


def test_a_rule_costs_what_dropping_it_saves(command):
    """Alone, Dogwood takes R1 to R3. With two lots each, R2 goes to Ash for 100 more."""
    case = routes(discounts=[], bidders=[], rules=routes()["rules"][:1])
    outcome = command("solve", saved(case), "--rule-costs", *EVERY_FILE)
    assert "dropping it would save 100" in outcome.out
    assert "This award costs 100 (0.5%) more." in outcome.out
    assert cells("Rules")[1][-2:] == ["at its limit", 100]
    (rule,) = json.loads(Path("r.json").read_text())["rules"]
    assert rule["if_dropped"] == {"saving": 100, "fewer_short": 0, "proved": True}


def test_a_rule_that_leaves_a_lot_short_says_so(command):
    case = routes(discounts=[], bidders=[], rules=[{"measure": "lots", "at_most": 3}])
    out = command("solve", saved(case), "--rule-costs").out
    assert "dropping it would add 6800 in value; without it, 1 more unit would be bought" in out
    assert 'R1: every bid for it would break the rule "At most 3 lots are awarded"' in out


@pytest.mark.parametrize(
    ("low", "high", "room"), [(2, 9, "1 above the minimum"), (1, 4, "1 below the maximum")]
)
def test_a_rule_with_two_limits_names_the_nearer(command, low, high, room):
    rule = {"measure": "winners", "at_least": low, "at_most": high}
    out = command("solve", saved(routes(rules=[routes()["rules"][0], rule]))).out
    assert f"3 winners; {room}" in out


def test_a_column_with_cents_has_them_throughout(command):
    discount = {"bidder": "Ash", "goods": ["R1", "R2"], "percent": 6.5}
    out = squeezed(command("solve", saved(routes(discounts=[discount]))).out)
    assert "Ash 13500 -877.50 250 12872.50 12872.50 Dogwood 5100 5100.00 5100.00" in out


def test_rule_costs_need_a_rule(command):
    outcome = command("solve", saved(routes(rules=[])), "--rule-costs")
    assert (outcome.status, "none is in force" in outcome.err) == (2, True)


def test_a_sale_shows_its_rules_and_a_divisible_winner(command):
    bids = [
        {"bidder": "Oak", "unit_price": 5, "price": 2, "goods": {"Salt": 10}},
        {"bidder": "Elm", "unit_price": 3, "goods": {"Salt": 2}},
    ]
    rules = [{"name": "cap", "measure": "units", "per": ["bidder"], "at_most": 6}]
    case = {"version": 2, "goods": [{"name": "Salt", "supply": 10}], "bids": bids, "rules": rules}
    out = squeezed(command("solve", saved(case), "--rule-costs", *EVERY_FILE).out)
    assert "0 Oak 5 32 Salt x6 1 Elm 3 6 Salt x2" in out
    assert "Oak: 6 units; at its limit dropping it would gain 14" in out
    assert cells("Unsold goods")[1][-1] == (
        'every further bid for it would break the rule "cap" with one more unit'
    )
    result = json.loads(Path("r.json").read_text())
    assert (result["side"], "cost" in result, result["winners"][0]["unit_price"]) == (
        "sell",
        False,
        5,
    )


def test_a_divisible_winner_has_its_units_its_unit_price_and_its_surplus(command):
    bids = [{"bidder": "A", "price": 5, "unit_price": 8, "least": 20, "goods": {"Paper": 30}}]
    case = {"version": 2, "side": "buy", "surplus": True, "bids": bids}
    command("solve", saved(case | {"goods": [{"name": "Paper", "demand": 18}]}), *EVERY_FILE)
    remark = "with a fixed part of 5; the lot is 2 units over its demand"
    assert cells("Award by lot")[1][3:7] == [20, 8, 165, remark]


@pytest.mark.parametrize(
    ("bids", "terms", "saving", "words"),
    [
        ([("A", "ab", 9), ("B", "a", 5)], {}, None, "just what is bought of b."),
        ([("A", "ab", 9), ("B", "a", 5), ("B", "b", 5)], {}, 1, "saves 1 (10.0%)"),
        ([], {}, None, "Nothing is bought"),
        (
            [("A", "a", 100), ("B", "a", 104)],
            {"bidders": [wdp.Bidder("B", adjust_percent=-5)]},
            -4,
            "costs 4 (4.0%) more, as bids are compared after their adjustments",
        ),
        (
            [("A", "a", 50), ("A", "b", 50)],
            {"discounts": [wdp.Discount("A", percent=10)]},
            0,
            "would cost 90 with its discounts. This award costs the same.",
        ),
    ],
)
def test_the_saving_compares_like_with_like(bids, terms, saving, words):
    tender = wdp.Tender([wdp.Bid(list(g), price, bidder=b) for b, g, price in bids], **terms)
    lowest = LowestBids(Clearing(tender, wdp.solve(tender)))
    assert lowest.saving == saving
    assert words in lowest.statement()


def test_users_text_stays_text(command):
    evil = "=<b>[red]\x1b"
    case = {
        "version": 2,
        "side": "buy",
        "goods": [
            {"name": f"{evil}{n}", "tags": [f"{evil}t"], "attributes": {evil: 2}} for n in "ab"
        ],
        "bids": [{"bidder": evil, "price": 5, "goods": {f"{evil}a": 1}}] * 2,
        "discounts": [{"bidder": evil, "goods": [f"{evil}t"], "at_least": 1, "percent": 1}],
        "rules": [
            {"name": evil, "measure": evil, "per": ["bidder"], "at_most": 9},
            {"measure": evil, "goods": [f"{evil}t"], "at_most": 1, "scenarios": [evil]},
            {"name": f"{evil}r", "measure": evil, "at_least": 9, "scenarios": [f"{evil}s"]},
        ],
    }
    for name in ("solve", "scenarios"):
        outcome = command(name, saved(case), *EVERY_FILE)
        assert (outcome.status, "=<b>[red]" in outcome.out, "\x1b" in outcome.out) == (
            0,
            True,
            False,
        )
        assert not re.search(
            r"<b>\[red|\x1b|<script|https?:|src=|href=", Path("r.html").read_text()
        )
        book = openpyxl.load_workbook("r.xlsx")
        assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
        with open("r.csv", encoding="utf-8-sig", newline="") as file:
            assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)


def test_winners_are_paid(command):
    case = routes(goods=routes()["goods"][:1], bids=routes()["bids"][:1] + routes()["bids"][4:5])
    case |= {"discounts": [], "rules": [], "bidders": []}
    out = command("solve", saved(case), "--payments", "vcg", *EVERY_FILE).out
    assert squeezed(out).endswith("Ash 7600 In all 7600")
    assert cells("Award by bidder")[:2] == [
        ["Bidder", "Lots", "Cost", "Is paid (vcg)"],
        ["Ash", "R1", 7100, 7600],
    ]


def test_explain_gives_a_price_to_go_below(command):
    """The best award with this bid has a value 260 higher, as Ash's discount is lost."""
    out = command("explain", saved(routes(rules=routes()["rules"][:1])), "Dogwood R1").out
    assert "It loses. It would have won at any price below 6540." in out
    assert "Forced in, it would make the value 31195, not 30935." in out


def test_explain_names_the_rule_in_the_way(command):
    words = (
        "explain",
        saved(routes(rules=routes()["rules"][2:])),
        "Ash R4",
        "--scenario",
        "no Ash",
    )
    assert "meets the terms.\nRules in its way:\n  No units go to Ash\n" in command(*words).out
    why = json.loads(command(*words, "--json").out)
    assert (why["to_win"], why["rules_in_the_way"]) == (None, ["No units go to Ash"])


def test_the_scenario_in_force_is_stated(command):
    out = command("solve", saved(routes()), "--scenario", "no Ash", *EVERY_FILE).out
    assert 'Scenario: "no Ash": its rules apply' in out
    assert "in the scenario &quot;no Ash&quot;" in Path("r.html").read_text()
    assert json.loads(Path("r.json").read_text())["scenario"] == "no Ash"


def test_an_unproved_award_states_its_lower_bound():
    tender = wdp.Tender([wdp.Bid(["a"], 100)])
    result = replace(wdp.solve(tender), status="feasible", stop="time_limit", bound=Decimal(90))
    assert proof(Clearing(tender, result)).endswith("no award costs less than the lower bound, 90.")
    assert ("Lower bound on the cost", 90) in clearing_document(Clearing(tender, result)).figures
    rounded = replace(result, status="optimal", stop="proved", rounded_to=Decimal(10))
    assert proof(Clearing(tender, rounded)).startswith("The result is optimal to within 10, as")


def test_the_solves_can_be_shared_among_processes(command):
    case = saved(routes(discounts=[], bidders=[], rules=routes()["rules"][:1]))
    assert "would save 100" in command("solve", case, "--rule-costs", "--jobs", 2).out


def test_progress_is_in_a_buyers_words():
    tender, shared = wdp.Tender(), {"seconds": 2, "bound": Decimal(90), "side": "buy"}
    assert progress_line(Progress(value=Decimal(100), **shared), tender).plain == (
        "cost 100   lower bound 90   gap 10.000%   2.0 s"
    )
    assert progress_line(Progress(value=None, **shared), tender).plain.startswith("no award yet")


def test_a_sign_stands_before_the_currency():
    assert (in_currency("-5", "$"), in_currency("-5", "EUR")) == ("-$5", "-5 EUR")


@pytest.fixture
def local_firm(command):
    """Elm's preference makes it the best on both lots, but it may win only one."""
    Path("bids.csv").write_text("Lot,Ash,Elm\nR1,100,101\nR2,100,105\n")
    Path("firms.csv").write_text("Bidder,Adjustment\nElm,-10%\n")
    options = "--buy", "--bidders", "firms.csv", "--max-lots", 1
    return command("solve", "bids.csv", *options, "--rule-costs", "-o", "r.csv").out


def test_a_saving_in_value_is_not_passed_off_as_money(local_firm):
    assert "dropping it would save 5.50 in value" in local_firm  # The cost would rise by 5.


def test_a_bid_that_its_preference_makes_the_lowest_is_told_why_it_lost(local_firm):
    assert (
        "R2 went to Ash for 100; taking this bid instead would break" in Path("r.csv").read_text()
    )


@pytest.mark.slow
def test_money_is_never_shown_in_tenths(command):
    Path("bids.csv").write_text("Bidder,Goods,Price\nAsh,a,$7.5\n")
    shown = command("solve", "bids.csv", "--payments", "bid", "-o", "r.html").out
    for text in (shown, Path("r.html").read_text()):
        assert set(re.findall(r"\$7[.0-9]*[0-9]", text)) == {"$7.50"}
