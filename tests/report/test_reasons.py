"""On random tenders and sales with rules, what a report claims is checked by the oracle."""

import re
from fractions import Fraction

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.report import files
from hybrid_wdp.report.content import tender, trials
from hybrid_wdp.report.content.lowest import LowestBids
from hybrid_wdp.report.content.reasons import Reasons
from hybrid_wdp.report.terminal import clearing_view
from tests.tenders import build, credited_case, random_case, worth

pytestmark = pytest.mark.filterwarnings("ignore::hybrid_wdp.AuctionWarning")


@pytest.fixture(scope="module")
def solved():
    found = []
    for case in [*map(random_case, range(250)), *map(credited_case, range(50))]:
        auction = build(case)
        try:
            found.append((case, Clearing(auction, wdp.solve(auction, backend="cpsat", threads=1))))
        except wdp.NoAward:
            continue
    return [(case, clearing) for case, clearing in found if not clearing.is_plain]


@pytest.mark.slow
def test_every_output_can_be_made_and_never_doubts_an_optimum(solved):
    for _, clearing in solved:
        assert list(clearing_view(clearing))
        for suffix in (".html", ".csv", ".json"):
            assert b"would be better" not in files.rendered(clearing, suffix)


def in_place_of_its_rivals(bid, clearing):
    """The award without the winners that share a good or a group with the bid."""

    def is_rival(other):
        grouped = bid.group and (bid.bidder, bid.group) == (other.bidder, other.group)
        return grouped or not bid.goods.keys().isdisjoint(other.goods)

    return {n: u for n, u in clearing.award.items() if not is_rival(clearing.auction.bids[n])}


def test_what_putting_a_loser_in_would_do_is_true(solved):
    checked = set()
    for case, clearing in solved:
        now = worth(case, clearing.award)
        for bid, why in Reasons(clearing).losers():
            swap = re.search(r"instead() would (\w+)(.*)", why)
            if swap and max(clearing.auction.supply.values()) == 1 and not case.get("surplus"):
                kept, claim = in_place_of_its_rivals(bid, clearing), swap
            elif claim := re.match(r"adding (?:it|(\d+) units? of it) would (\w+)(.*)", why):
                kept = clearing.award
            else:
                continue
            units, verb, rest = claim.groups()
            award = {**kept, int(bid.id): int(units) if units else None}
            then = worth(case, award)
            checked |= {verb, "swap" if swap else "addition"}
            if verb == "break":
                named = [rule for rule in case["rules"] if f'"{rule["name"]}"' in rest]
                others = [rule for rule in case["rules"] if rule not in named]
                assert all(worth(case | {"rules": [rule]}, award) is None for rule in named)
                assert named
                assert worth(case | {"rules": others}, award) is not None
            else:
                amount = Fraction(re.search(r"by ([\d.]+)|$", rest)[1] or 0)
                sign = {"raise": 1, "lower": -1, "leave": 0}[verb]
                assert then == (now.short, now.value + sign * amount)
    assert checked == {"break", "raise", "lower", "leave", "swap", "addition"}


def test_a_lot_is_said_to_go_only_to_those_who_get_it(solved):
    claims = 0
    for _, clearing in solved:
        for bid, why in Reasons(clearing).losers():
            if claim := re.match(r"([a-d]) went to (Ash|Elm|Oak)", why):
                lot, bidder = claim.groups()
                assert lot in bid.goods
                assert any(w.bidder == bidder and lot in w.goods for w in clearing.result.winners)
                claims += 1
    assert claims > 50


def test_the_listings_add_up_to_the_cost_and_the_value(solved):
    for case, clearing in solved:
        if not (clearing.buying and clearing.won):
            continue
        by_lot = tender.lot_listing(clearing, LowestBids(clearing))
        assert by_lot.rows[-1][by_lot.header.index("Price")] == clearing.result.revenue
        by_bidder = tender.bidder_listing(clearing)
        assert by_bidder.rows[-1][by_bidder.header.index("Cost")] == clearing.result.cost
        if (working := tender.sum_listing(clearing)).rows:
            parts = [row[1] for n, row in enumerate(working.rows) if n not in working.sums]
            assert sum(parts) == working.rows[-1][1] == worth(case, clearing.award).value


def test_once_the_judges_work_is_spent_only_the_proof_is_cited(monkeypatch):
    monkeypatch.setattr(trials, "MOST_WORK", 0)
    bids = [wdp.Bid(["a"], 9, bidder="Ash")]
    auction = wdp.Tender(bids, rules=[wdp.Rule("units", at_most=0)])
    reasons = Reasons(Clearing(auction, wdp.solve(auction)))
    assert reasons.why_left("a") == "every bid for it would make no better award within the rules"
