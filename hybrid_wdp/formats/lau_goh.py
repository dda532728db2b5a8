"""Lau and Goh's layout: `goods bids`, then a line `price good...` for each bid."""

from itertools import repeat

from hybrid_wdp.formats.source import Source
from hybrid_wdp.formats.words import header_count, integers, numbered_goods, without_repeats
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.money import as_price
from hybrid_wdp.model.table import BidTable


def parse(source: Source) -> list[BidTable]:
    lines = source.lines()
    number, header = next(lines)
    found = 0
    try:
        if len(header) != 2:
            raise InputError("expected the number of goods and the number of bids")
        goods = header_count(header[0], "goods", source)
        bids = header_count(header[1], "bids", source)
        builder = numbered_goods(repeat(1, goods), first=1)
        for number, words in lines:
            if (found := found + 1) > bids:
                raise InputError(
                    f"the file has more than the {bids} bids that its header announces"
                )
            price = as_price(words[0])
            bundle = without_repeats(integers(words[1:], "good"), "good", source, number)
            for good in bundle:
                if not 1 <= good <= goods:
                    raise InputError(f"unknown good {good}: goods are numbered from 1 to {goods}")
            builder.add_numbered([good - 1 for good in bundle], price)
        if found < bids:
            raise InputError(f"the file is cut off after {found} of its {bids} bids")
    except InputError as error:
        raise source.error(number, error) from None
    return [builder.table()]
