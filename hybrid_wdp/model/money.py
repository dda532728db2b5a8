"""Exact money: decimal prices, and the integers that stand for them in a search."""

import decimal
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from itertools import repeat
from operator import mul

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.errors import InputError, quote

Price = Decimal | int | float | str

#: Integers up to this total are exact as floats too. The LP and CP-SAT rely on that.
LARGEST_TOTAL = 2**53
#: Enough decimals for the shortest spelling of any float.
MOST_DECIMALS = 400

#: A context in which sums and products never round, whatever the caller's default context is.
EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
ZERO = Decimal(0)

#: Float noise is a difference from the nearest amount of this many significant digits.
CLEAN_DIGITS = 12
#: The most noise as a fraction of the price: what a sum of some hundreds of floats collects.
RELATIVE_NOISE = Decimal("1e-14")
#: The most noise in money. A cent is meant, however large the price.
ABSOLUTE_NOISE = Decimal("0.0005")

_ALLOWANCE = decimal.Context(prec=2, rounding=decimal.ROUND_CEILING)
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
    return reduce(EXACT.add, prices, ZERO)


def as_integers(numbers: Sequence[Decimal]) -> tuple[list[int], int]:
    """The numbers times a power of ten that makes all of them whole, and its exponent."""
    with decimal.localcontext(EXACT):
        # An exact sum has as many decimals as the finest of its terms.
        decimals = -int(sum(numbers, ZERO).as_tuple().exponent)
        whole = map(mul, numbers, repeat(Decimal(10**decimals))) if decimals else numbers
        return list(map(Decimal.__trunc__, whole)), decimals


def spell(amount: Decimal) -> str:
    """All the digits of an amount, with no exponent."""
    return format(amount, "f")


def relative_gap(value: Decimal | int, bound: Decimal | int) -> float:
    """(bound - value) / bound, or 0 where the bound is 0."""
    return float(decimal.Context().divide(EXACT.subtract(bound, value), bound)) if bound else 0.0


def without_noise(amount: Decimal, price: Decimal) -> Decimal:
    """An amount without its float noise: 3.3 for 3.3000000000000003.

    The amount is `price` or a part of it, such as the surplus over a reserve. Noise is measured
    against the whole price, since that was the float.
    """
    clean = EXACT.quantize(amount, EXACT.scaleb(1, price.adjusted() + 1 - CLEAN_DIGITS))
    noise = EXACT.subtract(amount, clean).copy_abs()
    is_noise = 0 < noise <= ABSOLUTE_NOISE and noise <= EXACT.multiply(price, RELATIVE_NOISE)
    return clean if is_noise else amount


@dataclass(frozen=True)
class Scale:
    """How the integer prices of a search relate to money."""

    #: What one unit of an integer price is worth.
    step: Decimal
    #: The power of ten that prices were rounded to, if they had too many digits.
    rounded_to: Decimal | None = None
    #: What dropping float noise took off the prices: in total, and at most as a fraction of one.
    dropped: Decimal = Decimal(0)
    dropped_fraction: Decimal = Decimal(0)

    def money(self, scaled: int | Decimal) -> Decimal:
        return EXACT.multiply(self.step, scaled)

    def bound(self, scaled: int | Decimal) -> Decimal:
        """Turn an upper bound on the integer prices into one on the prices as given."""
        amount = self.money(scaled)
        if not self.dropped:
            return amount
        allowance = _ALLOWANCE.plus(self.dropped)
        if self.dropped_fraction.is_finite():
            allowance = min(allowance, _ALLOWANCE.multiply(amount, self.dropped_fraction))
        return EXACT.add(amount, allowance)

    def allowing_for(self, prices: Iterable[Decimal], scaled: Iterable[int]) -> "Scale":
        """The same scale, with a `bound` that also covers these prices and their integers."""
        dropped, fraction = self.dropped, self.dropped_fraction
        for price, kept in zip(prices, map(self.money, scaled), strict=True):
            if price > kept:
                lost = EXACT.subtract(price, kept)
                dropped = EXACT.add(dropped, lost)
                fraction = max(fraction, _ALLOWANCE.divide(lost, kept) if kept else Decimal("inf"))
        return replace(self, dropped=dropped, dropped_fraction=fraction)


def scale_prices(
    amounts: Sequence[Decimal], prices: Sequence[Decimal] | None = None
) -> tuple[IntVector, Scale]:
    """Turn amounts into the smallest integers that keep their proportions.

    If those integers would sum past `LARGEST_TOTAL`, drop any float noise, and round up to the
    finest power of ten that fits. `prices` are the whole prices, if the amounts are surpluses.
    """
    with decimal.localcontext(EXACT):
        whole, decimals = as_integers(amounts)
        revenue = Decimal(sum(whole)).scaleb(-decimals)
        check_total(revenue)
        scaled, step = _in_lowest_terms(whole, decimals)
        if revenue <= LARGEST_TOTAL * step:
            return np.array(scaled, np.int64), Scale(step)

        clean = list(map(without_noise, amounts, prices or amounts))
        for kept in range(len(str(LARGEST_TOTAL)) - revenue.adjusted(), -1, -1):
            if revenue.scaleb(kept) <= LARGEST_TOTAL:
                rounded = [math.ceil(amount.scaleb(kept)) for amount in clean]
                if sum(rounded) <= LARGEST_TOTAL:
                    scaled, step = _in_lowest_terms(rounded, kept)
                    scale = Scale(step.normalize(), rounded_to=Decimal(1).scaleb(-kept))
                    return np.array(scaled, np.int64), scale.allowing_for(amounts, scaled)
    raise _too_much_money(revenue)


def _in_lowest_terms(scaled: list[int], decimals: int) -> tuple[list[int], Decimal]:
    """Divide the integers by their greatest common divisor, and say what one unit is then worth."""
    divisor = math.gcd(*scaled) or 1
    reduced = [price // divisor for price in scaled] if divisor > 1 else scaled
    return reduced, EXACT.scaleb(divisor, -decimals)


def check_total(revenue: Decimal) -> None:
    if revenue > LARGEST_TOTAL:
        raise _too_much_money(revenue)


def rounding_notice(step: Decimal, within: Decimal | None = None) -> str:
    """The warning that prices were rounded. `within` is bound - value, once a result is proved."""
    return (
        "the prices have too many digits to be compared exactly, so the search drops any float "
        f"noise and rounds them up to multiples of {spell(step)}; "
    ) + (
        "a proved result is optimal to within its bound minus its value"
        if within is None
        else f"the result is optimal to within {spell(EXACT.normalize(within))}"
    )


def _too_much_money(revenue: Decimal) -> InputError:
    return InputError(
        f"the prices add up to {math.ceil(revenue)}, and whole units are exact only up to "
        f"{LARGEST_TOTAL}; state prices in a larger unit"
    )
