"""Who takes part in a live auction: paddle numbers, and what the server keeps of their tokens."""

from typing import NamedTuple

from hybrid_wdp.model.bid import as_name
from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.model.values import as_count

HIGHEST_PADDLE = 999_999


class Participant(NamedTuple):
    name: str
    paddle: int
    token_hash: str | None = None


class BoardAccess(NamedTuple):
    token: str | None = None
    #: Whether the board shows bidders' names beside their paddle numbers.
    names: bool = False


class Roster:
    """A bidder who is not registered gets a paddle with its first bid. A paddle never changes."""

    def __init__(self) -> None:
        self.by_name: dict[str, Participant] = {}
        self.by_token: dict[str | None, Participant] = {}
        self.board = BoardAccess()
        self._names: dict[int, str] = {}
        self._lowest_free = 1

    def enter(self, participant: Participant) -> None:
        if before := self.by_name.get(participant.name):
            self.by_token.pop(before.token_hash, None)
        if participant.token_hash is not None:
            self.by_token[participant.token_hash] = participant
        self.by_name[participant.name] = participant
        self._names[participant.paddle] = participant.name
        while self._lowest_free in self._names:
            self._lowest_free += 1

    def newcomer(self, name: str) -> Participant:
        """A bidder whose name is a number gets that paddle, if it is free."""
        paddle = _paddle_in(name)
        return Participant(
            name, paddle if paddle and paddle not in self._names else self._lowest_free
        )

    def registered(self, name: str, paddle: object, token_hash: object) -> Participant:
        """The entry that registering would make."""
        entry = self.by_name.get(name) or self.newcomer(name)
        if paddle is not None:
            number = as_count(paddle, "paddle", 1, HIGHEST_PADDLE)
            if self._names.get(number, name) != name:
                raise InputError(f"paddle {number} belongs to {quote(self._names[number])}")
            if name in self.by_name and number != entry.paddle:
                raise InputError(f"{quote(name)} has paddle {entry.paddle} already")
            entry = entry._replace(paddle=number)
        if token_hash is not None:
            entry = entry._replace(token_hash=as_name(token_hash, "token_hash"))
            if self.by_token.get(entry.token_hash, entry).name != name:
                raise InputError("this token belongs to another bidder")
        return entry

    def known(self, name: str) -> Participant:
        if name not in self.by_name:
            raise InputError(f"unknown bidder {quote(name)}{suggestion(name, self.by_name)}")
        return self.by_name[name]

    def meant_by(self, typed: str) -> str:
        """The name for a paddle number, or for a name in any case. Anything else is a new name.

        A paddle may also be typed as the board shows it: `#17`, or `#17 North`.
        """
        text = typed.strip()
        found = {text} if text in self.by_name else self._names_like(text)
        number, name = text, ""
        if text.startswith("#"):
            number, _, name = text[1:].strip().partition(" ")
        paddle = _paddle_in(number)
        if paddle in self._names and (not name or self._names[paddle] in self._names_like(name)):
            found.add(self._names[paddle])
        if paddle and not found:
            if name or number in self.by_name:
                raise InputError(f"no bidder is {quote(text)}; give only the paddle or the name")
            return number
        if len(found) > 1:
            whom = (f"{quote(name)} (paddle {self.by_name[name].paddle})" for name in sorted(found))
            raise InputError(f"{quote(text)} could mean {' or '.join(whom)}")
        return found.pop() if found else text

    def _names_like(self, text: str) -> set[str]:
        wanted = text.strip().casefold()
        return {name for name in self.by_name if name.strip().casefold() == wanted}


def _paddle_in(text: str) -> int:
    """The paddle number that a text spells, or 0."""
    is_number = text.isascii() and text.isdecimal() and len(text) <= len(str(HIGHEST_PADDLE))
    return int(text) if is_number else 0
