"""Ties at prices so large that the allowance for rounding is more than a price step."""

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import native
from hybrid_wdp.model.bid import MOST_UNITS
from hybrid_wdp.search.engines.dense_lp import search as lp_search
from hybrid_wdp.search.strategy import Strategy
from tests.auctions import optimum, revenue, tied_auction

#: The price of one unit. `None` stands for the largest that is allowed.
STEPS = [10**12, None]
SEVERAL_UNITS = ["auto", "bnb:bound=lp", "bnb:bound=average", "lsmu:beta=1"]
SINGLE_UNITS = ["cass", "its", "its:heuristic=hsan", "lds:discrepancy=auto"]


@pytest.fixture(autouse=True)
def only_the_lp_search(monkeypatch):
    strategy = Strategy(small=0, most_bitset_bids=0, local_search=False, restart_below=0)
    real = native.solve
    monkeypatch.setattr(native, "solve", lambda run, **more: real(run, strategy, **more))


def proved(auction, method):
    result = wdp.solve(auction, method=method, backend="native", threads=1, time_limit=60)
    assert result.status == "optimal"
    assert revenue(auction, result.winners) == result.value
    return result


def nodes(result):
    return sum(result.stats.get(name, 0) for name in ("lp_nodes", "nodes", "nodes_generated"))


@pytest.mark.slow
@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize(
    ("method", "units"),
    [(method, 3) for method in SEVERAL_UNITS] + [(method, 1) for method in ["auto", *SINGLE_UNITS]],
)
def test_ties_and_near_ties_equal_enumeration(method, units, step):
    for seed in range(12):
        auction = tied_auction(seed, step, 14, 9 if units == 1 else 4, units, noise=seed % 3)
        assert proved(auction, method).value == optimum(auction)


@pytest.mark.parametrize("method", ["auto", "bnb:bound=lp", "bnb:bound=average"])
def test_ties_at_the_most_units_equal_enumeration(method):
    many = MOST_UNITS // 10
    for seed in range(12):
        tied = tied_auction(seed, None, 14, 4, 3, noise=seed % 3)
        bids = [
            wdp.Bid({good: many * units - n % 2 for good, units in bid.goods.items()}, bid.price)
            for n, bid in enumerate(tied.bids)
        ]
        auction = wdp.Auction(bids, {good: many * units for good, units in tied.supply.items()})
        assert proved(auction, method).value == optimum(auction)


@pytest.mark.slow
@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize(
    ("method", "units", "bids", "goods"),
    [("auto", 3, 120, 8), ("auto", 1, 200, 40), ("bnb:bound=lp", 3, 120, 8)],
)
def test_lp_bounds_close_ties_that_are_too_many_to_enumerate(method, units, bids, goods, step):
    for seed in range(3):
        auction = tied_auction(seed, step, bids, goods, units)
        result = proved(auction, method)
        unit_price = auction.bids[1].price // sum(auction.bids[1].goods.values())
        modest = proved(tied_auction(seed, 1000, bids, goods, units), "auto")
        assert divmod(result.value, unit_price) == divmod(modest.value, 1000)
        assert nodes(result) < 2000


@pytest.mark.parametrize("method", ["lsmu:beta=1", *SINGLE_UNITS])
def test_unit_price_bounds_prune_ties_at_any_size_of_price(method):
    """At modest prices the first bound ends the search. Here its last path must still unwind."""
    bids = 90
    for seed in range(3):
        modest, large = (proved(tied_auction(seed, s, bids, 24), method) for s in (999, None))
        assert 0 < nodes(large) <= nodes(modest) + 2 * bids


def test_exact_bounds_from_a_corrupted_tableau_never_lose_the_optimum(monkeypatch):
    real, bounds = lp_search.exact_bound, []

    def corrupted(lp, domain, cliques):
        cells = np.full_like(lp.cells, (-3, np.nan, 1e30)[len(bounds) % 3])
        bounds.append(real(lp._replace(cells=cells, costs=lp.costs + 0.7), domain, cliques))
        return bounds[-1]

    monkeypatch.setattr(lp_search, "exact_bound", corrupted)
    for seed in range(12):
        auction = tied_auction(seed, None, 16, 9, noise=seed % 3)
        assert proved(auction, "auto").value == optimum(auction)
    assert len(bounds) > 3


def test_ordinary_prices_never_need_the_exact_bound(monkeypatch):
    monkeypatch.delattr(lp_search, "exact_bound")
    assert nodes(proved(tied_auction(0, 10**8, 120, 8, 3, noise=2), "auto")) > 0
