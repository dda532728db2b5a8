"""Which goods and bidders the names and tags in an auction's terms stand for."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import TypeVar, cast

from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.errors import quote, suggestion
from hybrid_wdp.model.mistakes import TermError
from hybrid_wdp.model.rule import MEASURES
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import Bidder, Discount, unlisted_bidder

Member = TypeVar("Member", int, str)


class Directory:
    """Goods are known by their positions, and bidders by their names."""

    def __init__(self, table: BidTable) -> None:
        self._table = table
        self._listed = {bidder.name: bidder for bidder in table.terms.bidders}
        self._known = dict(self._listed)

    @cached_property
    def payers(self) -> list[str]:
        """The bidder of each bid."""
        if None not in self._table.bidders:
            return cast("list[str]", list(self._table.bidders))
        return list(map(payer_of, self._table.ids, self._table.bidders))

    @cached_property
    def everyone(self) -> dict[str, None]:
        """Every bidder, with those that are listed and did not bid."""
        return dict.fromkeys([*self._listed, *self.payers])

    def bidder(self, name: str) -> Bidder:
        if name not in self._known:
            self._known[name] = unlisted_bidder(name)
        return self._known[name]

    def bidders(self, words: Iterable[str] | None) -> Mapping[str, None]:
        return self.everyone if words is None else _select(words, self._bidders_by_word, "bidder")

    def goods(self, words: Iterable[str] | None) -> Mapping[int, None]:
        return self._all_goods if words is None else _select(words, self._goods_by_word, "good")

    def units_needed(self, discount: Discount) -> int:
        if discount.at_least is not None:
            return discount.at_least
        return sum(map(self._table.supply.item, self.goods(discount.goods)))

    def attribute(self, name: str, goods: Iterable[int]) -> dict[int, Decimal]:
        """Its number for one unit of each of these goods."""
        names, attributes = self._table.names, self._table.terms.attributes
        numbers = {}
        for good in goods:
            if (number := attributes.get(names[good], {}).get(name)) is None:
                raise self._lacking(name, names[good])
            numbers[good] = number
        return numbers

    def _lacking(self, attribute: str, good: str) -> TermError:
        known = {
            name: None
            for attributes in self._table.terms.attributes.values()
            for name in attributes
        }
        if attribute in known:
            cause = f"the good {quote(good)} has no {quote(attribute)}, which this rule sums"
            return TermError("measure", f"{cause}; give it one, even if that is 0")
        return TermError(
            "measure",
            f"unknown measure {quote(attribute)}: it is none of {', '.join(MEASURES)}, and no good "
            f"has such an attribute{suggestion(attribute, [*MEASURES, *known])}",
        )

    @cached_property
    def _all_goods(self) -> dict[int, None]:
        return dict.fromkeys(range(len(self._table.names)))

    @cached_property
    def _goods_by_word(self) -> dict[str, list[int]]:
        found = {name: [good] for good, name in enumerate(self._table.names)}
        for good, name in enumerate(self._table.names if self._table.terms.tags else ()):
            for tag in self._table.terms.tags.get(name, ()):
                found.setdefault(tag, []).append(good)
        return found

    @cached_property
    def _bidders_by_word(self) -> dict[str, list[str]]:
        found = {name: [name] for name in self.everyone}
        for bidder in self._listed.values():
            for tag in bidder.tags:
                found.setdefault(tag, []).append(bidder.name)
        return found


def _select(words: Iterable[str], known: dict[str, list[Member]], kind: str) -> dict[Member, None]:
    members: dict[Member, None] = {}
    for word in words:
        if word not in known:
            cause = f"no {kind} has the name or tag {quote(word)}{suggestion(word, known)}"
            raise TermError(f"{kind}s", cause)
        members |= dict.fromkeys(known[word])
    return members
