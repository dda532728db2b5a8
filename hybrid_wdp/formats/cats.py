"""The format of CATS (Leyton-Brown, Pearson and Shoham), in which dummy goods express XOR."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import repeat

import numpy as np

from hybrid_wdp.formats.source import Source
from hybrid_wdp.formats.words import header_count, integers, numbered_goods, without_repeats
from hybrid_wdp.model import limits
from hybrid_wdp.model.arrays import starts_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote
from hybrid_wdp.model.money import as_price, spell
from hybrid_wdp.model.table import NO_GROUP, BidTable, TableBuilder

GROUP = "xor"

_KEYWORDS = {"goods": "goods", "bids": "bids", "dummy": "dummy goods"}

#: The dummy goods of each bid that has any, by the bid's position.
_Dummies = dict[int, list[int]]


@dataclass
class _Header:
    goods: int | None = None
    bids: int | None = None
    dummy: int | None = None
    bids_line: int = 1


def resembles(source: Source) -> bool:
    first = next(source.lines("%"), None)
    if first is None:
        return True
    words = first[1]
    return words[0].lower() in _KEYWORDS or words[-1].endswith("#")


def parse(source: Source) -> list[BidTable]:
    limits.BIDS.check(min(source.text.count("#"), source.text.count("\n") + 1), source.name)
    header, builder = _Header(), None
    dummies: _Dummies = {}
    for number, words in source.lines("%"):
        try:
            if builder is None:
                if _take_header(header, words, source, number):
                    continue
                if header.goods is None:
                    raise InputError('a bid comes before the header\'s "goods" line')
                builder = numbered_goods(repeat(1, header.goods), 0)
            if bid_dummies := _take_bid(builder, header, words, source, number):
                dummies[builder.count - 1] = bid_dummies
        except InputError as error:
            raise source.error(number, error) from None
    if header.goods is None:
        raise source.error(1, 'the header has no "goods" line')
    table = (builder or numbered_goods(repeat(1, header.goods), 0)).table()
    if header.bids not in (None, count := len(table.ids)):
        source.warn(
            header.bids_line, f"the header says {header.bids} bids, but the file has {count}"
        )
    return [_with_dummies(table, dummies) if dummies else table]


def _take_header(header: _Header, words: list[str], source: Source, number: int) -> bool:
    """If this is a header line, record its counts in `header` and return true."""
    keyword = words[0].lower()
    if keyword in _KEYWORDS:
        if len(words) != 2:
            raise InputError(f'expected "{keyword}" and one number')
        if getattr(header, keyword) is not None:
            raise InputError(f'the header has a second "{keyword}" line')
        counts = {keyword: words[1]}
    elif header.goods is None and len(words) == 3 and words[2] == "#":
        counts = {"goods": words[0], "bids": words[1]}
    else:
        return False
    for keyword, word in counts.items():
        setattr(header, keyword, header_count(word, _KEYWORDS[keyword], source))
    if "bids" in counts:
        header.bids_line = number
    return True


def _take_bid(
    builder: TableBuilder, header: _Header, words: list[str], source: Source, number: int
) -> list[int]:
    """Add the bid on its real goods, and return its dummy goods."""
    if not words[-1].endswith("#"):
        raise InputError('the bid has no closing "#"; is the line cut off?')
    if last := words.pop()[:-1]:
        words.append(last)
    if len(words) < 2:
        raise InputError('expected an id, a price, the goods and "#"')
    price = as_price(words[1])
    goods = without_repeats(integers(words[2:], "good"), "good", source, number)
    count, dummies = header.goods or 0, []
    if goods and (min(goods) < 0 or max(goods) >= count):
        if header.dummy is not None and max(goods) >= count + header.dummy:
            raise InputError(
                f"unknown good {max(goods)}: the header has {count} goods and {header.dummy} dummy "
                "goods, counted from 0"
            )
        dummies = [good for good in goods if not 0 <= good < count]
        goods = [good for good in goods if 0 <= good < count]
    builder.add_numbered(goods, price, id=words[0])
    return dummies


def _with_dummies(table: BidTable, dummies: _Dummies) -> BidTable:
    """Turn dummy goods into either-or groups where that is exact.

    Bids that are linked by dummy goods belong to one bidder. They become a group if one dummy good
    is in all of them. Otherwise their dummy goods are kept as ordinary goods.
    """
    owner = _owners(dummies)
    bids_of = Counter(owner[bid_dummies[0]] for bid_dummies in dummies.values())
    uses = Counter(dummy for bid_dummies in dummies.values() for dummy in bid_dummies)
    exclusive = {owner[dummy] for dummy, count in uses.items() if count == bids_of[owner[dummy]]}
    kept = sorted(dummy for dummy in uses if owner[dummy] not in exclusive)
    position = {dummy: good for good, dummy in enumerate(kept, len(table.names))}
    limits.GOODS.check(len(table.names) + len(kept))

    bidders, groups, added = list(table.bidders), table.groups.copy(), np.zeros_like(table.groups)
    numbers, goods = dict[int, int](), list[int]()
    for bid, bid_dummies in dummies.items():
        bidders[bid] = f"d{owner[bid_dummies[0]]}"
        if bid_dummies[0] in position:
            added[bid] = len(bid_dummies)
            goods += [position[dummy] for dummy in bid_dummies]
        else:
            groups[bid] = numbers.setdefault(owner[bid_dummies[0]], len(numbers))
    ends = table.starts[1:].repeat(added)
    return replace(
        table,
        names=(*table.names, *(f"dummy {dummy}" for dummy in kept)),
        supply=np.ones(len(table.names) + len(kept), np.int64),
        bidders=tuple(bidders),
        groups=groups,
        group_names=(GROUP,) * len(numbers),
        starts=table.starts + starts_of(added),
        goods=np.insert(table.goods, ends, goods),
        units=np.insert(table.units, ends, 1),
    )


def _owners(dummies: _Dummies) -> dict[int, int]:
    """Map each dummy good to the lowest dummy good that a chain of bids links it to."""
    linked: dict[int, set[int]] = defaultdict(set)
    for bid_dummies in dummies.values():
        for dummy in bid_dummies:
            linked[dummy].add(bid_dummies[0])
            linked[bid_dummies[0]].add(dummy)
    owner: dict[int, int] = {}
    for lowest in sorted(linked):
        waiting = [lowest]
        while waiting:
            if (dummy := waiting.pop()) not in owner:
                owner[dummy] = lowest
                waiting.extend(linked[dummy])
    return owner


def render(table: BidTable) -> Iterator[str]:
    _require_single_units(table)
    count = len(table.names)
    names = _numbers_for(table.names)
    ids = table.ids if all(id.isascii() and id.isdigit() for id in table.ids) else None
    if names is None or (ids is None and table.ids) or _has_named_bidders(table):
        warnings.warn(
            "CATS has no names: goods and bids are numbered in order, and a bidder is known only "
            "through its groups. JSON keeps everything.",
            AuctionWarning,
            stacklevel=2,
        )
    yield f"goods {count}\nbids {len(table.ids)}\ndummy {len(table.group_names)}\n\n"
    for bid, group in enumerate(table.groups.tolist()):
        goods = table.goods[table.starts[bid] : table.starts[bid + 1]].tolist()
        fields = [ids[bid] if ids else bid, spell(table.prices[bid])]
        fields += [names[good] for good in goods] if names else goods
        fields += ["#"] if group == NO_GROUP else [count + group, "#"]
        yield "\t".join(map(str, fields)) + "\n"


def _numbers_for(names: tuple[str, ...]) -> tuple[str, ...] | None:
    """The goods' own names, if they are the numbers from 0 in some order."""
    return names if set(names) == set(map(str, range(len(names)))) else None


def _has_named_bidders(table: BidTable) -> bool:
    return any(bidder and not re.fullmatch(r"d-?\d+", bidder) for bidder in set(table.bidders))


def _require_single_units(table: BidTable) -> None:
    remedy = "CATS has exactly one unit of each good; write JSON instead"
    for name, units in zip(table.names, table.supply.tolist(), strict=True):
        if units != 1:
            raise InputError(f"the good {quote(name)} has {units} units, but {remedy}")
    if (table.units > 1).any():
        entry = int((table.units > 1).argmax())
        id = table.ids[int(table.starts.searchsorted(entry, side="right")) - 1]
        raise InputError(f"the bid {quote(id)} wants {table.units[entry]} units, but {remedy}")
