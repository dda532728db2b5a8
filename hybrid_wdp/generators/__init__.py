"""Random auctions from the distributions of the literature, and random tenders."""

import random

from hybrid_wdp.generators.cats.matching import Matching
from hybrid_wdp.generators.cats.paths import Paths
from hybrid_wdp.generators.cats.regions import Arbitrary, Regions
from hybrid_wdp.generators.cats.scheduling import Scheduling
from hybrid_wdp.generators.distribution import Distribution
from hybrid_wdp.generators.freight import Freight
from hybrid_wdp.generators.public import PublicTender
from hybrid_wdp.generators.sandholm import Decay, Random, Uniform, WeightedRandom
from hybrid_wdp.generators.several_units import Camus, ChuBeasley, MultiDecay, MultiUniform
from hybrid_wdp.model.auction import Auction, auction_of
from hybrid_wdp.model.settings import parse, whole

DISTRIBUTIONS: dict[str, type[Distribution]] = {
    distribution.name: distribution
    for distribution in (
        *(Regions, Arbitrary, Paths, Matching, Scheduling),
        *(Random, WeightedRandom, Uniform, Decay),
        *(MultiUniform, MultiDecay, Camus, ChuBeasley),
        *(Freight, PublicTender),
    )
}
MOST_GOODS = 10**6
MOST_BIDS = 10**7


def generate(name: str, *, goods: int, bids: int, seed: int = 0, **parameters: object) -> Auction:
    """Draw an auction of exactly this many goods and bids. The same seed gives the same auction.

    A distribution's parameters are given as keywords, or after its name: `"uniform:size=5"`.
    """
    distribution = parse("distribution", name, DISTRIBUTIONS, parameters)
    goods = whole(distribution.least_goods, MOST_GOODS).apply(f"{distribution.name}: goods", goods)
    bids = whole(0, MOST_BIDS).apply("bids", bids)
    draw = random.Random(whole(0).apply("seed", seed))
    return auction_of(distribution.table(draw, goods, bids))
