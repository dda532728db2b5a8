"""From a user's options to the `Control` of a solve."""

import math
import numbers
from decimal import Decimal

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.search.control import Control, usable_cores

MOST_THREADS = 1024


def checked_control(
    time_limit: float | None, gap: float = 0, threads: int | None = 1, seed: int = 0
) -> Control:
    if time_limit is not None:
        time_limit = _number(time_limit, math.inf, "time_limit must be a number of seconds from 0")
    gap = _number(gap, 1, "gap must be a fraction from 0 to 1, such as 0.05 for 5%")
    if threads is None:
        threads = len(usable_cores())
    elif not (isinstance(threads, numbers.Integral) and 1 <= threads <= MOST_THREADS):
        raise InputError(
            f"threads must be a whole number from 1 to {MOST_THREADS}, not {quote(threads)}"
        )
    if not (isinstance(seed, numbers.Integral) and seed >= 0):
        raise InputError(f"seed must be a whole number from 0, not {quote(seed)}")
    return Control(time_limit=time_limit, gap=gap, threads=int(threads), seed=int(seed))


def _number(given: object, most: float, rule: str) -> float:
    if isinstance(given, numbers.Real | Decimal) and 0 <= float(given) <= most:
        return float(given)
    raise InputError(f"{rule}, not {quote(given)}")
