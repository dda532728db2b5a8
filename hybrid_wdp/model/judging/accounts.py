"""What each winning bidder is paid, as a sum that can be followed."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.judging.combination import best_combination
from hybrid_wdp.model.judging.wins import Win
from hybrid_wdp.model.money import EXACT, total
from hybrid_wdp.model.terms import Bidder, Discount


class Saving(NamedTuple):
    """A discount that applies. It counts `bids`, which hold `units` and have prices of `base`."""

    #: The discount's position among all of the tender's.
    position: int
    discount: Discount
    bids: tuple[int, ...]
    units: int
    base: Decimal
    amount: Decimal


class Account(NamedTuple):
    """A winning bidder, with its terms; its winning `bids`, by position; and their `prices`."""

    bidder: Bidder
    bids: tuple[int, ...]
    prices: Decimal
    savings: tuple[Saving, ...]

    @property
    def paid(self) -> Decimal:
        """Prices - discounts + fixed cost. In a sale it is the bidder who pays."""
        saved = total(saving.amount for saving in self.savings)
        return EXACT.add(EXACT.subtract(self.prices, saved), self.bidder.fixed_cost)

    @property
    def adjusted(self) -> Decimal:
        """What that counts for in the value."""
        return _times(self.paid, self.bidder.weight)


class _Offer(NamedTuple):
    position: int
    discount: Discount
    goods: frozenset[int]
    units_needed: int


class Accountant:
    def __init__(self, directory: Directory, discounts: tuple[Discount, ...]) -> None:
        self._directory = directory
        self._offers: dict[str, list[_Offer]] = defaultdict(list)
        goods = {words: frozenset(directory.goods(words)) for words in {d.goods for d in discounts}}
        for position, discount in enumerate(discounts):
            offer = _Offer(
                position, discount, goods[discount.goods], directory.units_needed(discount)
            )
            self._offers[discount.bidder].append(offer)

    def accounts(self, wins: list[Win]) -> dict[str, Account]:
        by_bidder = defaultdict(list)
        for win in wins:
            by_bidder[win.bidder].append(win)
        return {name: self._account(name, own) for name, own in by_bidder.items()}

    def _account(self, name: str, wins: list[Win]) -> Account:
        offers = self._offers.get(name, ())
        earned = [(offer.goods, saving) for offer in offers if (saving := _saving(offer, wins))]
        best = best_combination([goods for goods, _ in earned], [s.amount for _, s in earned])
        return Account(
            self._directory.bidder(name),
            tuple(win.bid for win in wins),
            total(win.price for win in wins),
            tuple(earned[position][1] for position in best),
        )


def _saving(offer: _Offer, wins: list[Win]) -> Saving | None:
    within = [win for win in wins if offer.goods.issuperset(win.bundle)]
    units = sum(sum(win.bundle.values()) for win in within)
    base, discount = total(win.price for win in within), offer.discount
    amount = discount.amount or _times(base, EXACT.scaleb(discount.percent or 0, -2))
    if units < offer.units_needed or not amount:
        return None
    return Saving(offer.position, discount, tuple(win.bid for win in within), units, base, amount)


def _times(amount: Decimal, factor: Decimal) -> Decimal:
    """The product, with the amount's own decimals and any more that it needs."""
    product = EXACT.multiply(amount, factor).normalize(EXACT)
    return EXACT.add(product, EXACT.subtract(amount, amount))
