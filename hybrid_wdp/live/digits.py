"""How many decimals of its prices a live auction's searches can keep."""

import math
from decimal import Decimal

from hybrid_wdp.model.money import EXACT, LARGEST_TOTAL, Scale, without_noise


class Digits:
    """The rounding of `scale_prices`, for prices that arrive one at a time.

    The step is always a power of ten, so the integers seldom have to change.
    """

    def __init__(self) -> None:
        self._total, self._count = Decimal(0), 0
        #: The most decimals of any price: as given, and without float noise.
        self._given = self._clean = 0
        #: The decimals of the step, and those that prices are rounded to, if they must be rounded.
        self._kept = 0
        self._rounded: int | None = None

    def include(self, price: Decimal) -> bool:
        """Make room for one more price, and say whether the scale has changed."""
        self._total, self._count = EXACT.add(self._total, price), self._count + 1
        if (decimals := _decimals(price)) > self._clean:
            self._given = max(self._given, decimals)
            self._clean = max(self._clean, _decimals(without_noise(price, price)))
        fitting = self._given
        # Rounding up adds less than one step for each price.
        while fitting and EXACT.scaleb(self._total, fitting) > LARGEST_TOTAL - self._count:
            fitting -= 1
        before = self._kept, self._rounded
        self._rounded = fitting if fitting < self._given else None
        self._kept = fitting if self._rounded is None else min(fitting, self._clean)
        return (self._kept, self._rounded) != before

    def scale(self) -> Scale:
        rounded_to = None if self._rounded is None else EXACT.scaleb(1, -self._rounded)
        return Scale(EXACT.scaleb(1, -self._kept), rounded_to)

    def scaled(self, price: Decimal) -> int:
        """The integer for a price. One that is not yet included is capped, to fit in 64 bits."""
        clean = price if self._rounded is None else without_noise(price, price)
        return min(math.ceil(EXACT.scaleb(clean, self._kept)), 2 * LARGEST_TOTAL)


def _decimals(price: Decimal) -> int:
    return -int(EXACT.normalize(price).as_tuple().exponent)
