"""Sets of bids of which at most one wins. A row for such a set is tighter than one for each bid."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import chain

import numpy as np

from hybrid_wdp.formulation.bids import Bids
from hybrid_wdp.formulation.rows import each_row
from hybrid_wdp.model.arrays import split
from hybrid_wdp.model.table import NO_GROUP


class Cliques:
    def __init__(self, bids: Bids) -> None:
        self._bids = bids

    @cached_property
    def _numbers(self) -> list[list[int]]:
        """For each bid, numbers such that no two bids with the same number can both win."""
        bids, table = self._bids, self._bids.table
        large = (2 * bids.units > table.supply[bids.goods]) & (not table.terms.surplus)
        if large.all() and not table.group_names:
            return bids.bundles
        numbers = split(bids.goods[large], each_row(np.add, large.astype(np.int64), bids.lengths))
        for bid_numbers, group in zip(numbers, table.groups.tolist(), strict=False):
            if group != NO_GROUP:
                bid_numbers.append(len(bids.supply) + group)
        return numbers

    def among(self, bids: Collection[int]) -> list[tuple[int, ...]]:
        """Sets of these bids of which at most one wins. Each bid is in one or more of them."""
        numbers = list(map(self._numbers.__getitem__, bids))
        if len(set(chain.from_iterable(numbers))) == sum(map(len, numbers)):
            return list(zip(bids, strict=True))
        members = defaultdict(list)
        for bid, bid_numbers in zip(bids, numbers, strict=True):
            for number in bid_numbers:
                members[number].append(bid)
        cliques = list(
            dict.fromkeys(tuple(rivals) for rivals in members.values() if len(rivals) > 1)
        )
        if whole := [clique for clique in cliques if len(clique) == len(bids)]:
            return whole
        covered = {bid for clique in cliques for bid in clique}
        return cliques + [(bid,) for bid in bids if bid not in covered]
