"""A mistake in an auction's terms that knows its place, so that a reader can name line or cell."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from hybrid_wdp.model.errors import InputError

Section = Literal["goods", "bids", "bidders", "discounts", "rules"]


class TermError(InputError):
    """`key` is spelled as in the JSON. It belongs to entry `position` of `section`.

    A `Rule`, `Discount`, `Bidder` or `Bid` that refuses its own arguments knows only the key.
    """

    def __init__(
        self, key: str, cause: str, section: Section | None = None, position: int = 0
    ) -> None:
        super().__init__(cause if section is None else f"{section}[{position}]: {cause}")
        self.key, self.cause, self.section, self.position = key, cause, section, position

    def __reduce__(self) -> tuple[Any, ...]:
        return TermError, (self.key, self.cause, self.section, self.position)


@contextmanager
def under_key(key: str) -> Iterator[None]:
    """Any mistake found inside is one in this key."""
    try:
        yield
    except InputError as error:
        raise TermError(key, str(error)) from None


@contextmanager
def in_entry(section: Section, position: int) -> Iterator[None]:
    """Any mistake found inside is one in this entry."""
    try:
        yield
    except TermError as error:
        raise TermError(error.key, error.cause, section, position) from None
