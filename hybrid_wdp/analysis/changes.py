"""The goods that change hands between two awards."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from hybrid_wdp.model.bid import Bid, payer_of
from hybrid_wdp.model.frozen import FrozenDict

#: The units of one good that each bidder gets.
Holders = Mapping[str, int]
#: For each good that changes hands, who has it before and who has it after.
Changes = Mapping[str, tuple[Holders, Holders]]


def changes_between(goods: Iterable[str], old: Iterable[Bid], new: Iterable[Bid]) -> Changes:
    before, after = _holders(old), _holders(new)
    return FrozenDict(
        (good, (FrozenDict(before[good]), FrozenDict(after[good])))
        for good in goods
        if before[good] != after[good]
    )


def _holders(winners: Iterable[Bid]) -> Mapping[str, Holders]:
    holders = defaultdict[str, Counter[str]](Counter)
    for bid in winners:
        for good, units in bid.goods.items():
            holders[good][payer_of(bid.id, bid.bidder)] += units
    return holders
