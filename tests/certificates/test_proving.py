"""Every proof that is written must pass the checker, for the value that enumeration gives."""

import dataclasses
import gzip
import hashlib
import json
import shutil
import signal
import subprocess
from collections import Counter
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.certificates.proving import cliques, refutation, relaxation, restriction
from hybrid_wdp.search.branch_and_cut.simplex import dual
from tests.auctions import (
    KINDS,
    ROOT,
    SHAPES,
    extreme_auction,
    optimum,
    small_auction,
    uniform_auction,
    with_reserves,
)
from tests.solving.test_awards import enlarged
from tests.tenders import best, build, credited_case, random_case

VIPRCHK = shutil.which("viprchk")
BERTHS = ROOT / "data/berths.csv"


@pytest.fixture
def certified(tmp_path):
    """Solve, prove and check. The authors' checker has its say too, where it is installed."""

    def certify(auction):
        try:
            result = wdp.solve(auction, backend="native", threads=1)
        except wdp.NoAward:
            result = None
        wdp.write_certificate(auction, result, path := tmp_path / "proof.vipr")
        if VIPRCHK and auction.bids:  # It refuses any program that has no constraints.
            subprocess.run([VIPRCHK, path], check=True, capture_output=True)
        checked = wdp.check_certificate(auction, path)
        assert checked.winners == (result.winners if result else ())
        return result and (checked.short, checked.value)

    return certify


@pytest.fixture(params=["as shipped", "eager", "without a simplex"])
def manner(request, monkeypatch):
    """Small auctions reach restrictions and cuts only if forced. Returns what was then used."""
    used = Counter()

    def count(owner, name):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a: used.update([name]) or real(*a))

    count(cliques.Cliques, "_extended")
    count(restriction.Restriction, "_single")
    count(restriction.Restriction, "_rounded")
    if request.param != "as shipped":
        for name, value in {"MOST_FREE": 1, "LEAST_DECIDED": 1, "LEAST_FOR_CUTS": 0}.items():
            monkeypatch.setattr(refutation, name, value)
        monkeypatch.setattr(restriction, "PARTS", 2)
        monkeypatch.setattr(restriction, "WHOLE_FROM", 0.6)
    if request.param == "without a simplex":
        real = relaxation.Relaxation.solve
        monkeypatch.setattr(
            relaxation.Relaxation, "solve", lambda *a: [real(*a), dual.UNFINISHED][1]
        )
    return request.param, used


@pytest.mark.slow
def test_sales_are_proved_at_the_value_of_enumeration(certified, manner):
    for kind in KINDS:
        for seed in range(4):
            auction = small_auction(seed, *kind, bids=22, goods=9)
            assert certified(auction) == (0, optimum(auction))
    name, used = manner
    assert name != "eager" or len(used) == 3, used


@pytest.mark.slow
def test_tenders_and_rules_are_proved_at_the_award_of_enumeration(certified, manner):
    outcomes = Counter()
    for seed in range(120):
        case = random_case(seed)
        case = enlarged(case, seed) if seed % 3 == 0 else case
        expected = best(case)
        assert certified(build(case)) == expected
        outcomes["none" if expected is None else "short" if expected[0] else "whole"] += 1
    assert min(outcomes.values()) > 5 and len(outcomes) == 3


@pytest.mark.slow
def test_tenders_with_credits_are_proved_at_the_award_of_enumeration(certified, manner):
    for case in map(credited_case, range(40)):
        assert certified(build(case)) == best(case)


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_reserves_and_the_largest_prices_and_units_are_proved(certified, manner, shape):
    for seed in range(4):
        assert certified(auction := extreme_auction(seed, shape)) == (0, optimum(auction))
        auction = with_reserves(small_auction(seed, shape), seed)
        assert certified(auction) == (0, wdp.solve(auction, backend="cpsat").value)


@pytest.mark.slow
def test_larger_auctions_are_proved_at_the_value_of_both_oracles(certified):
    sale = uniform_auction(1, bids=120, goods=24, size=3)
    for auction in (sale, wdp.Tender(sale.bids, surplus=True), uniform_auction(1, 60, 8, 4, 9)):
        values = {wdp.solve(auction, backend=backend).value for backend in ("cpsat", "cbc")}
        assert values == {certified(auction)[1]}


@pytest.mark.parametrize("pairs", [[], [(["a"], 0)], [({"a": 2}, 5)]])
def test_an_auction_in_which_nothing_wins_has_a_proof(certified, pairs):
    auction = wdp.Auction([wdp.Bid(*pair) for pair in pairs], {"a": 1})
    assert certified(auction) == (0, 0)


@pytest.mark.filterwarnings("ignore::hybrid_wdp.AuctionWarning")
def test_prices_that_the_solve_rounded_are_proved_as_they_were_given(tmp_path):
    low, high = (Decimal(f"1000000.00000000000000{digit}") for digit in (1, 2))
    outcomes = set()
    for prices in ((low, high), (high, low)):
        auction = wdp.Auction([wdp.Bid(["a"], price) for price in prices])
        result = wdp.solve(auction, ties="earliest")
        outcomes.add(result.value)
        if result.value == high:
            wdp.write_certificate(auction, result, tmp_path / "proof")
            assert wdp.check_certificate(auction, tmp_path / "proof").value == high
        else:
            with pytest.raises(wdp.NoCertificate, match="the exact ones allow a better award"):
                wdp.write_certificate(auction, result, tmp_path / "proof")
    assert outcomes == {low, high}


