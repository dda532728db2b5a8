import pytest

import hybrid_wdp as wdp
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.model.evaluation import Judge
from tests.programs import optimum


@pytest.mark.parametrize(
    "name",
    [
        "freight:carriers=6",
        "freight:carriers=3,winners=0,floor=1",
        "public-tender",
        "public-tender:cap=0,interest=1",
    ],
)
@pytest.mark.parametrize(("goods", "bids"), [(1, 0), (1, 4), (5, 3), (6, 6), (8, 30)])
def test_a_tender_always_has_an_award_that_leaves_out_only_what_nobody_offers(name, goods, bids):
    for seed in range(3):
        table = table_of(wdp.generate(name, goods=goods, bids=bids, seed=seed))
        verdict = Judge(table).verdict(optimum(table)[2])
        assert (verdict.allowed, verdict.short) == (True, max(goods - bids, 0))


def test_the_rules_of_freight_cost_something_and_tours_cost_less_than_their_lanes():
    tender = wdp.generate("freight", goods=20, bids=200, carriers=10, winners=0.3)
    _, value, award = optimum(table_of(tender))
    assert optimum(table_of(tender.with_rules([])))[1] < value
    assert any(len(tender.bids[bid].goods) > 1 for bid in award)


def test_a_firm_prices_a_lot_once_and_some_discounts_apply():
    tender = wdp.generate("public-tender", goods=12, bids=40)
    assert len({(bid.bidder, *bid.goods) for bid in tender.bids}) == 40
    verdict = Judge(table := table_of(tender)).verdict(optimum(table)[2])
    assert any(account.savings for account in verdict.accounts.values())
