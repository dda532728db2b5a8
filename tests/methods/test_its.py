"""Nandy and Mahanti's examples, and the errata's."""

from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from tests.auctions import from_pairs, uniform_auction

TABLE_1 = [
    *((str(item), item) for item in range(1, 6)),
    *[("12", 4), ("135", 13), ("14", 8), ("25", 8), ("35", 11)],
]
COUNTEREXAMPLE = from_pairs(
    ("02", 6), ("01", 3), ("2", 11), ("12", 17), supply=dict.fromkeys("012", 1)
)


def test_the_example_has_h_san_23_33_and_the_optimum_21():
    auction = from_pairs(*TABLE_1)
    assert round(wdp.h_san(auction), 2) == Decimal("23.33")
    for heuristic in ("h1", "h1-published", "hsan", "hsan-dynamic"):
        result = wdp.solve(auction, method=wdp.ITS(heuristic))
        assert sorted("".join(bid.goods) for bid in result.winners) == ["14", "2", "35"]
        assert result.value == 21


def test_h1_gives_a_tie_to_the_earlier_bid():
    assert wdp.h1(from_pairs(*TABLE_1)) == 18
    assert wdp.h1(from_pairs(TABLE_1[5], *TABLE_1[:5], *TABLE_1[6:])) == 19


def test_pruning_by_h1_as_published_misses_the_optimum_and_does_not_claim_it():
    assert wdp.h1(COUNTEREXAMPLE) == 14
    published = wdp.solve(COUNTEREXAMPLE, method="its:heuristic=h1-published")
    assert (published.value, published.status, published.stop) == (14, "feasible", "finished")


@pytest.mark.parametrize("heuristic", ["h1", "hsan", "hsan-dynamic"])
def test_the_exact_forms_find_the_optimum_that_leaves_an_item_unsold(heuristic):
    result = wdp.solve(COUNTEREXAMPLE, method=wdp.ITS(heuristic))
    assert (result.value, result.status, result.unsold) == (17, "optimal", {"0": 1})


def test_the_factor_saves_iterations_and_h1_needs_only_one():
    auction = uniform_auction(0, bids=60, goods=20, size=3)
    plain, lowered, lower_bound = (
        wdp.solve(auction, method=method)
        for method in (wdp.ITS("hsan"), wdp.ITS("hsan", 0.95), wdp.ITS("h1"))
    )
    assert plain.value == lowered.value == lower_bound.value
    assert plain.stats["iterations"] > 3 * lowered.stats["iterations"] > 3
    assert lower_bound.stats["iterations"] == 1
    assert 0 < plain.stats["nodes_expanded"] < plain.stats["nodes_generated"]


def test_recomputing_h_san_prunes_more():
    auction = uniform_auction(0, bids=60, goods=20, size=3)
    static, dynamic = (wdp.solve(auction, method=wdp.ITS(h, 0.9)) for h in ("hsan", "hsan-dynamic"))
    assert dynamic.stats["nodes_generated"] < static.stats["nodes_generated"]
