"""What the package raises and warns, and the wording that its messages share."""

import difflib
from collections.abc import Iterable

LONGEST_QUOTE = 60
HOW_TO_PROVE = "solve with the method auto, no gap, and a longer time limit or none"


class InputError(ValueError):
    """An auction, a file or an option is wrong. The message names the place and the cause."""


class SolverError(RuntimeError):
    """A solver could not be started, or failed."""


class AuctionWarning(UserWarning):
    """The work went on, but something deserves a look."""


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quote(value: object) -> str:
    """Show a user's value in a message: quoted, harmless and short."""
    if value is None:  # It is Python's None as often as JSON's null, and never a text.
        return "(no value)"
    try:
        text = str(value)
    except ValueError:  # Python refuses to spell an integer of thousands of digits.
        text = "a very long number"
    if len(text) > LONGEST_QUOTE:
        text = text[:LONGEST_QUOTE] + "..."
    return f'"{printable(text)}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that proposes the known name nearest to `word`, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold()[:200], by_folded, n=1)
    return f"; did you mean {quote(by_folded[near[0]])}?" if near else ""


def unknown_id(id: str, known: Iterable[str]) -> InputError:
    return InputError(f"no bid has the id {quote(id)}{suggestion(id, known)}")


def unknown_choice(kind: str, word: object, known: Iterable[str]) -> InputError:
    """The error for a name outside a short list, which it spells out."""
    names = list(known)
    listing = ", ".join(names) or "none"
    return InputError(
        f"unknown {kind} {quote(word)} (known: {listing}){suggestion(str(word), names)}"
    )
