"""Multidimensional knapsacks from Beasley's OR-Library: an item is a bid, a constraint a good."""

import re
from collections.abc import Iterator
from decimal import Decimal

from hybrid_wdp.formats.source import Source
from hybrid_wdp.formats.words import NumberStream, numbered_goods
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.table import BidTable

_TITLE = re.compile(r"^[^\S\n]*problem[^\S\n]+\S+\s+\+{3,}", re.I | re.M)


def has_titles(source: Source) -> bool:
    """Whether this is the layout of `mknap2.txt`: prose, then `problem NAME` above each problem."""
    return _TITLE.search(source.text) is not None


def parse(source: Source) -> list[BidTable]:
    if has_titles(source):
        return [_titled_problem(NumberStream(source, lines)) for lines in _sections(source)]
    # The file may or may not start with a count of problems. Its first line suggests which reading
    # to try first. If both readings fail, the error of the first is reported.
    counted = len(next(source.lines())[1]) != 3
    try:
        return _problems(source, counted=counted)
    except InputError as likelier:
        try:
            return _problems(source, counted=not counted)
        except InputError:
            raise likelier from None


def _problems(source: Source, *, counted: bool) -> list[BidTable]:
    stream = NumberStream(source, source.lines())
    tables = [_problem(stream) for _ in range(stream.count("problems") if counted else 1)]
    stream.finish()
    if not tables:
        raise source.error(stream.line, "the file holds no problem")
    return tables


def _problem(stream: NumberStream) -> BidTable:
    bids, goods = stream.count("bids"), stream.count("goods")
    stream.prices(1)  # The best value known, which a solver must not look at.
    prices = stream.prices(bids)
    demand = [stream.within(bids, "quantity") for _ in range(goods)]
    return _table(prices, demand, stream.within(goods, "supply"))


def _titled_problem(stream: NumberStream) -> BidTable:
    goods, bids = stream.count("goods"), stream.count("bids")
    prices = stream.prices(bids)
    supply = stream.within(goods, "supply")
    demand = [stream.within(bids, "quantity") for _ in range(goods)]
    stream.prices(1)  # The optimum.
    stream.finish()
    return _table(prices, demand, supply)


def _sections(source: Source) -> Iterator[list[tuple[int, list[str]]]]:
    """Yield the lines of each problem. The first is its title line, with the words removed."""
    section: list[tuple[int, list[str]]] = []
    for number, words in source.lines("//"):
        if len(words) == 2 and words[0].lower() == "problem":
            if section:
                yield section
            section = [(number, [])]
        elif section and not words[0].startswith("+++"):
            section.append((number, words))
    yield section


def _table(prices: list[Decimal], demand: list[list[int]], supply: list[int]) -> BidTable:
    builder = numbered_goods(supply, first=0)
    for bid, price in enumerate(prices):
        wanted = {good: row[bid] for good, row in enumerate(demand) if row[bid]}
        builder.add_numbered(list(wanted), price, units=wanted.values())
    return builder.table()
