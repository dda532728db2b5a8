"""All that an auction says beyond its goods and bids, as the user said it: by name and by tag."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from hybrid_wdp.model.errors import quote, unknown_choice
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.mistakes import TermError, under_key
from hybrid_wdp.model.money import EXACT, LARGEST_TOTAL, ZERO, Price
from hybrid_wdp.model.rule import MEASURES, Rule
from hybrid_wdp.model.values import (
    Name,
    Names,
    as_count,
    as_name,
    as_number,
    as_selection,
    as_word,
    as_words,
    fill,
    number_in,
)

Side = Literal["sell", "buy"]
Coverage = Literal["most", "all"]

_ONE = Decimal(1)


@dataclass(frozen=True, init=False, slots=True)
class Bidder:
    """A bidder's tags and, in a tender, its terms.

    `fixed_cost` is paid once if it wins anything. A negative one is a credit, such as a trade-in.
    `adjust_percent` scales all that it is paid, for the comparison only: -5 is a preference of 5%.
    """

    name: str
    tags: tuple[str, ...]
    fixed_cost: Decimal
    adjust_percent: Decimal

    def __init__(
        self, name: Name, *, tags: Names = (), fixed_cost: Price = 0, adjust_percent: Price = 0
    ) -> None:
        fill(
            self,
            name=as_word(name, "name"),
            tags=as_words(tags, "tags"),
            fixed_cost=as_number(fixed_cost, "fixed_cost", -LARGEST_TOTAL),
            adjust_percent=as_number(adjust_percent, "adjust_percent", -100),
        )

    @property
    def credit(self) -> Decimal:
        """What a negative `fixed_cost` takes off the bidder's prices, or else 0."""
        return self.fixed_cost.copy_negate() if self.fixed_cost < 0 else ZERO

    @property
    def weight(self) -> Decimal:
        """What one unit of money paid to this bidder counts for in a tender's value."""
        if not self.adjust_percent:
            return _ONE
        return EXACT.add(1, self.adjust_percent.scaleb(-2, EXACT)).normalize(EXACT)


def unlisted_bidder(name: str) -> Bidder:
    """A bidder with no terms, whose name has been checked already."""
    bidder = object.__new__(Bidder)
    fill(bidder, name=name, tags=(), fixed_cost=ZERO, adjust_percent=ZERO)
    return bidder


@dataclass(frozen=True, init=False, slots=True)
class Discount:
    """A bidder's offer of `percent` off its prices, or of an `amount`, for winning enough.

    Only its winning bids that lie wholly within `goods` (names and tags; by default all) count.
    They must hold `at_least` units, by default the whole demand for those goods. Two discounts of
    one bidder that share a good never both apply, and the buyer gets the best combination.
    """

    bidder: str
    goods: tuple[str, ...] | None
    at_least: int | None
    percent: Decimal | None
    amount: Decimal | None

    def __init__(
        self,
        bidder: Name,
        *,
        goods: Names | None = None,
        at_least: int | None = None,
        percent: Price | None = None,
        amount: Price | None = None,
    ) -> None:
        if percent is None and amount is None:
            raise TermError("percent", "a discount needs a percent or an amount")
        if percent is not None and amount is not None:
            raise TermError("amount", "a discount has a percent or an amount, not both")
        fill(
            self,
            bidder=as_word(bidder, "bidder"),
            goods=as_selection(goods, "goods"),
            at_least=None if at_least is None else as_count(at_least, "at_least", 0),
            percent=None if percent is None else as_number(percent, "percent", 0, 100),
            amount=None if amount is None else as_number(amount, "amount"),
        )


@dataclass(frozen=True, kw_only=True)
class Terms:
    """`with_terms` checks these against a table and attaches them. A plain sale has `NO_TERMS`."""

    side: Side = "sell"
    coverage: Coverage = "most"
    surplus: bool = False
    #: The tags and the attributes of each good that has any.
    tags: Mapping[str, tuple[str, ...]] = field(default_factory=FrozenDict)
    attributes: Mapping[str, Mapping[str, Decimal]] = field(default_factory=FrozenDict)
    bidders: tuple[Bidder, ...] = ()
    discounts: tuple[Discount, ...] = ()
    rules: tuple[Rule, ...] = ()

    @property
    def may_be_short(self) -> bool:
        return self.buying and self.coverage == "most"

    @property
    def buying(self) -> bool:
        return self.side == "buy"

    @property
    def quantity(self) -> str:
        """The word for how many units a good has."""
        return "demand" if self.buying else "supply"

    @property
    def in_force(self) -> dict[int, Rule]:
        """The rules that belong to no scenario, by their positions."""
        return {position: rule for position, rule in enumerate(self.rules) if not rule.scenarios}

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for rule in self.rules for name in rule.scenarios))

    def without(self, rules: Collection[int]) -> "Terms":
        """With the rules at these positions gone."""
        return replace(self, rules=tuple(r for n, r in enumerate(self.rules) if n not in rules))

    def under(self, scenario: Name | None) -> "Terms":
        """With this scenario's rules in force, and those of other scenarios gone."""
        name = None if scenario is None else as_name(scenario, "scenario")
        if name is not None and name not in self.scenarios:
            raise unknown_choice("scenario", name, self.scenarios)
        kept = (rule for rule in self.rules if not rule.scenarios or name in rule.scenarios)
        return replace(self, rules=tuple(replace(rule, scenarios=()) for rule in kept))


NO_TERMS = Terms()


def as_attributes(given: object) -> Mapping[str, Decimal]:
    """One good's attributes."""
    if not isinstance(given, Mapping):
        raise TermError("attributes", f"attributes must map names to numbers, not {quote(given)}")
    attributes = {}
    for word, value in given.items():
        with under_key("attributes"):
            name = as_name(word, "name of an attribute")
        if name in MEASURES:
            cause = f"{quote(name)} is a measure already; give the attribute another name"
            raise TermError("attributes", cause)
        if (number := number_in(value)) is None:
            cause = f"the attribute {quote(name)} must be a number, not {quote(value)}"
            raise TermError("attributes", cause)
        attributes[name] = number
    return FrozenDict(attributes)
