"""Exact money: decimal prices, and the integers that stand for them in a search."""

import decimal
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.errors import InputError, quote

Price = Decimal | int | float | str

#: Every sum of scaled prices up to this is exact as a float too, which the LP and CP-SAT rely on.
LARGEST_TOTAL = 2**53
#: Room for the shortest spelling of any float.
MOST_DECIMALS = 400

#: Sums and products never round here, whatever the caller has done to the default context.
EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)

_NUMBER = re.compile(
    r"[+-]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[+-]?[0-9]{1,9})?|nan|inf(inity)?)", re.I
)
_SHORT_PLAIN_NUMBER = re.compile(r"[0-9]{1,15}(\.[0-9]{0,40})?")


def as_price(given: object) -> Decimal:
    """Read a price. A float counts as its shortest spelling, so 0.1 is exactly one tenth."""
    if isinstance(given, str) and _SHORT_PLAIN_NUMBER.fullmatch(given):
        return Decimal(given)
    price = _as_decimal(given)
    if not price.is_finite():
        raise InputError(f"the price {quote(given)} is not a finite number")
    if price < 0:
        raise InputError(f"the price {quote(given)} is negative")
    if price > LARGEST_TOTAL:
        raise InputError(
            f"the price {quote(given)} is above the limit of {LARGEST_TOTAL}; "
            "state prices in a larger unit"
        )
    if not price:
        return Decimal(0)
    if int(price.as_tuple().exponent) < -MOST_DECIMALS:
        raise InputError(f"the price {quote(given)} has more than {MOST_DECIMALS} decimals")
    return price


def _as_decimal(given: object) -> Decimal:
    if isinstance(given, Decimal):
        return given
    if isinstance(given, numbers.Integral) and not isinstance(given, bool):
        return Decimal(int(given))
    if isinstance(given, str | float | np.floating) and _NUMBER.fullmatch(str(given).strip()):
        return Decimal(str(given))
    raise InputError(f"the price {quote(given)} is not a number")


def total(prices: Iterable[Decimal]) -> Decimal:
    with decimal.localcontext(EXACT):
        return sum(prices, Decimal(0))


def spell(amount: Decimal) -> str:
    """All the digits of an amount, with no exponent."""
    return format(amount, "f")


def relative_gap(value: Decimal | int, bound: Decimal | int) -> float:
    """(bound - value) / bound, or 0 where the bound is 0."""
    return float(decimal.Context().divide(EXACT.subtract(bound, value), bound)) if bound else 0.0


@dataclass(frozen=True)
class Scale:
    """What one unit of an integer price is worth."""

    step: Decimal
    #: The power of ten that prices were rounded up to, if they had too many digits.
    rounded_to: Decimal | None = None

    def money(self, scaled: int) -> Decimal:
        return EXACT.multiply(self.step, scaled)


def scale_prices(prices: Sequence[Decimal]) -> tuple[IntVector, Scale]:
    """Turn prices into the smallest integers that keep their proportions.

    Where those would sum past `LARGEST_TOTAL`, round to the finest power of ten that fits.
    Rounding is upwards, so that a bound on the integers is a bound on the prices as given.
    """
    with decimal.localcontext(EXACT):
        revenue = total(prices)
        check_total(revenue)
        # An exact sum has as many decimals as the finest of its terms.
        decimals = -int(revenue.as_tuple().exponent)
        factor = Decimal(10**decimals)
        scaled = [int(price * factor) for price in prices]
        divisor = math.gcd(*scaled) or 1
        if revenue * factor <= LARGEST_TOTAL * divisor:
            if divisor > 1:
                scaled = [price // divisor for price in scaled]
            return np.array(scaled, np.int64), Scale(Decimal(divisor).scaleb(-decimals))

        for kept in range(len(str(LARGEST_TOTAL)) - revenue.adjusted(), -1, -1):
            if revenue.scaleb(kept) <= LARGEST_TOTAL:
                rounded = [math.ceil(price.scaleb(kept)) for price in prices]
                if sum(rounded) <= LARGEST_TOTAL:
                    step = Decimal(1).scaleb(-kept)
                    return np.array(rounded, np.int64), Scale(step, rounded_to=step)
    raise _too_much_money(revenue)


def check_total(revenue: Decimal) -> None:
    if revenue > LARGEST_TOTAL:
        raise _too_much_money(revenue)


def rounding_notice(step: Decimal) -> str:
    return (
        "the prices have too many digits to be compared exactly, so the search rounds them up to "
        f"multiples of {spell(step)}"
    )


def _too_much_money(revenue: Decimal) -> InputError:
    return InputError(
        f"the prices add up to {math.ceil(revenue)}, and whole units are exact only up to "
        f"{LARGEST_TOTAL}; state prices in a larger unit"
    )
