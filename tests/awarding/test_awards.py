"""Every back end against enumeration, with all kinds of terms mixed."""

from fractions import Fraction

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.payments.awards import award_of
from tests.tenders import all_awards, best, build, random_case, worth

OUTSIDE = ["cpsat", "cbc"]


def meeting_only(case, names):
    """The case in which only these rules must hold, and only these goods must be bought."""
    goods = [good if good["name"] in names else {"reserve": 0} | good for good in case["goods"]]
    return case | {"goods": goods, "rules": [r for r in case["rules"] if r["name"] in names]}


def check_solve(case, backend):
    auction, expected = build(case), best(case)
    if expected is None:
        with pytest.raises(wdp.NoAward) as raised:
            wdp.solve(auction, backend=backend, threads=1)
        conflict = set(raised.value.conflict)
        assert raised.value.proved
        assert best(meeting_only(case, conflict)) is None
        assert all(best(meeting_only(case, conflict - {name})) for name in conflict)
        return
    result = wdp.solve(auction, backend=backend, threads=1)
    assert (result.status, result.backend) == ("optimal", backend)
    assert (result.short, result.value) == expected == worth(case, award_of(auction, result))
    assert (result.bound, result.gap) == (result.value, 0)


def units(case, award):
    return [award[bid] or 1 if bid in award else 0 for bid in range(len(case["bids"]))]


def check_ties(case, backend):
    auction, expected = build(case), best(case)
    if expected is None or not (auction.rules or auction.side == "buy"):
        return
    optima = [award for award in all_awards(case) if worth(case, award) == expected]
    result = wdp.solve(auction, backend=backend, ties="earliest", threads=1)
    assert result.tied == (len(optima) > 1)
    assert award_of(auction, result) == max(optima, key=lambda award: units(case, award))


def with_few_prices(case):
    for bid in case["bids"]:
        for key in {"price", "unit_price"} & set(bid):
            bid[key] = int(Fraction(bid[key])) % 3
    return case


@pytest.mark.parametrize(("backend", "seeds"), [("cpsat", 300), ("cbc", 60)])
def test_the_award_or_the_conflict_is_that_of_enumeration(backend, seeds):
    for seed in range(seeds):
        check_solve(random_case(seed), backend)


@pytest.mark.parametrize(("backend", "seeds"), [("auto", 120), ("cbc", 15)])
def test_ties_are_those_of_enumeration(backend, seeds):
    for seed in range(seeds):
        check_ties(with_few_prices(random_case(seed)), backend)
