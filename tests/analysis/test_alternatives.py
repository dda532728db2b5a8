"""The runners-up against enumeration, and what a stop leaves of them."""

import json
import signal
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.analysis.ranking.packings import Packings
from hybrid_wdp.analysis.ranking.programs import Programs
from hybrid_wdp.model.errors import Unproved
from tests.auctions import (
    ROOT,
    SHAPES,
    allocations,
    from_pairs,
    hard_auction,
    small_auction,
    surplus,
    with_reserves,
)
from tests.solving.test_awards import capped_sale, with_few_prices
from tests.tenders import all_awards, build, credited_case, random_case, worth

BERTHS = ROOT / "data/berths.csv"


def listed(auction, count, backend="native"):
    result = wdp.solve(auction, backend=backend, threads=1)
    found = wdp.find_alternatives(auction, result, count, backend=backend, threads=1)
    assert found[0].winners == result.winners
    for own in found:
        assert Fraction(own.difference) == Fraction(own.value) - Fraction(result.value)
        assert holdings(own.winners) == moved(holdings(result.winners), own.changes)
    return found


def holdings(winners):
    units = Counter()
    for bid in winners:
        units.update({(good, bid.bidder or f"bid {bid.id}"): n for good, n in bid.goods.items()})
    return units


def moved(units, changes):
    for good, (before, after) in changes.items():
        assert before != after
        units.subtract({(good, name): n for name, n in before.items()})
        units.update({(good, name): n for name, n in after.items()})
    return units


def check_sale(auction, count, backend="native"):
    gains = [Fraction(surplus(auction, bid)) for bid in auction.bids]
    reserves = sum(Fraction(own) * auction.supply[good] for good, own in auction.reserves.items())
    values = {
        bids: reserves + sum(gains[bid] for bid in bids)
        for bids in allocations(auction)
        if all(gains[bid] > 0 for bid in bids)
    }
    found = listed(auction, count, backend)
    assert [own.value for own in found] == sorted(values.values(), reverse=True)[:count]
    for own in found:
        assert values.pop(tuple(int(bid.id) for bid in own.winners)) == own.value


def check_case(case, count, backend="native"):
    sign, ranks = 1 if "side" in case else -1, {}
    for award in all_awards(case):
        if found := worth(case, award):
            rank = found.short, sign * found.value
            ranks[frozenset(award)] = min(rank, ranks.get(frozenset(award), rank))
    if not ranks:
        return
    idle = frozenset()
    if sign < 0 and not case["rules"]:
        alone = {bid: ranks.get(frozenset([bid])) for bid in range(len(case["bids"]))}
        idle = {bid for bid, rank in alone.items() if rank and rank >= ranks[frozenset()]}
        ranks = {bids: rank for bids, rank in ranks.items() if bids.isdisjoint(idle)}
    found = listed(build(case), count, backend)
    assert [(own.short, sign * own.value) for own in found] == sorted(ranks.values())[:count]
    for own in found:
        award = {
            int(bid.id): sum(bid.goods.values())
            if "unit_price" in case["bids"][int(bid.id)]
            else None
            for bid in own.winners
        }
        assert worth(case, award) == (own.short, own.value)
        bids = frozenset(award) - idle if own is found[0] else frozenset(award)
        assert ranks.pop(bids) == (own.short, sign * own.value)


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_a_plain_sale_is_ranked_as_by_enumeration(shape):
    for seed in range(12):
        auction = small_auction(
            seed, shape, ["whole", "zeros"][seed % 2], bids=[7, 18, 18][seed % 3]
        )
        check_sale(
            with_reserves(auction, seed) if seed % 4 == 0 else auction, [200, 4, 15][seed % 3]
        )


@pytest.mark.slow
@pytest.mark.parametrize("change", [lambda case: case, with_few_prices])
def test_any_terms_are_ranked_as_by_enumeration(change):
    for seed in range(120):
        check_case(change(random_case(seed)), [200, 3, 8][seed % 3])


@pytest.mark.slow
def test_tenders_with_credits_are_ranked_as_by_enumeration():
    for seed in range(30):
        check_case(credited_case(seed), 8)


@pytest.mark.slow
def test_sales_with_caps_or_divisible_bids_are_ranked_as_by_enumeration():
    for seed in range(40):
        check_case(capped_sale(seed, single_units=seed % 2), 8)
        check_case(random_case(seed, "sell") | {"rules": []}, 200)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["auto", "cpsat", "cbc"])
def test_every_back_end_ranks_alike(backend):
    for seed in range(8):
        check_case(random_case(seed), 6, backend)
    check_sale(small_auction(1), 6, backend)


def test_the_empty_set_comes_last_and_a_bid_of_nothing_is_in_no_set():
    found = listed(from_pairs(("a", 3), ("a", 3), ("b", 0)), 9)
    assert [(own.value, len(own.winners)) for own in found] == [(3, 1), (3, 1), (0, 0)]


@pytest.mark.filterwarnings("ignore:.*round")
@pytest.mark.parametrize("kind", [wdp.Auction, wdp.Tender])
def test_rounded_prices_give_the_values_as_bid(kind):
    prices = [Decimal(n) + Decimal(n * n).scaleb(-20) + Decimal(1) / 7 for n in (1, 2, 4, 8)]
    auction = kind([wdp.Bid([good], price) for good, price in zip("aabb", prices, strict=True)])
    assert wdp.solve(auction).rounded_to
    found = listed(auction, 20)
    expected = [10, 9, 8, 6, 5, 4, 2, 1, 0] if kind is wdp.Auction else [5, 6, 9, 10, 1, 2, 4, 8, 0]
    assert [int(own.value) for own in found] == expected
    assert all(own.value == sum(Fraction(bid.price) for bid in own.winners) for own in found)


