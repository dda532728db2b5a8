"""Goods on the command line of `hybrid-wdp live`."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import TypeVar

from hybrid_wdp.live import LiveAuction
from hybrid_wdp.model.errors import InputError, quote

Value = TypeVar("Value")

_WITH_UNITS = re.compile(r"(.*)=\s*([0-9]{1,20})\s*", re.S)


def supply_in(words: list[str]) -> dict[str, int]:
    return {name: 1 if units is None else units for name, units in _once(map(_good, words), "good")}


def amounts_in(words: list[str] | None, role: str) -> dict[str, str]:
    """Read options that are each `NAME=NUMBER`."""
    if bare := [word for word in words or [] if "=" not in word]:
        raise InputError(f"--{role}: {quote(bare[0])} must be a good's name, then =, then a number")
    pairs = (word.rpartition("=") for word in words or [])
    return dict(_once(((name.strip(), amount) for name, _, amount in pairs), f"{role} of"))


def bundle_in(words: list[str], live: LiveAuction) -> dict[str, int]:
    """A word that is no good's name may list several, as `1-3,5` does."""
    goods: Counter[str] = Counter()
    for name, units in map(_good, words):
        goods.update(live.lots(name) if units is None else {name: units})
    return goods


def _good(word: str) -> tuple[str, int | None]:
    if match := _WITH_UNITS.fullmatch(word):
        return match[1].strip(), int(match[2])
    if "=" in word:
        raise InputError(f"{quote(word)}: a whole number of units must follow the last =")
    return word.strip(), None


def _once(pairs: Iterable[tuple[str, Value]], role: str) -> list[tuple[str, Value]]:
    listed = list(pairs)
    if twice := [name for name, count in Counter(name for name, _ in listed).items() if count > 1]:
        hint = "; give NAME=UNITS once" if role == "good" else ""
        raise InputError(f"the {role} {quote(twice[0])} is listed twice{hint}")
    return listed
