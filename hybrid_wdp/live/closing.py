"""A live auction's clock, and its closing time."""

import contextlib
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

from hybrid_wdp.model.errors import InputError, quote

Clock = Callable[[], datetime]

#: A week, in seconds.
LONGEST_EXTENSION = 7 * 24 * 3600


def now(clock: Clock | None) -> datetime:
    return datetime.now(UTC) if clock is None else as_moment(clock(), "clock").astimezone(UTC)


def as_moment(given: object, role: str = "closing") -> datetime:
    """A time with its offset from UTC. Without one, the server's zone would have to be guessed."""
    moment = given
    if isinstance(given, str):
        with contextlib.suppress(ValueError):
            moment = datetime.fromisoformat(given.strip())
    if not isinstance(moment, datetime) or (offset := moment.utcoffset()) is None:
        raise InputError(
            f"the {role} time must have a date, a time and a time zone, as in "
            f"2030-05-17T14:00-05:00 or 2030-05-17T19:00Z, and not be {quote(given)}"
        )
    return moment.replace(tzinfo=timezone(offset))


def extended(closes_at: datetime, received: datetime, extension: Decimal) -> datetime:
    """The closing time that leaves others `extension` seconds to answer a bid."""
    earliest = received + timedelta(seconds=float(extension))
    return max(closes_at, earliest.astimezone(closes_at.tzinfo))


def spell(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds")
