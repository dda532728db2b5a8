"""Our own format, which holds everything that an auction has."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from hybrid_wdp.formats.json_text import JsonObject, Route, check_count, line_of, loads
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.arguments import list_good
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError, quote, unknown_choice
from hybrid_wdp.model.mistakes import TermError
from hybrid_wdp.model.money import as_price
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.table import BidTable, TableBuilder, with_reserves
from hybrid_wdp.model.terms import Bidder, Discount, Terms
from hybrid_wdp.model.validation import check_kinds, doubts_about_bidders, with_terms

VERSION = 3


class _Keys(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    since_version_2: tuple[str, ...] = ()


_SETTINGS = ("side", "coverage", "surplus")
_ENTRIES: dict[str, tuple[type, _Keys]] = {
    "bidders": (Bidder, _Keys(("name",), ("tags", "fixed_cost", "adjust_percent"))),
    "discounts": (Discount, _Keys(("bidder",), ("goods", "at_least", "percent", "amount"))),
    "rules": (
        Rule,
        _Keys(
            ("measure",), ("name", "per", "bidders", "goods", "at_least", "at_most", "scenarios")
        ),
    ),
}
_DOCUMENT = _Keys(("version", "goods", "bids"), (), (*_SETTINGS, *_ENTRIES))
_GOOD = _Keys(("name",), ("supply", "reserve"), ("demand", "tags", "attributes"))
_BID = _Keys(("price", "goods"), ("id", "bidder", "group"), ("unit_price", "least"))
_DIVISIBLE_BID = _Keys(("goods",), ("price", *_BID.optional), _BID.since_version_2)


def resembles(source: Source) -> bool:
    return source.text.lstrip()[0] in "{["


def parse(source: Source) -> list[BidTable]:
    check_count(source, "price", limits.BIDS)
    check_count(source, "name", limits.GOODS)
    document = loads(source)
    reader = _Reader()
    try:
        table = reader.auction(document)
    except InputError as error:
        route, cause = reader.route, str(error)
        if isinstance(error, TermError):
            entry = route if error.section is None else (error.section, error.position)
            route, cause = (*entry, error.key), error.cause
        place = "{}[{}]: ".format(*route) if len(route) > 1 else ""
        raise source.error(line_of(source, route), f"{place}{cause}") from None
    for position, cause in doubts_about_bidders(table):
        source.warn(line_of(source, ("bidders", position)), f"bidders[{position}]: {cause}")
    return [table]


class _Reader:
    """Walks a document. `route` is where it stands, should it meet an error there."""

    def __init__(self) -> None:
        self.route: Route = ()
        self._version = VERSION
        self._supply: dict[str, int] = {}
        self._reserves: dict[str, Any] = {}
        self._tags: dict[str, Any] = {}
        self._attributes: dict[str, Any] = {}

    def auction(self, document: Any) -> BidTable:
        # The version comes first, since a later one may well have keys that this one lacks.
        if isinstance(document, dict) and "version" in document:
            self._read_version(document["version"])
        self._object(document, (), _DOCUMENT)
        settings = {key: document[key] for key in _SETTINGS if key in document}
        # The side decides which keys a good has, so it is checked before the goods.
        self.route = ()
        check_kinds(terms := Terms(**settings))
        for route, good in self._list(document, "goods"):
            self._good(good, route, terms.quantity)
        builder = TableBuilder(self._supply, lists_all_goods=True)
        for route, bid in self._list(document, "bids"):
            self._bid(bid, route, builder)
        settings |= {
            key: tuple(self._entries(document, key)) for key in _ENTRIES if key in document
        }
        self.route = ()
        terms = Terms(tags=self._tags, attributes=self._attributes, **settings)
        return with_terms(with_reserves(builder.table(), self._reserves), terms)

    def _read_version(self, version: Any) -> None:
        self.route = ("version",)
        if type(version) is int and version > VERSION:
            raise InputError(
                f"the file has version {version}, and this release reads up to version {VERSION}; "
                "upgrade hybrid-wdp"
            )
        if isinstance(version, bool) or version not in (1, 2, 3):
            raise InputError(f"the version must be the number 1, 2 or 3, not {quote(version)}")
        self._version = version

    def _good(self, given: Any, route: Route, quantity: str) -> None:
        self._object(given, route, _GOOD)
        if quantity == "supply" and "demand" in given:
            cause = 'the goods of a sale have a "supply"; for a tender, add "side": "buy"'
            raise TermError("demand", cause)
        if quantity == "demand" and "supply" in given:
            raise TermError("supply", 'the goods of a tender have a "demand", not a "supply"')
        list_good(self._supply, given["name"], given.get(quantity, 1), quantity)
        name = next(reversed(self._supply))
        if "tags" in given:
            self._tags[name] = given["tags"]
        if "attributes" in given:
            self._attributes[name] = attributes = given["attributes"]
            if isinstance(attributes, JsonObject) and attributes.repeated is not None:
                raise TermError(
                    "attributes", f"the attribute {quote(attributes.repeated)} is given twice"
                )
        if "reserve" in given:
            self.route = (*route, "reserve")
            self._reserves[name] = as_price(given["reserve"])

    def _bid(self, given: Any, route: Route, builder: TableBuilder) -> None:
        divisible = isinstance(given, dict) and given.get("unit_price") is not None
        self._object(given, route, _DIVISIBLE_BID if divisible else _BID)
        self.route = (*route, "price")
        price = as_price(given.get("price", 0))
        self.route = (*route, "goods")
        goods = given["goods"]
        if isinstance(goods, JsonObject) and goods.repeated is not None:
            raise InputError(f"the good {quote(goods.repeated)} is listed twice")
        self.route = route
        given["price"] = price
        bid = Bid(**given)
        unknown = next((name for name in bid.goods if name not in self._supply), None)
        self.route = (*route, "id") if unknown is None else (*route, "goods", unknown)
        builder.add(bid)

    def _entries(self, document: JsonObject, section: str) -> Iterator[Any]:
        kind, keys = _ENTRIES[section]
        for route, given in self._list(document, section):
            self._object(given, route, keys)
            entry = kind(**given)
            if isinstance(entry, Bidder) and entry.credit and self._version < 3:
                cause = 'a negative "fixed_cost" is a credit, which needs version 3'
                raise TermError("fixed_cost", f'{cause}; write "version": 3')
            yield entry

    def _list(self, document: JsonObject, key: str) -> Iterator[tuple[Route, Any]]:
        self.route = (key,)
        if not isinstance(document[key], list):
            raise InputError(f'"{key}" must be a list')
        return (((key, position), item) for position, item in enumerate(document[key]))

    def _object(self, given: Any, route: Route, keys: _Keys) -> None:
        self.route = route
        required, optional, newer = keys
        if not isinstance(given, JsonObject):
            raise InputError(f"expected an object with {', '.join(map(quote, required))}")
        if given.repeated is not None:
            raise InputError(f"the key {quote(given.repeated)} is given twice")
        for key in given:
            if key in required or key in optional or (key in newer and self._version > 1):
                continue
            self.route = (*route, key)
            if key in newer:
                raise InputError(f'the key {quote(key)} needs "version": 2, and this is version 1')
            raise unknown_choice(
                "key", key, required + optional + (newer if self._version > 1 else ())
            )
        for key in required:
            if key not in given:
                raise InputError(f"the key {quote(key)} is missing")
