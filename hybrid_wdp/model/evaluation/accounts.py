"""What each winning bidder is paid, as a sum that can be followed."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.evaluation.combination import best_combination
from hybrid_wdp.model.evaluation.wins import Win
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
        paid = EXACT.add(self.prices, self.bidder.fixed_cost)
        for saving in self.savings:
            paid = EXACT.subtract(paid, saving.amount)
        return paid

    @property
    def adjusted(self) -> Decimal:
        """What that counts for in the value."""
        return _times(self.paid, self.bidder.weight) if self.bidder.adjust_percent else self.paid


class _Offer(NamedTuple):
    position: int
    discount: Discount
    goods: frozenset[int]
    units_needed: int


class Accountant:
    """`poll` is called while a hard choice among discounts is made, and may raise to abandon it."""

    def __init__(
        self, directory: Directory, discounts: tuple[Discount, ...], poll: Callable[[], object]
    ) -> None:
        self._directory, self._poll = directory, poll
        #: The best of the discounts with these positions and amounts. No choice is made twice.
        self._choices: dict[tuple[tuple[int, Decimal], ...], list[int]] = {}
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
        return {name: self._account(name, bidder_wins) for name, bidder_wins in by_bidder.items()}

    def _account(self, name: str, wins: list[Win]) -> Account:
        bids, _, _, prices = zip(*wins, strict=True)
        savings = self._best_savings(self._offers[name], wins) if name in self._offers else ()
        return Account(self._directory.bidder(name), bids, total(prices), savings)

    def _best_savings(self, offers: list[_Offer], wins: list[Win]) -> tuple[Saving, ...]:
        earned = list(_earned(offers, wins))
        if (key := tuple((s.position, s.amount) for _, s in earned)) not in self._choices:
            goods, amounts = [goods for goods, _ in earned], [amount for _, amount in key]
            self._choices[key] = best_combination(goods, amounts, self._poll)
        return tuple(earned[position][1] for position in self._choices[key])


def _earned(offers: list[_Offer], wins: list[Win]) -> Iterator[tuple[frozenset[int], Saving]]:
    counted: dict[frozenset[int], tuple[tuple[int, ...], int, Decimal]] = {}
    for position, discount, goods, units_needed in offers:
        if goods not in counted:
            within = [win for win in wins if goods.issuperset(win.bundle)]
            units = sum([sum(win.bundle.values()) for win in within])
            counted[goods] = tuple(w.bid for w in within), units, total(w.price for w in within)
        bids, units, base = counted[goods]
        if units >= units_needed and (
            amount := discount.amount or _times(base, EXACT.scaleb(discount.percent or 0, -2))
        ):
            yield goods, Saving(position, discount, bids, units, base, amount)


def _times(amount: Decimal, factor: Decimal) -> Decimal:
    """The product, with the amount's own decimals and any more that it needs."""
    product = EXACT.multiply(amount, factor).normalize(EXACT)
    return EXACT.add(product, EXACT.subtract(amount, amount))
