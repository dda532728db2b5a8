"""Checks for the single values that bids and terms are made of. Each names its key."""

import contextlib
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.mistakes import TermError, under_key
from hybrid_wdp.model.money import LARGEST_TOTAL, as_price

#: Millions of such quantities still add up within 64 bits.
MOST_UNITS = 10**12

Name = str | int
#: One name stands for a list of one.
Names = Name | Iterable[Name]


def as_name(given: object, role: str) -> str:
    """Names are text. A whole number stands for its digits."""
    if isinstance(given, str):
        if not given.strip():
            raise InputError(f"the {role} is blank")
        return str(given)
    if isinstance(given, numbers.Integral) and not isinstance(given, bool):
        return str(given)
    raise InputError(f"the {role} must be text, not {quote(given)}")


def as_word(given: object, key: str) -> str:
    with under_key(key):
        return as_name(given, key)


def as_words(given: object, key: str) -> tuple[str, ...]:
    """Distinct names, in the order given."""
    if isinstance(given, str | int):
        given = [given]
    if isinstance(given, Mapping | bytes) or not isinstance(given, Iterable):
        raise TermError(key, f"{key} must be a list of names, not {quote(given)}")
    with under_key(key):
        words = [as_name(word, f"name in {key}") for word in given]
    return tuple(sorted(words) if isinstance(given, set | frozenset) else dict.fromkeys(words))


def as_selection(given: object, key: str) -> tuple[str, ...] | None:
    """Names and tags, or `None` for all. An empty list could mean all or none, so it is refused."""
    words = None if given is None else as_words(given, key)
    if words == ():
        raise TermError(key, f"the list of {key} is empty; leave it out to mean all {key}")
    return words


def number_in(given: object) -> Decimal | None:
    """The exact value of a number of either sign, or of its digits. Anything else is `None`."""
    if isinstance(given, str | numbers.Real | Decimal):
        with contextlib.suppress(ValueError):
            text = str(given).strip()
            size = as_price(text.removeprefix("-"))
            return size.copy_negate() if size and text.startswith("-") else size
    return None


def as_number(given: object, key: str, least: int = 0, most: int = LARGEST_TOTAL) -> Decimal:
    number = number_in(given)
    if number is None or not least <= number <= most:
        lower = "" if least == -LARGEST_TOTAL else f" from {least}"
        upper = "" if most == LARGEST_TOTAL else f" to {most}"
        raise TermError(key, f"{key} must be a number{lower}{upper}, not {quote(given)}")
    return number


def as_count(given: object, key: str, least: int, most: int = MOST_UNITS) -> int:
    number = number_in(given)
    if number is None or not least <= number <= most or number != int(number):
        cause = f"{key} must be a whole number from {least} to {most}, not {quote(given)}"
        raise TermError(key, cause)
    return int(number)


def fill(frozen: object, **values: object) -> None:
    """Set the fields of an immutable object that is being built."""
    for field, value in values.items():
        object.__setattr__(frozen, field, value)