def test_the_searches_of_a_tender_do_not_grow_with_its_winners(monkeypatch):
    searches, search = [], Programs.search
    monkeypatch.setattr(Programs, "search", lambda *own: searches.append(1) or search(*own))
    bids = [wdp.Bid([f"g{n}"], 100 + extra) for n in range(150) for extra in (0, n + 1)]
    assert [own.difference for own in listed(wdp.Tender(bids), 6)] == [0, 1, 2, 3, 3, 4]
    assert len(searches) <= 3 * 5


@pytest.mark.parametrize("kind", [wdp.Auction, wdp.Tender])
def test_a_result_that_is_not_the_proved_optimum_is_refused(kind):
    auction = kind([wdp.Bid(["a"], 1), wdp.Bid(["a"], 2)])
    result, second = wdp.solve(auction), listed(auction, 2)[1]
    with pytest.raises(wdp.InputError, match="need a proved optimum"):
        wdp.find_alternatives(auction, replace(result, status="feasible"), 1)
    with pytest.raises(wdp.InputError, match="not one of this auction"):
        wdp.find_alternatives(
            auction, replace(result, winners=second.winners, value=second.value), 2
        )
    with pytest.raises(wdp.InputError, match="count must be a whole number from 1"):
        wdp.find_alternatives(auction, result, 0)


@pytest.mark.parametrize("kind", [wdp.Auction, wdp.Tender])
def test_a_time_limit_or_ctrl_c_ends_the_list_at_what_is_proved(kind):
    auction = kind([wdp.Bid([good], n + 1) for n, good in enumerate("aabb")])
    result, found = wdp.solve(auction), []
    with pytest.raises(wdp.InputError, match="a longer time limit"):
        wdp.find_alternatives(auction, result, 9, time_limit=0, on_found=found.append)
    assert [own.winners for own in found] == [result.winners]
    with pytest.raises(KeyboardInterrupt):
        wdp.find_alternatives(
            auction, result, 9, on_found=lambda _: signal.raise_signal(signal.SIGINT)
        )


def test_every_output_lists_the_runners_up(command):
    Path("bids.csv").write_text("id,bidder,price,goods\nx,Ash,5.50,=a\n=1+1,<b>[red],4,=a\n")
    outcome = command(
        "solve", "bids.csv", "--top", 5, "-o", "r.json", "-o", "r.html", "-o", "r.xlsx"
    )
    assert "=a: from Ash to <b>[red]" in outcome.out
    assert "there is no other allocation" in outcome.out
    fields = json.loads(Path("r.json").read_text())
    first, second, third = fields["alternatives"]
    assert (first["winners"], fields["alternatives_complete"]) == (fields["winners"], True)
    assert (second["value"], second["difference"], third["winners"]) == (4, -1.5, [])
    assert second["changes"] == {"=a": {"from": {"Ash": 1}, "to": {"<b>[red]": 1}}}
    page = Path("r.html").read_text()
    assert "<h2>What changes hands</h2>" in page
    assert "<b>[red]" not in page
    workbook = openpyxl.load_workbook("r.xlsx", data_only=True)
    assert list(workbook["Runners-up"].values)[2] == (2, 4, -1.5, 1, "=1+1", "x")
    assert list(workbook["What changes hands"].values)[2] == (3, "=a", "Ash", "nobody")


def test_a_tenders_report_says_why_a_cheaper_award_ranks_lower(command):
    wdp.write(wdp.Tender([wdp.Bid(["a"], 5)]), "tender.json")
    command("solve", "tender.json", "--top", 2, "-o", "r.html", "-o", "r.json")
    assert "further short ranks lower" in Path("r.html").read_text()
    found = json.loads(Path("r.json").read_text())["alternatives"]
    assert [(own["short"], own["difference"]) for own in found] == [(0, 0), (1, -5)]


@pytest.mark.parametrize(("stop", "status"), [(Unproved, 2), (KeyboardInterrupt, 130)])
def test_a_stop_keeps_the_result_its_payments_and_the_proved_ranks(
    command, monkeypatch, stop, status
):
    split = Packings.split

    def split_only_the_whole(self, region, best):
        if region.left_out:
            raise stop
        return split(self, region, best)

    monkeypatch.setattr(Packings, "split", split_only_the_whole)
    outcome = command("solve", BERTHS, "--top", 4, "--payments", "vcg", "-o", "r.json")
    assert outcome.status == status
    assert "proved 2 of 4 ranks" in outcome.out
    fields = json.loads(Path("r.json").read_text())
    assert [own["value"] for own in fields["alternatives"]] == [9130.5, 7900]
    assert (fields["alternatives_complete"], fields["payments"]["Cod Coast"]) == (False, 3150)


def test_an_unproved_result_is_given_without_any_rank(command):
    wdp.write(hard_auction(), "hard.json")
    outcome = command("solve", "hard.json", "--top", 2, "--gap", 0.9, "--json")
    fields = json.loads(outcome.out)
    assert (outcome.status, fields["status"], fields["alternatives"]) == (2, "feasible", [])
    assert "need a proved optimum" in outcome.err


def test_a_wrong_count_is_refused_before_the_solve(command):
    outcome = command("solve", BERTHS, "--top", 0)
    assert (outcome.status, outcome.out) == (2, "")
    assert "--top must be a whole number from 1" in outcome.err