def test_a_false_claim_gets_no_proof(tmp_path):
    auction, path = wdp.Auction([wdp.Bid(["a"], 5), wdp.Bid(["a"], 4)]), tmp_path / "proof"
    result = wdp.solve(auction)
    worse = dataclasses.replace(result, value=Decimal(4), winners=auction.bids[1:])
    with pytest.raises(wdp.SolverError, match="a better award exists"):
        wdp.write_certificate(auction, worse, path)
    with pytest.raises(wdp.InputError, match="the auction has an award"):
        wdp.write_certificate(auction, None, path)
    with pytest.raises(wdp.InputError, match="needs a proved optimum"):
        wdp.write_certificate(auction, dataclasses.replace(result, status="feasible"), path)
    with pytest.raises(wdp.InputError, match="not one of this auction"):
        wdp.write_certificate(wdp.Auction([wdp.Bid(["a"], 6)]), result, path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("limit", "error", "message"),
    [
        ({"max_megabytes": 0.02}, wdp.NoCertificate, "grew beyond 0.02 MB"),
        ({"time_limit": 0}, wdp.NoCertificate, "took longer than 0 s"),
        ({"on_progress": lambda *_: signal.raise_signal(signal.SIGINT)}, KeyboardInterrupt, None),
    ],
)
def test_a_stop_leaves_an_earlier_file_as_it_was(tmp_path, limit, error, message):
    auction, path = uniform_auction(1, bids=150, goods=30, size=4), tmp_path / "proof.vipr.gz"
    path.write_text("earlier")
    with pytest.raises(error, match=message):
        wdp.write_certificate(auction, wdp.solve(auction), path, **limit)
    assert [own.read_text() for own in tmp_path.iterdir()] == ["earlier"]


def test_the_command_writes_the_proof_and_every_report_names_it(command, tmp_path):
    solved = command("solve", BERTHS, "--certificate", "p.vipr.gz", "-o", "r.html", "-o", "r.json")
    data = (tmp_path / "p.vipr.gz").read_bytes()
    digest = hashlib.sha256(data).hexdigest()
    assert b"\nVER 1.0\n" in gzip.decompress(data)
    for text in (solved.out, (tmp_path / "r.html").read_text()):
        assert f"p.vipr.gz, SHA-256 {digest}" in text
    named = json.loads((tmp_path / "r.json").read_text())["certificate"]
    assert (named["name"], named["size"], named["sha256"]) == ("p.vipr.gz", len(data), digest)
    assert (solved.status, command("check", BERTHS, "p.vipr.gz").status) == (0, 0)


def test_a_certificate_that_is_too_long_costs_nothing_else(command, tmp_path):
    more = ("--payments", "vcg", "--top", 2, "-o", "r.json")
    solved = command("solve", BERTHS, "--certificate", "p", "--certificate-limit", 1e-6, *more)
    assert (solved.status, [own.name for own in tmp_path.iterdir()]) == (1, ["r.json"])
    assert solved.err == "error: no certificate was written, as the proof grew beyond 1e-06 MB\n"
    saved = json.loads((tmp_path / "r.json").read_text())
    assert saved["payments"] and len(saved["alternatives"]) == 2 and "certificate" not in saved


def test_the_command_proves_that_a_tender_has_no_award(command, tmp_path):
    bids = [wdp.Bid(list(pair), 1) for pair in ("ab", "bc", "ac")]
    wdp.write(wdp.Tender(bids, coverage="all"), tmp_path / "t.json")
    solved = command("solve", "t.json", "--certificate", "p.vipr", "--json")
    assert (solved.status, json.loads(solved.out)["certificate"]["name"]) == (3, "p.vipr")
    assert "The proof is p.vipr, SHA-256" in solved.err
    assert command("check", "t.json", "p.vipr").status == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-"], "needs the name of a file"),
        ([BERTHS], "this is the input file"),
        (["nowhere/p"], "its folder does not exist"),
        (["r.json", "-o", "r.json"], "name the same file"),
        (["p", "--certificate-limit", "0"], "megabytes above 0"),
    ],
)
def test_a_place_that_will_not_do_is_refused_before_the_solve(command, options, cause):
    refused = command("solve", BERTHS, "--certificate", *options)
    assert (refused.status, refused.out) == (2, "") and cause in refused.err


def test_a_proof_that_was_stored_is_still_accepted(command):
    """It fails if a tender's rows change, which would make users' proofs useless."""
    terms = ("--buy", "--discounts", ROOT / "data/routes-discounts.csv", "--max-lots", 2)
    proof = ROOT / "tests/certificates/samples/routes.vipr"
    assert command("check", ROOT / "data/routes.csv", proof, *terms).status == 0
