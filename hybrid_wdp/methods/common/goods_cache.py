"""CASS's cache: for a set of open goods, an upper bound on what they can earn.

Each set has one slot, which holds the whole set, so a clash loses a bound but never gives a wrong
one. Sets stand for nodes only where there are single units.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.methods.common.bins import Bins
from hybrid_wdp.methods.common.market import UNBOUNDED, Market
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.bits import insert, next_random, random_below, words_for
from hybrid_wdp.search.compiled.kernel import inlined

#: 128 MiB.
MOST_WORDS = 2**24


class GoodsCache(NamedTuple):
    #: Slot after slot: a set's words, and then its bound. No node has the empty set.
    slots: IntVector
    key: IntVector


def new_cache(rows: int, slots: int) -> GoodsCache:
    words = words_for(rows)
    slots = min(slots, 2 ** min(rows, 30), MOST_WORDS // (words + 1))
    return GoodsCache(np.zeros(slots * (words + 1), np.int64), np.empty(words, np.int64))


@inlined
def recall(cache: GoodsCache, market: Market, bins: Bins, first_bin: int) -> int:
    start = _slot(cache, market, bins, first_bin)
    for word in range(len(cache.key)):
        if cache.slots[start + word] != cache.key[word]:
            return UNBOUNDED
    return cache.slots[start + len(cache.key)]


@inlined
def remember(cache: GoodsCache, market: Market, bins: Bins, first_bin: int, bound: int) -> None:
    start = _slot(cache, market, bins, first_bin)
    for word in range(len(cache.key)):
        cache.slots[start + word] = cache.key[word]
    cache.slots[start + len(cache.key)] = bound


@inlined
def _slot(cache: GoodsCache, market: Market, bins: Bins, first_bin: int) -> int:
    """Put the node's open rows into `key`, and return where their slot starts."""
    for word in range(len(cache.key)):
        cache.key[word] = 0
    for place in range(first_bin, len(bins.rows)):
        if market.domain.left[bins.rows[place]] > 0:
            insert(cache.key, 0, place)
    digest = 0
    for word in cache.key:
        digest = next_random(digest ^ word)
        digest = next_random(digest ^ (digest >> 32))
    market.meter.work += 50 + 2 * len(bins.rows)
    width = len(cache.key) + 1
    return random_below(digest, len(cache.slots) // width) * width
