"""What the package raises and warns, and the wording that its messages share."""

import difflib
import unicodedata
from collections.abc import Iterable

LONGEST_QUOTE = 60
LONGEST_RULE = 300
HOW_TO_PROVE = "solve with the method auto, no gap, and a longer time limit or none"

#: Persian, Indian scripts and emoji are spelled with the zero-width non-joiner and joiner.
_JOINERS = "\u200c\u200d"


class InputError(ValueError):
    """An auction, a file or an option is wrong. The message names the place and the cause."""


class SolverError(RuntimeError):
    """A solver could not be started, or failed."""


class Unproved(Exception):
    """A solve ended without a proof, because of a limit or the back end's precision."""


class AuctionWarning(UserWarning):
    """The work went on, but something deserves a look."""


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if _is_harmless(c) else c.encode("unicode_escape").decode() for c in text)


def _is_harmless(character: str) -> bool:
    return character.isprintable() or _is_space_or_joiner(character)


def _is_space_or_joiner(character: str) -> bool:
    return character in _JOINERS or unicodedata.category(character) == "Zs"


def _visible(text: str) -> str:
    return "".join(character for character in text if not _is_space_or_joiner(character))


def quote(value: object, longest: int = LONGEST_QUOTE) -> str:
    """Show a user's value in a message: quoted, harmless and short."""
    if value is None:  # It is Python's None as often as JSON's null, and never a text.
        return "(no value)"
    try:
        text = str(value)
    except ValueError:  # Python refuses to spell an integer of thousands of digits.
        text = "a very long number"
    if len(text) > longest:
        text = text[:longest] + "..."
    return f'"{printable(text)}"'


def quote_rule(rule: object) -> str:
    """A rule with no name is known by its sentence, which is longer than a value."""
    return quote(rule, LONGEST_RULE)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that proposes the known name nearest to `word`, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold()[:200], by_folded, n=1)
    if not near:
        return ""
    name = by_folded[near[0]]
    look_alike = not (word + name).isprintable() and _visible(word) == _visible(name)
    hint = " They differ in a kind of space or an invisible character." if look_alike else ""
    return f"; did you mean {quote(name)}?{hint}"


def check_listener(name: str, listener: object) -> None:
    if listener is not None and not callable(listener):
        raise InputError(f"{name} must be a function, not {quote(listener)}")


def impossible_answer(fault: str) -> SolverError:
    return SolverError(f"the search gave an impossible answer: {fault}; please report this auction")


def unknown_id(id: str, known: Iterable[str]) -> InputError:
    return InputError(f"no bid has the id {quote(id)}{suggestion(id, known)}")


def unknown_choice(kind: str, word: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among a few known ones, which the message lists."""
    names = list(known)
    listing = ", ".join(names) or "none"
    return InputError(
        f"unknown {kind} {quote(word)} (known: {listing}){suggestion(str(word), names)}"
    )
