"""The one place where terms are checked against an auction's goods and bids."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.errors import quote, suggestion, unknown_choice
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.mistakes import Section, TermError, in_entry, under_key
from hybrid_wdp.model.rule import MEASURES, Rule
from hybrid_wdp.model.table import BidTable, unknown_good
from hybrid_wdp.model.terms import NO_TERMS, Bidder, Coverage, Discount, Side, Terms, as_attributes
from hybrid_wdp.model.values import as_name, as_words


def with_terms(table: BidTable, terms: Terms) -> BidTable:
    """The table with these terms in place of its own. The first mistake raises a `TermError`."""
    check_kinds(terms)
    if terms == table.terms == NO_TERMS:
        return table
    tags = _for_goods(table, terms.tags, "tags")
    attributes = _for_goods(table, terms.attributes, "attributes")
    table = replace(table, terms=replace(terms, tags=tags, attributes=attributes))
    if terms.buying:
        _check_bundles(table)
    else:
        _check_sale(terms)
    directory = Directory(table)
    _check_bidders(table, directory)
    for position, discount in enumerate(terms.discounts):
        with in_entry("discounts", position):
            if (name := discount.bidder) not in directory.everyone:
                near = suggestion(name, directory.everyone)
                raise TermError("bidder", f"unknown bidder {quote(name)}{near}")
            directory.goods(discount.goods)
    for position, rule in enumerate(terms.rules):
        with in_entry("rules", position):
            directory.bidders(rule.bidders)
            goods = directory.goods(rule.goods)
            if rule.measure not in MEASURES:
                directory.attribute(rule.measure, goods)
    return table


def doubts_about_bidders(table: BidTable) -> Iterator[tuple[int, str]]:
    """The position of each listed bidder that may be another's name, and a warning about it."""
    if unlisted := _unlisted(table):
        bidding = set(Directory(table).payers)
        for position, bidder in enumerate(table.terms.bidders):
            if bidder.name not in bidding:
                listed = f"{quote(bidder.name)} is listed and has no bid"
                yield position, f"{listed}, while {quote(unlisted[0])} bids and is not listed"


def _unlisted(table: BidTable) -> list[str]:
    listed = {bidder.name for bidder in table.terms.bidders}
    bidding = dict.fromkeys(table.bidders if listed else ())
    return [name for name in bidding if name is not None and name not in listed]


def check_kinds(terms: Terms) -> None:
    """The checks that need no table."""
    for key, choices in (("side", get_args(Side)), ("coverage", get_args(Coverage))):
        if (word := getattr(terms, key)) not in choices:
            raise TermError(key, str(unknown_choice(key, word, choices)))
    if not isinstance(terms.surplus, bool):
        raise TermError("surplus", f"surplus must be true or false, not {quote(terms.surplus)}")
    kinds: dict[Section, type] = {"bidders": Bidder, "discounts": Discount, "rules": Rule}
    for section, kind in kinds.items():
        for position, entry in enumerate(getattr(terms, section)):
            if not isinstance(entry, kind):
                raise TermError("", f"{quote(entry)} is not a {kind.__name__}", section, position)


def _for_goods(table: BidTable, given: Mapping[Any, Any], key: str) -> FrozenDict[str, Any]:
    if not isinstance(given, Mapping):
        raise TermError(key, f"{key} must map names of goods to their {key}, not {quote(given)}")
    positions = {name: good for good, name in enumerate(table.names if given else ())}
    checked = {}
    for good, value in given.items():
        with under_key(key):
            name = as_name(good, "name of a good")
        if name not in positions:
            raise TermError(key, f"{key}: {unknown_good(name, positions)}")
        with in_entry("goods", positions[name]):
            checked[name] = as_words(value, key) if key == "tags" else as_attributes(value)
    return FrozenDict((name, value) for name, value in checked.items() if value)


def _only_for_tenders(key: str) -> TermError:
    return TermError(key, f"only a tender has {quote(key)}, and this is a sale")


def _check_sale(terms: Terms) -> None:
    if terms.coverage != "most" or terms.surplus:
        raise _only_for_tenders("surplus" if terms.surplus else "coverage")
    if terms.discounts:
        raise _only_for_tenders("discounts")
    for position, bidder in enumerate(terms.bidders):
        if bidder.fixed_cost or bidder.adjust_percent:
            with in_entry("bidders", position):
                raise _only_for_tenders("fixed_cost" if bidder.fixed_cost else "adjust_percent")


def _check_bundles(table: BidTable) -> None:
    if len(empty := np.flatnonzero(np.diff(table.starts) == 0)):
        raise TermError("goods", "a bid in a tender must offer some good", "bids", int(empty[0]))


def _check_bidders(table: BidTable, directory: Directory) -> None:
    """A firm may be listed and not bid. But a name that is nearly a bidder's is a misspelling."""
    bidding = set(directory.payers if table.terms.bidders else ())
    unlisted, seen = _unlisted(table), set()
    for position, name in enumerate(bidder.name for bidder in table.terms.bidders):
        if name in seen:
            raise TermError(
                "name", f"the bidder {quote(name)} is listed twice", "bidders", position
            )
        seen.add(name)
        if name not in bidding:
            digits = re.findall(r"\d", name)
            if near := suggestion(name, (n for n in unlisted if re.findall(r"\d", n) == digits)):
                raise TermError("name", f"no bid is from {quote(name)}{near}", "bidders", position)
