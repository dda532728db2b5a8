"""The payment rules. Each gives every winner a discount on its bids."""

import contextlib
import math
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction

from hybrid_wdp.model import money
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote
from hybrid_wdp.model.evaluation import Judge
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.settings import one_of
from hybrid_wdp.payments import core, under_terms
from hybrid_wdp.payments.awards import award_of, bids_of_winners, further_solves
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.solving.programs.resolver import MipResolver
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
    """What each winning bidder pays, or in a tender is paid.

    A bid with no bidder counts as coming from a separate bidder, named `bid <id>`.
    In a sale no payment is above the bidder's winning bids, and in a tender none is below them.

    Args:
        rule: `bid` charges each winner its bids. `vcg` charges the value that the others lose
            because the winner takes part. `core` charges the least total that no coalition can
            outbid, divided so as to be nearest to `vcg`.
        step: Round each payment up to a multiple of this, or in a tender down.
        time_limit: The seconds for all the further solves and the arithmetic of `core` together.
        executor: Runs the solves for `vcg`, each on one thread. `core` begins with those solves.
        on_progress: Called now and then with the solves done, and their total if that is known.

    Raises:
        InputError: The rule is `vcg` or `core`, and an optimum is not proved, or the rule is not
            defined, as for a bidder whom no award can do without.
    """
    table, award = table_of(auction), award_of(auction, result)
    rule = one_of(*RULES).apply("the payment rule", rule)
    unit, control = _checked_step(step), checked_control(time_limit, threads=threads)
    owned = bids_of_winners(table, result)
    discounts = [Fraction(0)] * len(owned)
    if rule != "bid":
        meter = _Meter(on_progress, len(owned) if rule == "vcg" else None)
        solving = further_solves(result, f"{rule} payments need", control, backend)
        with executor_for(given=executor) as workers, solving:
            if table.complication:
                mip = MipResolver(table, control, backend, meter.tell)
                discounts = under_terms.margins(mip, award, owned, rule, workers, meter.count)
            else:
                sale, theirs = Sale(table, award), list(owned.values())
                discounts = _of_plain_sale(sale, theirs, rule, control, backend, workers, meter)
    accounts = Judge(table).verdict(award).accounts
    return {
        bidder: _payment(accounts[bidder].paid, discount, unit, buying=table.terms.buying)
        for bidder, discount in zip(owned, discounts, strict=True)
    }


def _of_plain_sale(
    sale: Sale,
    owned: list[IntVector],
    rule: str,
    control: Control,
    backend: str,
    executor: Executor | None,
    meter: "_Meter",
) -> list[Fraction]:
    with sale.solving(control, backend, meter.tell) as resolver:
        from hybrid_wdp.payments import blocking, vcg  # Both need Numba.

        found = vcg.discounts(sale, resolver, owned, executor, meter.count)
        if rule == "core":
            return core.discounts(blocking.Blocking(sale, resolver, owned), found, meter.count)
        return found


def _payment(
    offered: Decimal, discount: Fraction, step: Decimal | None, *, buying: bool
) -> Decimal:
    """A tender's payment is the mirror image of a sale's."""
    if buying:
        mirrored = _payment(offered.copy_negate(), discount, step, buying=False)
        return money.EXACT.subtract(0, mirrored)
    return min(offered, _as_money(Fraction(offered) - discount, step, offered))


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
