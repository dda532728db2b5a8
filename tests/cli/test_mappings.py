"""Saving a mapping and giving it back, and the other options that choose what is read."""

import json
import tomllib
from pathlib import Path

import openpyxl
import pytest

from tests.auctions import EXAMPLE

DOUBTED = "Bidder,Lot,Price,Tooling\nAsh,A,100,50\nElm,A,120,10\nAsh,B,70,15\nElm,B,60,20\n"
QUOTES = {"Ash": [("A", 100), ("B", 70)], "Elm": [("A", 120), ("B", 60)]}


@pytest.fixture
def solved(command):
    return lambda *arguments: json.loads(command("solve", *arguments, "--json").out)


@pytest.fixture
def bids(command):
    Path("bids.csv").write_text(DOUBTED)
    return "bids.csv"


@pytest.fixture
def quotes(command):
    Path("quotes").mkdir()
    for bidder, prices in QUOTES.items():
        rows = "".join(f"{lot},{price}\n" for lot, price in prices)
        Path(f"quotes/{bidder}.csv").write_text(f"Lot,Price\n{rows}")
    return "quotes"


@pytest.fixture
def with_a_list(command, bids):
    for folder in ("lists", "kept", "again/deeper"):
        Path(folder).mkdir(parents=True)
    Path("lists/lots.csv").write_text("Lot\nA\nB\nC\n")
    command("inspect", bids, "--buy", "--lots=lists/lots.csv", "--save-mapping=kept/m.toml")
    return bids, "--mapping=kept/m.toml"


def saved(name):
    return tomllib.loads(Path(name).read_text())


def test_a_saved_mapping_reads_as_the_sheet_did(command, solved, bids):
    assert command("inspect", bids, "--buy", "--save-mapping=m.toml").status == 0
    proposed, given = solved(bids, "--buy"), solved(bids, "--mapping=m.toml")
    assert (given["value"], given["doubts"]) == (160, proposed["doubts"])
    assert len(given["doubts"]) == 1


def test_strict_refuses_a_doubt_and_says_once_how_to_settle_it(command, bids):
    status, out, err = command("solve", bids, "--buy", "--strict")
    assert (status, out, "Tooling" in err, err.count("--save-mapping")) == (2, "", True, 1)


def test_a_refusal_that_no_mapping_mends_does_not_speak_of_one(command):
    Path("bids.csv").write_text("Price,Goods\n5,a\n6,b\n-7,a\n")
    status, _, err = command("solve", "bids.csv")
    assert (status, "--save-mapping" in err) == (2, False)


def test_the_mapping_of_a_refused_sheet_is_saved(command, bids):
    status, _, err = command("inspect", bids, "--buy", "--strict", "--save-mapping=m.toml")
    assert (status, "error: bids.csv" in err) == (2, True)
    assert saved("m.toml")["doubts"][0]["about"] == "column Tooling"


def test_without_a_proposal_a_mapping_to_start_from_is_saved(command):
    Path("bids.csv").write_text("one,two\nthree,four\nfive,six\n")
    assert command("inspect", "bids.csv", "--buy", "--save-mapping=m.toml").status == 2
    assert (saved("m.toml")["side"], len(saved("m.toml")["bids"])) == ("buy", 1)


@pytest.mark.parametrize("file", [EXAMPLE, "missing.csv"], ids=["no sheet", "no file"])
def test_without_a_sheet_an_earlier_mapping_stays(command, file):
    Path("m.toml").write_text("mine")
    assert command("inspect", file, "--save-mapping=m.toml").status == 2
    assert Path("m.toml").read_text() == "mine"


def test_a_mapping_names_its_list_of_goods_from_its_own_folder(command, solved, with_a_list):
    assert saved("kept/m.toml")["lots"]["files"] == "../lists/lots.csv"
    command("inspect", *with_a_list, "--save-mapping=again/deeper/m.toml")
    assert saved("again/deeper/m.toml")["lots"]["files"] == "../../lists/lots.csv"
    assert solved("bids.csv", "--mapping=again/deeper/m.toml")["unawarded"] == {"C": 1}


@pytest.mark.parametrize("target", ["bids.csv", "kept/m.toml", "lists/lots.csv"])
def test_a_mapping_is_not_saved_over_an_input(command, with_a_list, target):
    before = Path(target).read_text()
    status, _, err = command("inspect", *with_a_list, "--save-mapping", target)
    assert (status, "is the input file" in err, Path(target).read_text()) == (2, True, before)


def test_a_folder_has_a_file_for_each_bidder(solved, quotes):
    result = solved(quotes, "--buy")
    assert (result["value"], [bid["bidder"] for bid in result["winners"]]) == (160, ["Ash", "Elm"])


@pytest.mark.parametrize(
    "words",
    [
        "solve -o",
        "solve --certificate",
        "scenarios -o",
        "convert -o",
        "compare -o",
        "inspect --save-mapping",
    ],
)
def test_no_output_replaces_a_file_of_the_folder(command, quotes, words):
    status, _, err = command(*words.split(), "quotes/Ash.csv", quotes, "--buy")
    assert (status, "is the input file" in err) == (2, True)


def test_the_sheets_that_are_named_are_merged(solved):
    workbook = openpyxl.Workbook(write_only=True)
    for bidder, prices in QUOTES.items():
        sheet = workbook.create_sheet(bidder)
        for row in [("Lot", "Price"), *prices]:
            sheet.append(row)
    workbook.save("bids.xlsx")
    assert solved("bids.xlsx", "--buy", "--sheet=Elm")["value"] == 180
    assert solved("bids.xlsx", "--buy", "--sheet=Ash", "--sheet=Elm")["value"] == 160


def test_split_lets_bidders_share_a_lot(solved):
    Path("bids.csv").write_text("Lot,Quantity,Ash,Elm\nBolts,100,2,3\n")
    Path("rules.csv").write_text("Measure,At most,Bidders\nunits,60,Ash\n")
    options = ("bids.csv", "--buy", "--prices=unit", "--rules=rules.csv")
    assert (solved(*options)["value"], solved(*options, "--split")["value"]) == (300, 240)


def test_a_role_may_be_given_to_several_columns(solved):
    Path("bids.csv").write_text("Bidder,Here,There,Price\nAsh,Ayr,Ely,5\nAsh,Ayr,Rye,7\n")
    assert solved("bids.csv", "--buy", "--column=goods=Here", "--column=goods=There")["value"] == 12
