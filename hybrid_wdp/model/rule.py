"""A rule: a limit on who may win what."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from hybrid_wdp.model.errors import quote, unknown_choice
from hybrid_wdp.model.mistakes import TermError
from hybrid_wdp.model.money import EXACT, Price, spell
from hybrid_wdp.model.sentences import sentence_of
from hybrid_wdp.model.values import Name, Names, as_selection, as_word, as_words, fill, number_in

#: Any other measure is an attribute of the goods.
MEASURES = ("units", "lots", "spend", "winners")
PER = ("bidder", "winner", "good")

Direction = Literal["at_least", "at_most"]


class Threshold(NamedTuple):
    """One of a rule's limits. It stands at `fixed` + `share` * the amount over all bidders."""

    direction: Direction
    fixed: Decimal
    share: Decimal

    def level(self, overall: Decimal) -> Decimal:
        return EXACT.fma(self.share, overall, self.fixed) if self.share else self.fixed


@dataclass(frozen=True, init=False, slots=True)
class Rule:
    """Holds a `measure` of the winning bids of `bidders`, on `goods`, within limits.

    Args:
        measure: `units`; `lots`, the different goods; `spend`, the prices before discounts of the
            bids that have any of the goods; `winners`; or an attribute, summed over the units.
        at_least, at_most: A number, or a share such as `"40%"` of the same measure over all
            bidders, on the same goods.
        per: `bidder` holds each bidder by itself, and `winner` each that wins any of the goods.
            `good` holds each good by itself, alone or beside one of those.
        bidders, goods: Names and tags. By default, all.
        name: What messages and reports call the rule. `str(rule)` is that, or else its sentence.
        scenarios: The scenarios that it belongs to. Without any, it always applies.
    """

    measure: str
    at_least: Decimal | str | None
    at_most: Decimal | str | None
    per: tuple[str, ...]
    bidders: tuple[str, ...] | None
    goods: tuple[str, ...] | None
    name: str | None
    scenarios: tuple[str, ...]

    def __init__(
        self,
        measure: str,
        *,
        at_least: Price | None = None,
        at_most: Price | None = None,
        per: Names = (),
        bidders: Names | None = None,
        goods: Names | None = None,
        name: Name | None = None,
        scenarios: Names = (),
    ) -> None:
        fill(
            self,
            measure=as_word(measure, "measure"),
            at_least=_as_limit(at_least, "at_least"),
            at_most=_as_limit(at_most, "at_most"),
            per=_as_per(per),
            bidders=as_selection(bidders, "bidders"),
            goods=as_selection(goods, "goods"),
            name=None if name is None else as_word(name, "name"),
            scenarios=as_words(scenarios, "scenarios"),
        )
        self._check_limits()

    @property
    def sentence(self) -> str:
        """The rule in plain English, such as "At most 2 lots go to each bidder"."""
        return sentence_of(self)

    @property
    def each_bidder(self) -> bool:
        """Whether it holds for bidders one by one, and not for them together."""
        return "bidder" in self.per or "winner" in self.per

    @property
    def thresholds(self) -> tuple[Threshold, ...]:
        limits: dict[Direction, Decimal | str | None]
        limits = {"at_least": self.at_least, "at_most": self.at_most}
        return tuple(
            Threshold(direction, Decimal(0), Decimal(limit[:-1]).scaleb(-2, EXACT))
            if isinstance(limit, str)
            else Threshold(direction, limit, Decimal(0))
            for direction, limit in limits.items()
            if limit is not None
        )

    def __str__(self) -> str:
        return self.name or self.sentence

    def _check_limits(self) -> None:
        if not (thresholds := self.thresholds):
            raise TermError("at_most", "a rule needs at_least, at_most or both")
        if self.measure in MEASURES:
            for direction, fixed, _ in thresholds:
                if fixed < 0:
                    raise TermError(direction, f"{direction} must not be negative, as {fixed} is")
        if type(self.at_least) is type(self.at_most):
            low, high = (threshold.level(Decimal(1)) for threshold in thresholds)
            if low > high:
                cause = f"at_least is {self.at_least}, which is above at_most, {self.at_most}"
                raise TermError("at_least", cause)


def _as_limit(given: object, key: str) -> Decimal | str | None:
    if given is None:
        return None
    if isinstance(given, str) and given.rstrip().endswith("%"):
        percent = number_in(given.rstrip()[:-1])
        if percent is not None and 0 <= percent <= 100:
            return f"{spell(percent.normalize(EXACT))}%"
    elif (number := number_in(given)) is not None:
        return number
    raise TermError(key, f"{key} must be a number, or a share from 0% to 100%, not {quote(given)}")


def _as_per(given: object) -> tuple[str, ...]:
    words = as_words(given, "per")
    for word in words:
        if word not in PER:
            raise TermError("per", str(unknown_choice("word for per", word, PER)))
    if "bidder" in words and "winner" in words:
        raise TermError("per", "a rule is per bidder or per winner, not both")
    return tuple(word for word in PER if word in words)
