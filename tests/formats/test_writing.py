import os
import re
import subprocess
from decimal import Decimal
from pathlib import Path

import pulp
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends.cbc.process import find_cbc
from tests.auctions import EXAMPLE, optimum, small_auction

SAMPLE = Path(__file__).with_name("samples") / "auction-v1.json"
AWKWARD = wdp.Auction(
    [
        wdp.Bid(['a "b"\n\\'], "1e-7", id="入札" * 200, bidder="\ud800", group="\x1b[2J"),
        wdp.Bid(['a "b"\n\\', "End"], "1.5e6", id="x\nEnd"),
    ]
)


@pytest.mark.parametrize("name", ["out.json", "OUT.JSON.gz"])
def test_json_keeps_everything(tmp_path, name):
    for auction in [AWKWARD, wdp.Auction(), *map(small_auction, range(10))]:
        wdp.write(auction, tmp_path / name)
        assert wdp.read(tmp_path / name) == auction


def test_version_1_is_written_as_it_was_released(tmp_path):
    wdp.write(wdp.read(SAMPLE), tmp_path / "out.json")
    assert (tmp_path / "out.json").read_bytes() == SAMPLE.read_bytes()


def test_cats_keeps_the_optimum_and_says_that_names_are_lost(tmp_path):
    bids = [
        wdp.Bid(["a"], 5, bidder="x", group="g"),
        wdp.Bid(["b"], 6, bidder="x", group="g"),
        wdp.Bid(["c"], "0.5", bidder="y", group="g"),
    ]
    with pytest.warns(wdp.AuctionWarning, match="CATS has no names"):
        wdp.write(wdp.Auction(bids), tmp_path / "out.txt")
    numbered = wdp.read(tmp_path / "out.txt")
    assert optimum(numbered) == Decimal("6.5")
    wdp.write(numbered, tmp_path / "again.cats")
    assert wdp.read(tmp_path / "again.cats") == numbered


@pytest.mark.parametrize("auction", [wdp.read(EXAMPLE), wdp.Auction([wdp.Bid({"a": 2}, 1)])])
def test_cats_refuses_several_units_and_leaves_the_old_file(tmp_path, auction):
    (tmp_path / "out.txt").write_text("old")
    with pytest.raises(wdp.InputError, match="units, but CATS"):
        wdp.write(auction, tmp_path / "out.txt")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(("suffix", "sign"), [("lp", 1), ("mps", -1)])
def test_another_solver_finds_the_same_optimum_in_the_file(tmp_path, suffix, sign):
    cbc = find_cbc(pulp.apis.coin_api.pulp_cbc_path)
    for auction in [AWKWARD, *(small_auction(seed, "both", "thousandths") for seed in range(8))]:
        wdp.write(auction, tmp_path / f"model.{suffix}")
        log = subprocess.check_output([cbc, f"model.{suffix}", "-solve"], cwd=tmp_path, text=True)
        found = re.search(r"Objective value: +(\S+)", log)
        assert sign * Decimal(found[1]) == optimum(auction)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("decimals", [22, 23, 24, 400])
def test_cbc_reads_prices_with_any_number_of_decimals(tmp_path, suffix, decimals):
    prices = [f"1.25{'0' * (decimals - 3)}1", f"1e-{decimals}", 2]
    wdp.write(
        wdp.Auction([wdp.Bid([good], price) for good, price in enumerate(prices)]),
        model := tmp_path / f"model.{suffix}",
    )
    cbc = find_cbc(pulp.apis.coin_api.pulp_cbc_path)
    log = subprocess.check_output([cbc, model.name, "-solve"], cwd=tmp_path, text=True)
    assert re.search(r"Objective value: +-?3\.250*\n", log)
    assert max(map(len, model.read_text().splitlines())) < 255


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(wdp.InputError, match=r"out\.json: cannot be written: No space"):
        wdp.write(AWKWARD, tmp_path / "out.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_name_that_gives_no_format_is_refused(tmp_path):
    with pytest.raises(wdp.InputError, match=r"end it in \.json"):
        wdp.write(AWKWARD, tmp_path / "out.doc")
