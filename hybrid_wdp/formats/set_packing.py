"""The set packing format of Delorme, Gandibleux and Rodriguez, which lists each good's bids."""

from itertools import repeat

from hybrid_wdp.formats.source import Source
from hybrid_wdp.formats.words import NumberStream, numbered_goods, without_repeats
from hybrid_wdp.model.table import BidTable


def parse(source: Source) -> list[BidTable]:
    stream = NumberStream(source, source.lines())
    goods, bids = stream.count("goods"), stream.count("bids")
    prices = stream.prices(bids)
    bundles: list[list[int]] = [[] for _ in prices]
    for good in range(goods):
        wanting = stream.within(stream.count("bids on a good"), "bid", 1, bids)
        for bid in without_repeats(wanting, "bid", source, stream.line):
            bundles[bid - 1].append(good)
    stream.finish()
    builder = numbered_goods(repeat(1, goods), first=1)
    for bundle, price in zip(bundles, prices, strict=True):
        builder.add_numbered(bundle, price)
    return [builder.table()]


def has_usual_lines(source: Source) -> bool:
    """Whether the line breaks fall where they usually do in this format.

    The last price must end a line. The next line must start with a count of bids, and hold either
    nothing else or exactly that many bids.
    """
    lines = source.lines()
    header = next(lines)[1]
    prices = 0
    for _, words in lines:
        if str(prices) == header[-1]:
            return words[0].isdigit() and (len(words) == 1 or words[0] == str(len(words) - 1))
        prices += len(words)
    return False
