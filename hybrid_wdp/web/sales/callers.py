"""Those who hold a link, and how often they may ask."""

import time
from typing import Literal, NamedTuple

from hybrid_wdp.web import limits
from hybrid_wdp.web.answers import Refusal


class Caller(NamedTuple):
    role: Literal["owner", "board", "bidder"]
    #: For all but the owner: the sale that the link is for, and the hash of its token.
    sale: str | None = None
    key: str = ""
    bidder: str | None = None


OWNER = Caller("owner")


def invalid_link() -> Refusal:
    return Refusal(401, "this link is not valid", {"WWW-Authenticate": "Bearer"})


def too_many(what: str) -> Refusal:
    return Refusal(429, f"{what}; try again in a moment", {"Retry-After": "1"})


class Allowance:
    """A token bucket, for the requests of one link."""

    def __init__(self) -> None:
        self._left, self._counted_at = float(limits.REQUEST_BURST), time.monotonic()

    def spend(self) -> None:
        now = time.monotonic()
        earned = (now - self._counted_at) * limits.REQUESTS_PER_SECOND
        self._left, self._counted_at = min(self._left + earned, limits.REQUEST_BURST), now
        if self._left < 1:
            raise too_many(f"a link may make {limits.REQUESTS_PER_SECOND} requests a second")
        self._left -= 1
