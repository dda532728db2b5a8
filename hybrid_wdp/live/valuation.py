"""The valuation of new bids by Ono, Nishiyama and Horiuchi, using each step only where sound.

A bid is losing only if substitutes beat it: bids that can take its place in any allocation,
whatever comes later. With single units and no groups, those are the bids on subsets of its goods.
"""

from collections.abc import Container

import numpy as np

from hybrid_wdp.backends.dispatch import check_allocation
from hybrid_wdp.live.book import Book
from hybrid_wdp.live.intake import Arrival
from hybrid_wdp.live.ledger import Ledger
from hybrid_wdp.live.outcomes import State
from hybrid_wdp.live.rounds import Round
from hybrid_wdp.live.solver import Solver
from hybrid_wdp.methods import LDS, Method
from hybrid_wdp.model import money
from hybrid_wdp.model.errors import impossible_answer
from hybrid_wdp.model.result import Stop
from hybrid_wdp.search.compiled.kernel import NONE
from hybrid_wdp.search.control import Control


class Valuation:
    """Works out one round. That changes the book, but not the ledger."""

    def __init__(self, book: Book, ledger: Ledger, control: Control, search: Method) -> None:
        self._book, self._ledger, self._control = book, ledger, control
        self._solver = Solver(book, control, search)
        self._exact = not isinstance(search, LDS)
        #: The paper's allocation table, its revenue, and an upper bound on the best revenue.
        self._winners = sorted(ledger.winners)
        self._value, self._bound = self._standing()
        self._states = dict[int, State]()

    def take(self, new: list[int], void: Container[int]) -> list[str]:
        """Value the bids, and return the rule that settled each."""
        was_proved, rules = self._bound == self._value, []
        is_alone = len(new) == 1 or sum(bid not in void for bid in new) == 1
        for bid in new:
            if bid in void:
                self._states[bid] = "void"
                rules.append("void")
                continue
            rule, displaced = self._why_losing(bid)
            self._states[bid] = "losing" if rule else "pending"
            if not rule:
                scale = self._book.scale
                sumh = self._book.admit(bid)
                if self._book.scale is not scale:
                    self._value, self._bound = self._standing()
                    was_proved = self._bound == self._value
                rule = self._place(bid, sumh, displaced) if is_alone else "burst"
            rules.append(rule)
        if "burst" in rules:
            living = [bid for bid in new if self._book.alive[bid]]
            self._bound += self._book.revenue(living)
            self.prove()
        elif self._exact and not was_proved:
            self.prove()
        for bid in new:
            if self._book.alive[bid]:
                self._retire_beaten_by(bid)
        return rules

    def prove(self) -> None:
        """Search the whole auction for an allocation that beats the standing one."""
        if self._bound > self._value:
            answer = self._solver.rest(NONE, self._value, self._winners)
            if answer.winners is not None:
                self._allocate(answer.winners)
            self._bound = max(self._value, min(self._bound, answer.bound))

    def round(self, arrival: Arrival, rules: list[str]) -> Round:
        before, reserves = self._ledger.states, self._ledger.terms.all_reserves
        return Round(
            received=arrival.received,
            bids=arrival.bids,
            keys=arrival.keys,
            rules=tuple(rules),
            states={
                b: new for b, new in self._states.items() if b >= len(before) or new != before[b]
            },
            bound=money.EXACT.add(self._book.scale.bound(self._bound), reserves),
            stop=self._stop(),
            rounded_to=self._book.scale.rounded_to,
            steps=self._solver.steps,
            seconds=self._control.seconds,
        )

    def _standing(self) -> tuple[int, int]:
        """The revenue and the upper bound before this round, at the book's present scale."""
        book, ledger = self._book, self._ledger
        value = book.revenue(self._winners)
        if ledger.rounded_to != book.scale.rounded_to:  # A proof holds only at its own rounding.
            return value, int(book.problem.prices.sum())
        bound = money.EXACT.subtract(ledger.bound, ledger.terms.all_reserves)
        return value, max(value, int(money.EXACT.divide_int(bound, book.scale.step)))

    def _stop(self) -> Stop:
        if self._bound == self._value:
            return "proved"
        return "time_limit" if self._control.must_stop else "finished"

    def _why_losing(self, bid: int) -> tuple[str, list[int] | None]:
        """The rule, if any, by which earlier bids earn as much as a new bid in its place.

        Also returns the bid's `winners_within`, which `_place` needs next.
        """
        book = self._book
        if book.is_outbid(bid):
            return "table", None
        displaced = book.winners_within(bid, self._winners)
        if displaced is not None and book.offered(displaced) >= book.offers[bid]:
            return "pruning 1", displaced
        found = self._solver.substitutes(bid, book.scaled(bid) - 1, any_will_do=True).winners
        # Prices may have been rounded for the search, so the prices as given decide.
        beaten = found and book.offered(found) >= book.offers[bid]
        return "substitutes" if beaten else "", displaced

    def _place(self, bid: int, sumh: int, displaced: list[int] | None) -> str:
        """Find whether a bid that is not losing wins now."""
        book = self._book
        price = book.revenue([bid])
        # A bid above its quote must win, even if the search drops the difference as float noise.
        lowered = book.scale.dropped and book.offers[bid] > book.scale.money(price)
        to_beat = self._value - 1 if lowered else self._value
        if displaced is not None:
            # The supply that the bid leaves earns at most the bound less the displaced prices.
            if self._value + (gain := price - book.revenue(displaced)) > to_beat:
                self._bound += gain
                self._allocate([bid, *(w for w in self._winners if w not in displaced)])
            return "pruning 1"
        if price + sumh <= to_beat:
            return "pruning 2"
        answer = self._solver.rest(bid, to_beat - price, self._winners)
        if answer.winners is not None:
            self._allocate([bid, *answer.winners])
        self._bound = max(self._bound, self._value, price + min(answer.bound, sumh, self._bound))
        return "prices" if self._solver.priced_out else "search"

    def _allocate(self, winners: list[int]) -> None:
        """Replace the standing allocation. On a tie, the prices as given decide."""
        book = self._book
        check_allocation(book.problem, np.array(winners, np.int64))
        if (value := book.revenue(winners)) < self._value:
            raise impossible_answer("it earns less than the standing allocation")
        if value > self._value or book.offered(winners) > book.offered(self._winners):
            self._states |= dict.fromkeys(self._winners, "pending")
            self._states |= dict.fromkeys(winners, "winning")
            self._winners, self._value = winners, value

    def _retire_beaten_by(self, bid: int) -> None:
        """Mark as losing each bid that substitutes now beat, with the new `bid` among them."""
        book = self._book
        for other in self._solver.endangered_by(bid):
            if other in self._winners or not book.alive[other]:
                continue
            floor = book.revenue([other]) - book.revenue([bid])
            found = self._solver.substitutes(other, floor, beside=bid, any_will_do=True).winners
            if found is not None and book.offered([bid, *found]) > book.offers[other]:
                book.alive[other] = False
                self._states[other] = "losing"
