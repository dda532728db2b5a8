"""The payment rules. Each gives every winner a discount on its bids."""

import contextlib
import math
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction

from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.settings import one_of
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.workers.dispatch import executor_for

RULES = ("bid", "vcg", "core")
#: An amount whose decimals never end is rounded up to this.
FINEST_STEP = Decimal("0.000001")


def compute_payments(
    auction: Auction,
    result: Result,
    rule: str = "bid",
    *,
    step: money.Price | None = None,
    backend: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    on_progress: Callable[[int, int | None], object] | None = None,
) -> dict[str, Decimal]:
    """What each winning bidder pays.

    A bid with no bidder counts as coming from a separate bidder, named `bid <id>`.
    No payment is above the bidder's winning bids, or below the reserves of what it wins.

    Args:
        rule: `bid` charges each winner its bids. `vcg` charges the value that the others lose
            because the winner takes part. `core` charges the least total that no coalition can
            outbid, divided so as to be nearest to `vcg`.
        step: Round each payment up to a multiple of this.
        time_limit: The seconds for all the further solves and the arithmetic of `core` together.
        executor: Runs the solves for `vcg`, each on one thread. `core` begins with those solves.
        on_progress: Called now and then with the solves done, and their total if that is known.

    Raises:
        InputError: The rule is `vcg` or `core`, and an optimum is not proved.
    """
    sale, rule = Sale(auction, result), one_of(*RULES).apply("the payment rule", rule)
    unit, control = _checked_step(step), checked_control(time_limit, threads=threads)
    owned = sale.bids_of_winners()
    discounts = [Fraction(0)] * len(owned)
    if rule != "bid":
        theirs = list(owned.values())
        meter = _Meter(on_progress, len(owned) if rule == "vcg" else None)
        solving = sale.solving(f"{rule} payments need", control, backend, meter.tell)
        with executor_for(given=executor) as workers, solving as resolver:
            from hybrid_wdp.payments import core, vcg  # Both need Numba.

            discounts = vcg.discounts(sale, resolver, theirs, workers, meter.count)
            if rule == "core":
                discounts = core.discounts(sale, resolver, theirs, discounts, meter.count)
    payments = {}
    for (bidder, bids), discount in zip(owned.items(), discounts, strict=True):
        offered = money.total(sale.table.prices[bid] for bid in bids[sale.chosen[bids]])
        payments[bidder] = min(offered, _as_money(Fraction(offered) - discount, unit, offered))
    return payments


def checked_rule(rule: object, step: money.Price | None) -> tuple[str, Decimal | None]:
    """Check a command's payment rule and payment step. Either may be left out."""
    unit = _checked_step(step)
    if rule is None and unit is not None:
        message = "the payment step has no effect without a payment rule, which is vcg or core"
        warnings.warn(message, AuctionWarning, stacklevel=2)
        unit = None
    return one_of(*RULES).apply("the payment rule", "bid" if rule is None else rule), unit


def _checked_step(step: money.Price | None) -> Decimal | None:
    if step is None:
        return None
    with contextlib.suppress(InputError):
        if unit := money.as_price(step):
            return unit
    raise InputError(f"the step of the payments must be an amount above 0, not {quote(step)}")


class _Meter:
    def __init__(self, listener: Callable[[int, int | None], object] | None, total: int | None):
        self._listener, self._total, self._done = listener, total, 0

    def tell(self) -> None:
        if self._listener:
            self._listener(self._done, self._total)

    def count(self) -> None:
        self._done += 1
        self.tell()


def _as_money(amount: Fraction, step: Decimal | None, like: Decimal) -> Decimal:
    """Round up to the step. With no step, keep the amount exact, in at least `like`'s decimals."""
    if step is None:
        least = max(0, -int(like.as_tuple().exponent))
        candidates = range(least, least + amount.denominator.bit_length() + 1)
        ending = next((n for n in candidates if 10**n % amount.denominator == 0), None)
        step = FINEST_STEP if ending is None else Decimal(1).scaleb(-ending)
    return money.EXACT.multiply(step, math.ceil(amount / Fraction(step)))
