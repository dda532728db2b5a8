"""The JSON that the Spectrum Auction Test Suite (SATS) exports. A bidder wins one bid at most."""

import re
from collections.abc import Iterator
from typing import Any

from hybrid_wdp.formats.json_text import JsonObject, Route, check_count, line_of, loads
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import BidTable, TableBuilder
from hybrid_wdp.model.values import as_name

#: A file with a comment on top is known too, and so is refused as JSON and not read as a sheet.
_OPENING = re.compile(r'(?:\s|[/#`].*+)*+\[\s*\{\s*"(bidder|bids|licenses|quantities|value)"\s*:')
_GENERIC = "generic definition"


def resembles(source: Source) -> bool:
    return _OPENING.match(source.text) is not None


def parse(source: Source) -> list[BidTable]:
    check_count(source, "value", limits.BIDS)
    document, reader = loads(source), _Reader()
    try:
        reader.read(document)
    except InputError as error:
        place = "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in reader.route)
        cause = f"{place}: {error}" if place else error
        raise source.error(line_of(source, reader.route), cause) from None
    source.lacks_supply = reader.language == "quantities"
    return [reader.builder.table()]


class _Reader:
    """Walks a document. `route` is where it stands, should it meet an error there."""

    def __init__(self) -> None:
        self.route: Route = ()
        self.builder = TableBuilder({}, lists_all_goods=False)
        #: The key of every bid's goods: `licenses` in XOR, and `quantities` in XOR-Q.
        self.language = ""

    def read(self, document: Any) -> None:
        entries = list(self._list(document, ()))
        if entries and isinstance(entries[0][1], dict) and "value" in entries[0][1]:
            self._bids(document, (), "0")  # The export of one bidder is only its bids.
            return
        seen = set()
        for route, entry in entries:
            bidder, bids = self._object(entry, route, "bidder", "bids")
            if (name := as_name(bidder, "bidder")) in seen:
                raise InputError(f"the bidder {quote(name)} is listed twice")
            seen.add(name)
            self._bids(bids, (*route, "bids"), name)

    def _bids(self, bids: Any, within: Route, bidder: str) -> None:
        for route, bid in self._list(bids, within):
            generic = isinstance(bid, dict) and "quantities" in bid
            self.language = self.language or ("quantities" if generic else "licenses")
            listed, value = self._object(bid, route, self.language, "value")
            goods: dict[str, Any] = {}
            for place, good in self._list(listed, (*route, self.language)):
                self.route = place
                name, units = self._generic(good) if generic else (as_name(good, "licence"), 1)
                if name in goods:
                    raise InputError(f"the good {quote(name)} is listed twice")
                goods[name] = units
            self.route = route
            self.builder.add(Bid(goods, value, bidder=bidder, group="xor"))

    def _generic(self, entry: Any) -> tuple[str, Any]:
        """A generic good is named by its definition, as in `band A region 3`."""
        definition, units = self._object(entry, self.route, _GENERIC, "quantity")
        if not isinstance(definition, JsonObject) or not definition or definition.repeated:
            raise InputError(f'the {_GENERIC} must be an object such as {{"band": "A"}}')
        words = (f"{key} {as_name(part, quote(key))}" for key, part in sorted(definition.items()))
        return " ".join(words), units

    def _list(self, given: Any, route: Route) -> Iterator[tuple[Route, Any]]:
        self.route = route
        if not isinstance(given, list):
            raise InputError("expected a list")
        return (((*route, position), item) for position, item in enumerate(given))

    def _object(self, given: Any, route: Route, *keys: str) -> list[Any]:
        self.route = route
        if not isinstance(given, JsonObject) or given.keys() != set(keys):
            raise InputError(f"expected an object with just {' and '.join(map(quote, keys))}")
        if given.repeated is not None:
            raise InputError(f"the key {quote(given.repeated)} is given twice")
        return [given[key] for key in keys]
