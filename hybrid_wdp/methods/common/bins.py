"""Bins: with the goods in some order, each bid belongs to the first good of its bundle."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.methods.common.market import Market
from hybrid_wdp.model.arrays import IntVector, starts_of
from hybrid_wdp.search.compiled.kernel import inlined
from hybrid_wdp.search.domain import FREE


class Bins(NamedTuple):
    """Bin `k` belongs to row `rows[k]`, and holds `bids` from `starts[k]` to `starts[k + 1]`."""

    rows: IntVector
    starts: IntVector
    bids: IntVector
    #: The bin of each position in `bids`.
    bin_at: IntVector


def new_bins(market: Market, goods_in_order: IntVector) -> Bins:
    """The groups' rows come after the goods. A bin has its highest unit price first."""
    count = len(market.domain.left)
    rows = np.concatenate([goods_in_order, np.arange(len(goods_in_order), count)])
    bin_of = np.full(len(market.ranked), count)
    ranks = np.repeat(np.argsort(rows), np.diff(market.wanting.starts))
    np.minimum.at(bin_of, market.wanting.bids, ranks)
    bids = market.ranked[bin_of[market.ranked] < count]
    bids = bids[np.argsort(bin_of[bids], kind="stable")]
    return Bins(rows, starts_of(np.bincount(bin_of[bids], minlength=count)), bids, bin_of[bids])


@inlined
def next_free(market: Market, bins: Bins, position: int, end: int) -> int:
    """The first position from here on whose bid is free, or else `end`."""
    first = position
    while position < end and market.domain.states[bins.bids[position]] != FREE:
        position += 1
    market.meter.work += 5 + position - first
    return position
