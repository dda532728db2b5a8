"""Our own format, which holds everything that an auction has."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from hybrid_wdp.formats.json_text import JsonObject, Route, dumps, line_of, loads
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.auction import list_good
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError, quote, unknown_choice
from hybrid_wdp.model.money import as_price
from hybrid_wdp.model.table import BidTable, TableBuilder, with_reserves

VERSION = 1


def resembles(source: Source) -> bool:
    return source.text.lstrip()[0] in "{["


def parse(source: Source) -> list[BidTable]:
    for limit, key in ((limits.BIDS, '"price"'), (limits.GOODS, '"name"')):
        if source.text.count(key) > limit.most:
            limit.check(sum(1 for _ in re.finditer(rf"{key}\s*:", source.text)), source.name)
    document = loads(source)
    reader = _Reader()
    try:
        return [reader.auction(document)]
    except InputError as error:
        place = "{}[{}]: ".format(*reader.route) if len(reader.route) > 1 else ""
        raise source.error(line_of(source, reader.route), f"{place}{error}") from None


class _Reader:
    """Walks a document. `route` is where it stands, should it meet an error there."""

    def __init__(self) -> None:
        self.route: Route = ()

    def auction(self, document: Any) -> BidTable:
        # The version comes first, since a later one may well have keys that this one lacks.
        if isinstance(document, dict) and "version" in document:
            self._version(document["version"])
        self._object(document, (), required=("version", "goods", "bids"))
        supply: dict[str, int] = {}
        reserves = []
        for route, good in self._list(document, "goods"):
            self._object(good, route, required=("name",), optional=("supply", "reserve"))
            list_good(supply, good["name"], good.get("supply", 1))
            self.route = (*route, "reserve")
            reserves.append(as_price(good.get("reserve", 0)))
        builder = TableBuilder(supply, lists_all_goods=True)
        for route, bid in self._list(document, "bids"):
            self._bid(bid, route, builder, supply)
        return with_reserves(builder.table(), dict(zip(supply, reserves, strict=True)))

    def _version(self, version: Any) -> None:
        self.route = ("version",)
        if type(version) is int and version > VERSION:
            raise InputError(
                f"the file has version {version}, and this release reads up to version {VERSION}; "
                "upgrade hybrid-wdp"
            )
        if isinstance(version, bool) or version != VERSION:
            raise InputError(f"the version must be the number {VERSION}, not {quote(version)}")

    def _bid(self, given: Any, route: Route, builder: TableBuilder, supply: dict[str, int]) -> None:
        self._object(given, route, required=("price", "goods"), optional=("id", "bidder", "group"))
        self.route = (*route, "price")
        price = as_price(given["price"])
        self.route = (*route, "goods")
        goods = given["goods"]
        if isinstance(goods, JsonObject) and goods.repeated is not None:
            raise InputError(f"the good {quote(goods.repeated)} is listed twice")
        self.route = route
        bid = Bid(
            goods, price, id=given.get("id"), bidder=given.get("bidder"), group=given.get("group")
        )
        unknown = next((name for name in bid.goods if name not in supply), None)
        self.route = (*route, "id") if unknown is None else (*route, "goods", unknown)
        builder.add(bid)

    def _list(self, document: JsonObject, key: str) -> Iterator[tuple[Route, Any]]:
        self.route = (key,)
        if not isinstance(document[key], list):
            raise InputError(f'"{key}" must be a list')
        return (((key, position), item) for position, item in enumerate(document[key]))

    def _object(
        self, given: Any, route: Route, required: tuple[str, ...], optional: tuple[str, ...] = ()
    ) -> None:
        self.route = route
        if not isinstance(given, JsonObject):
            raise InputError(f"expected an object with {', '.join(map(quote, required))}")
        if given.repeated is not None:
            raise InputError(f"the key {quote(given.repeated)} is given twice")
        for key in given:
            if key not in required and key not in optional:
                self.route = (*route, key)
                raise unknown_choice("key", key, required + optional)
        for key in required:
            if key not in given:
                raise InputError(f"the key {quote(key)} is missing")


def render(table: BidTable) -> Iterator[str]:
    goods: list[dict[str, object]] = [
        {"name": name, "supply": units}
        for name, units in zip(table.names, table.supply.tolist(), strict=True)
    ]
    for good, reserve in zip(goods, table.reserves, strict=False):
        good |= {"reserve": reserve} if reserve else {}
    yield f'{{"version": {VERSION},\n "goods": ['
    yield from _one_per_line(goods)
    yield '],\n "bids": ['
    yield from _one_per_line(_bid_fields(table.bid(bid)) for bid in range(len(table.ids)))
    yield "]}\n"


def _bid_fields(bid: Bid) -> dict[str, object]:
    names = {"id": bid.id, "bidder": bid.bidder, "group": bid.group}
    given = {key: name for key, name in names.items() if name is not None}
    return {**given, "price": bid.price, "goods": bid.goods}


def _one_per_line(items: Iterable[object]) -> Iterator[str]:
    for position, item in enumerate(items):
        yield f"{',' if position else ''}\n  {dumps(item)}"
