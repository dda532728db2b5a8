import hybrid_wdp as wdp
from tests.auctions import uniform_auction


def test_the_cache_saves_nodes_and_changes_nothing_else():
    auction = uniform_auction(0, bids=70, goods=22, size=3)
    cached, plain = (wdp.solve(auction, method=method) for method in ("cass", "cass:cache=0"))
    assert cached.value == plain.value
    assert cached.stats["nodes"] < plain.stats["nodes"]
    assert cached.stats["cache_hits"] > 0 == plain.stats["cache_hits"]


def test_sets_of_more_goods_than_a_word_holds_are_told_apart():
    for seed in range(3):
        auction = wdp.generate("scheduling:max_length=30", goods=90, bids=150, seed=seed)
        assert wdp.solve(auction, method="cass:cache=50").value == wdp.solve(auction).value
