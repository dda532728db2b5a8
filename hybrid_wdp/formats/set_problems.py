"""Set packing as Delorme, Gandibleux and Rodriguez write it, and OR-Library's set problems.

Packing and covering share a layout, which lists each good's bids. Partitioning lists each bid's
goods.
"""

from collections.abc import Iterable
from decimal import Decimal
from itertools import repeat

from hybrid_wdp.formats.source import Source
from hybrid_wdp.formats.words import NumberStream, numbered_goods, without_repeats
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import NO_TERMS, Terms
from hybrid_wdp.model.validation import with_terms

_Bids = Iterable[tuple[Decimal, list[int]]]


def parse_packing(source: Source) -> list[BidTable]:
    return [_table(*_by_good(source), NO_TERMS)]


def parse_covering(source: Source) -> list[BidTable]:
    return [_table(*_by_good(source), Terms(side="buy", coverage="all", surplus=True))]


def parse_partitioning(source: Source) -> list[BidTable]:
    stream = NumberStream(source, source.lines())
    goods, count = stream.count("goods"), stream.count("bids")
    bids = [(stream.prices(1)[0], _members(stream, "good", "bid", goods)) for _ in range(count)]
    stream.finish()
    return [_table(goods, bids, Terms(side="buy", coverage="all"))]


def _by_good(source: Source) -> tuple[int, _Bids]:
    stream = NumberStream(source, source.lines())
    goods, bids = stream.count("goods"), stream.count("bids")
    prices = stream.prices(bids)
    bundles: list[list[int]] = [[] for _ in prices]
    for good in range(goods):
        for bid in _members(stream, "bid", "good", bids):
            bundles[bid].append(good)
    stream.finish()
    return goods, zip(prices, bundles, strict=True)


def _members(stream: NumberStream, thing: str, owner: str, most: int) -> list[int]:
    """A count, and that many numbers from 1, as positions from 0."""
    numbers = stream.within(stream.count(f"{thing}s on a {owner}"), thing, 1, most)
    return [n - 1 for n in without_repeats(numbers, thing, stream.source, stream.line)]


def _table(goods: int, bids: _Bids, terms: Terms) -> BidTable:
    """A tender has no use for a bid that offers nothing."""
    builder = numbered_goods(repeat(1, goods), first=1)
    for position, (price, bundle) in enumerate(bids):
        if bundle or not terms.buying:
            builder.add_numbered(bundle, price, id=str(position))
    return with_terms(builder.table(), terms)


def counts_each_bundle(source: Source) -> bool:
    """Whether each line after the header is a price, a count, and that many more numbers."""
    lines = source.lines()
    header = next(lines)[1]
    return header[-1] != "0" and all(
        len(words) > 2 and words[1] == str(len(words) - 2) for _, words in lines
    )


def has_usual_lines(source: Source) -> bool:
    """Whether the line breaks fall where they usually do in set packing.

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
