"""Seeing how a file is read, and saying what its columns are."""

import json
import re
import shlex
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from tests.auctions import EXAMPLE
from tests.report.tenders import routes, saved, squeezed

BIDS = "Paddle,Tracts,Bid ($/acre),Notes\n21,1,8200,\n[red]24,Whole farm,7900,by phone\n"


@pytest.fixture
def farm(command):
    Path("bids.csv").write_text(BIDS)
    Path("tracts.csv").write_text("Tract,Acres,Soil\nTract 1,80,loam\nTract 2,20,clay\n")
    return "bids.csv", "--supply", "tracts.csv"


def test_inspect_gives_a_program_each_role_and_each_bundle(command, farm):
    seen = json.loads(command("inspect", *farm, "--json").out)
    roles = ["bidder", "goods", "price", "not read", "good", "measure", "not read"]
    assert [column["role"] for column in seen["columns"]] == roles
    assert seen["bidders"] == ["21", "[red]24"]
    assert seen["goods"][1] == {"name": "Tract 2", "supply": 1, "reserve": None}
    assert seen["bids"][1] == {
        **{"id": "1", "bidder": "[red]24", "group": None, "price": 790000},
        **{"goods": {"Tract 1": 1, "Tract 2": 1}, "place": "bids.csv, line 3"},
        **{"written": "Whole farm", "working": "7900 per acre x 100"},
    }


def test_inspect_shows_a_person_the_same(command, farm, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    shown = " ".join(command("inspect", *farm).out.split())
    assert "[red]24 790000 7900 per acre x 100 Tract 1, Tract 2 Whole farm" in shown
    assert "Acres measure the list of goods" in shown


def test_inspect_takes_any_format(command):
    assert "Goods: 5" in command("inspect", EXAMPLE).out


def test_inspect_shows_every_term_of_a_tender(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    case = routes()
    case["goods"][0] |= {"demand": 9, "tags": ["north"], "attributes": {"[red]km": 120}}
    case["bids"].append({"bidder": "Elm", "unit_price": 1.5, "least": 2, "goods": {"R1": 9}})
    shown = squeezed(command("inspect", saved(case)).out)
    for words in (
        "This is a tender",
        "Lot Demand Reserve Tags [red]km Bids R1 9 north 120 4",
        "Bidder Fixed cost Adjustment Bids Ash 250 4 Beech 3 Cherry -5% 3",
        "Elm 1.5 R1 x2 to 9",
        "Ash 6% off for winning all of R1 and R2",
        "five There are at least 5 winners five firms",
    ):
        assert words in shown
    seen = json.loads(command("inspect", "case.json", "--json").out)
    assert (seen["side"], seen["rules"][2]["scenarios"]) == ("buy", ["two firms"])
    assert seen["discounts"][1]["offer"] == "500 off for winning at least 3 units"


@pytest.mark.parametrize(
    "text",
    [
        "Price,Pitch\n5,1\n4,2\n3,2\n",
        "Price,Pitch\n5,Pitch 1\n4,Pitch 2\n3,Pitch 2\n",
        "Price,Package,Lots\n5,P1,1-2\n4,P2,3\n3,P3,3\n",
    ],
)
def test_the_remedy_that_a_refusal_offers_works(command, text):
    Path("bids.csv").write_text(text)
    refusal = command("solve", "bids.csv")
    remedy = shlex.split(re.search(r"--column goods=\w+", refusal.err)[0])
    assert refusal.status == 2
    assert json.loads(command("solve", "bids.csv", "--json", *remedy).out)["value"] == 9


def test_any_heading_can_be_given_its_role(read_text, tmp_path):
    (tmp_path / "goods.csv").write_text("Kto;Co;Ile;Ab\nx;a;3;2\n")
    roles = dict(zip(["bidder", "goods", "price", "quantity"], "WXYZ", strict=True))
    roles |= {"good": "Co", "supply": "Ile", "reserve": "Ab"}
    auction = read_text("Z;Y;X;W\n2;9;a;Ann\n", columns=roles, supply=tmp_path / "goods.csv")
    assert auction == wdp.Auction([wdp.Bid({"a": 2}, 9, bidder="Ann")], {"a": 3}, reserves={"a": 2})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["Tracts"], "ROLE=HEADING"),
        (["gods=Tracts"], 'did you mean "goods"'),
        (["goods=Trakts"], 'no column "Trakts" to be the goods; did you mean "Tracts"'),
        (["price=Sum"], 'no header row has the heading "Sum"'),
        (["id=Tracts", "id=Notes"], "twice"),
        (["goods=Tracts", "bidder=tracts"], "two roles"),
    ],
)
def test_a_wrong_role_is_named(command, farm, options, message):
    refusal = command("inspect", *farm, *(f"--column={option}" for option in options))
    assert (refusal.status, message in refusal.err) == (2, True)


def test_compare_expands_a_wildcard_that_the_shell_has_left(command):
    for name in ("a.csv", "b.csv"):
        Path(name).write_text("price,goods\n5,a\n")
    assert command("compare", "*.csv", "-o", "runs.out").status == 0
    assert [trial.instance for trial in wdp.read_comparison("runs.out")] == ["a.csv", "b.csv"]
