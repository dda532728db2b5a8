import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from tests.auctions import EXAMPLE, hard_auction


def test_a_person_sees_winners_revenue_proof_and_unsold_goods(command):
    status, out, err = command("solve", EXAMPLE)
    assert (status, err) == (0, "")
    for expected in ["Cod Coast", "South berth, Crane x2", "10370.75", "proved optimal"]:
        assert expected in out
    assert "Unsold:  Rail slot\n" in out


def test_an_unproved_result_says_so_and_why(command):
    wdp.write(hard_auction(), "hard.json")
    status, out, _ = command("solve", "hard.json", "--time-limit", 0)
    assert status == 0
    assert "not proved optimal, as the time limit was reached" in out


def test_json_has_the_fixed_keys_and_exact_money(command, backend):
    wdp.write(
        wdp.Auction([wdp.Bid({"é": 1}, "1e-7"), wdp.Bid(["b"], "0.10", bidder="x")]), "a.json"
    )
    status, out, err = command("solve", "a.json", "--json", "--backend", backend, "-o", "r.json")
    assert (status, err) == (0, "")
    assert out == Path("r.json").read_text(encoding="utf-8")
    assert '"value": 0.1000001, "bound": 0.1000001' in out
    result = json.loads(out, parse_float=Decimal)
    assert result["winners"] == [
        {"id": "0", "bidder": None, "price": Decimal("1e-7"), "goods": {"é": 1}},
        {"id": "1", "bidder": "x", "price": Decimal("0.1"), "goods": {"b": 1}},
    ]
    expected = {
        "status": "optimal",
        "stop": "proved",
        "gap": 0,
        "method": "auto",
        "backend": backend,
    }
    assert result.items() >= expected.items()
    assert result.keys() >= {"seconds", "stats"}


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_names_stay_text(command, flags):
    bid = wdp.Bid([":smile:"], 1, id="\x1b[2J\x9b", bidder="[red]x[/]")
    wdp.write(wdp.Auction([bid], {"[bold]": 1}), "a.json")
    _, out, _ = command("solve", "a.json", *flags)
    assert all(name in out for name in ["[red]x[/]", ":smile:", "[bold]"])
    assert not {"\x1b", "\x9b"} & set(out)


def test_a_warning_goes_to_standard_error(command):
    Path("a.txt").write_text("goods 1\nbids 2\n0 5 0 #\n")
    status, out, err = command("solve", "a.txt", "--json")
    assert (status, json.loads(out)["value"]) == (0, 5)
    assert err == "warning: a.txt, line 2: the header says 2 bids, but the file has 1\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.json"], "absent.json: no such file"),
        (["solve", "a.json", "--format", "cast"], 'did you mean "cats"'),
        (["solve", "a.json", "--format", "cats"], "a.json, line 1"),
        (["solve", "a.json", "--index", "1"], "holds one auction"),
        (["solve", "a.json", "--gap", "5"], "gap must be"),
        (["solve", "a.json", "-o", "./a.json"], "this is the input file"),
        (["solve", "a.json", "-o", "out.doc"], "must end in .json"),
        (["solve", "a.json", "-o", "absent/out.json"], "its folder does not exist"),
        (["convert", "a.json", "a.json"], "this is the input file"),
        (["convert", "a.json", "out.txt"], "CATS has exactly one unit"),
        (["convert", "a.json", "x.lp", "-o", "y.lp"], "give the output once"),
    ],
)
def test_bad_input_is_one_line_and_status_2_and_writes_nothing(command, arguments, message):
    shutil.copy(EXAMPLE, "a.json")
    status, out, err = command(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert [path.read_bytes() for path in Path().iterdir()] == [EXAMPLE.read_bytes()]


def test_bad_usage_is_status_2(command):
    status, out, err = command("solve", EXAMPLE, "--time-limit", "soon")
    assert (status, out) == (2, "")
    assert "--time-limit" in err


def test_convert_writes_a_file_or_standard_output(command):
    assert command("convert", EXAMPLE, "copy.json").status == 0
    assert wdp.read("copy.json") == wdp.read(EXAMPLE)
    assert command("convert", EXAMPLE, "-o", "model.lp").status == 0
    assert command("convert", EXAMPLE, "--to", "lp").out == Path("model.lp").read_text()


@pytest.mark.parametrize(
    ("name", "usage"),
    [("convert", "FILE [OUTPUT]"), ("compare", "FILE..."), ("live bid", "FILE GOOD...")],
)
def test_help_names_arguments_without_types(command, name, usage):
    shown = command(*name.split(), "--help").out
    assert shown.startswith(f"Usage: hybrid-wdp {name} [OPTIONS] {usage}\n")
    assert ("<" in shown, "Arguments:\n  FILE" in shown, "--help" in shown) == (False, True, True)


def test_no_summary_of_a_command_is_cut_short(command):
    for group in ([], ["live"]):
        assert "..." not in command(*group, "--help").out.partition("Commands:")[2]
