"""A rule in plain English. Each form reads well whether a word is one name or a tag for many."""

from decimal import Decimal
from typing import Protocol

from hybrid_wdp.model.money import EXACT, spell

MOST_NAMES = 6


class Worded(Protocol):
    """What a sentence is made from. A `Rule` has all this, and words itself with it."""

    @property
    def measure(self) -> str: ...
    @property
    def at_least(self) -> Decimal | str | None: ...
    @property
    def at_most(self) -> Decimal | str | None: ...
    @property
    def per(self) -> tuple[str, ...]: ...
    @property
    def each_bidder(self) -> bool: ...
    @property
    def bidders(self) -> tuple[str, ...] | None: ...
    @property
    def goods(self) -> tuple[str, ...] | None: ...


def sentence_of(rule: Worded) -> str:
    limits, who, what = _limits(rule), _who(rule), _what(rule)
    shared = isinstance(rule.at_least if rule.at_most is None else rule.at_most, str)
    if rule.measure == "spend":
        bids = f"The winning bids{_after('of', who)}{_after('for', what)}"
        return f"{bids} come to {limits}{' of the spend' if shared else ''}"
    if rule.measure == "winners":
        return _about_winners(rule, limits, who, what, shared)
    if rule.measure not in ("units", "lots"):
        total = f"The total {rule.measure}{_after('of', what)} awarded{_after('to', who)}"
        return f"{total} is {limits}{' of that awarded to all' if shared else ''}"
    one = limits.endswith(" 1")
    things = f"of the awarded {rule.measure}" if shared else rule.measure[: -1 if one else None]
    amount = limits.capitalize()
    if limits == "at most 0":
        amount, who = "No", who.replace("each", "any", 1) if rule.each_bidder else who
    fate = f"{'goes' if one else 'go'} to {who}" if who else f"{'is' if one else 'are'} awarded"
    return f"{amount} {things}{_after('of', what)} {fate}"


def _about_winners(rule: Worded, limits: str, who: str, what: str, shared: bool) -> str:
    if shared or rule.each_bidder:
        counted = "of the winners" if shared else "winner" if limits.endswith(" 1") else "winners"
        subject = f"{limits.capitalize()} {counted}{_after('of', what)}"
        return f"{subject} must be accounted for by {who or 'all bidders together'}"
    there = f"is {limits} winner" if limits.endswith(" 1") else f"are {limits} winners"
    among = "" if rule.bidders is None else f" among {listing(rule.bidders)}"
    return f"There {there}{_after('of', what)}{among}"


def _limits(rule: Worded) -> str:
    low, high = (
        spell(limit.normalize(EXACT)) if isinstance(limit, Decimal) else limit
        for limit in (rule.at_least, rule.at_most)
    )
    if low == high:
        return f"exactly {low}"
    ends = (("at least", low), ("at most", high))
    return " and ".join(f"{words} {limit}" for words, limit in ends if limit is not None)


def _who(rule: Worded) -> str:
    each = next((f"each {word}" for word in rule.per if word != "good"), "")
    if rule.bidders is None:
        return each
    names = listing(rule.bidders)
    if each:
        return f"{each} among {names}"
    return f"{names} together" if len(rule.bidders) > 1 else names


def _what(rule: Worded) -> str:
    names = listing(rule.goods or ())
    return f"each lot{_after('among', names)}" if "good" in rule.per else names


def _after(preposition: str, words: str) -> str:
    return f" {preposition} {words}" if words else ""


def listing(words: tuple[str, ...]) -> str:
    """A, B and C. A long list ends in a count."""
    if len(words) > MOST_NAMES:
        words = (*words[: MOST_NAMES - 1], f"{len(words) - MOST_NAMES + 1} more")
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
