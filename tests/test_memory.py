"""A search's arrays must go when it ends. The collector counts objects, and comes far too late."""

import gc

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.certificates.proving.system import System
from hybrid_wdp.search.branch_and_cut.stage import Stage
from tests.auctions import uniform_auction


@pytest.fixture
def left_over():
    gc.collect()
    gc.disable()
    before = set(map(id, gc.get_objects()))
    yield lambda kind: sum(type(own) is kind and id(own) not in before for own in gc.get_objects())
    gc.enable()


@pytest.mark.slow
def test_branch_and_cut_leaves_nothing_behind(left_over):
    sale = uniform_auction(1, bids=3000, goods=300, size=2)
    hard = wdp.Tender(uniform_auction(1, bids=300, goods=40, size=4).bids, surplus=True)
    for auction, gap in ((sale, 0), (hard, 0), (hard, 0.1)):
        assert wdp.solve(auction, threads=1, gap=gap).stats["dives"]
        assert left_over(Stage) == 0


@pytest.mark.slow
def test_writing_a_certificate_leaves_nothing_behind(left_over, tmp_path):
    sale = uniform_auction(1, bids=150, goods=30, size=4)
    wdp.write_certificate(sale, wdp.solve(sale), tmp_path / "proof")
    assert left_over(System) == 0
