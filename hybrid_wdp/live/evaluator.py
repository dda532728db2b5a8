"""What a live auction asks of its searches. Only this part of the live auction needs Numba."""

from collections.abc import Container, Mapping
from datetime import datetime

from hybrid_wdp.live.book import Book
from hybrid_wdp.live.intake import Arrival
from hybrid_wdp.live.ledger import Ledger
from hybrid_wdp.live.outcomes import Quote
from hybrid_wdp.live.quoting import quote_for
from hybrid_wdp.live.replay import replay
from hybrid_wdp.live.rounds import Round, Void
from hybrid_wdp.live.valuation import Valuation
from hybrid_wdp.methods import Auto
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.search.control import Control

#: The quote for one unit of each good, and the quote for everything.
BoardQuotes = tuple[Mapping[str, Quote], Quote]


class Evaluator:
    """Keeps a book in step with a ledger. The caller must apply each new round to the ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._book = Book(ledger.terms)
        self._rounds = 0
        self._board: tuple[int, BoardQuotes] | None = None

    def value_bids(self, control: Control, arrival: Arrival, void: Container[int] = ()) -> Round:
        """Bids whose positions are among `void` only take up their places."""
        book = self._caught_up(control)
        new = [book.append(bid) for bid in arrival.bids]
        valuation = Valuation(book, self._ledger, control, self._ledger.terms.search)
        self._rounds += 1
        return valuation.round(arrival, valuation.take(new, void))

    def last_round(self, control: Control, now: datetime) -> Round:
        valuation = Valuation(self._caught_up(control), self._ledger, control, Auto())
        valuation.prove()
        self._rounds += 1
        return valuation.round(Arrival(now, (), ()), [])._replace(ends=True)

    def without(self, control: Control, void: Void, now: datetime) -> Round:
        """The round that voids a bid."""
        ledger, again = self._ledger, Ledger(self._ledger.terms)
        evaluator, gone, steps = Evaluator(again), {void.position, *ledger.voids}, []

        def value(arrival: Arrival) -> Round:
            if control.interrupted:
                raise KeyboardInterrupt
            self._renew_time_limit(control)
            round = evaluator.value_bids(control, arrival, gone)
            steps.append(round.steps)
            return round

        replay(ledger, again, gone, value)
        pairs = enumerate(zip(ledger.states, again.states, strict=True))
        return again.round_of(void, now)._replace(
            states={bid: new for bid, (old, new) in pairs if new not in (old, "void")},
            steps=sum(steps),
            seconds=control.seconds,
        )

    def quote(self, control: Control, bundle: Bid) -> Quote:
        return quote_for(self._caught_up(control), self._ledger, control, bundle)

    def board_quotes(self, control: Control) -> BoardQuotes:
        """They are kept until a round changes something that they depend on."""
        ledger = self._ledger
        if self._board is None or self._board[0] != ledger.last_change:
            on_sale = {good: units for good, units in ledger.terms.supply.items() if units}
            quotes = []
            for goods in (*({good: 1} for good in on_sale), on_sale):
                self._renew_time_limit(control)
                quotes.append(self.quote(control, Bid(goods, 0)))
            whole = quotes.pop()
            self._board = ledger.last_change, (FrozenDict(zip(on_sale, quotes, strict=True)), whole)
        return self._board[1]

    def _renew_time_limit(self, control: Control) -> None:
        if (limit := self._ledger.terms.time_limit) is not None:
            control.time_limit = control.seconds + limit

    def _caught_up(self, control: Control) -> Book:
        """The book, with the rounds that were valued elsewhere or before the file was opened."""
        if missed := self._ledger.rounds[self._rounds :]:
            with control.starting_up():
                if any(isinstance(round.event, Void) for round in missed):
                    self._start_again()
                else:
                    for round in missed:
                        self._follow(round)
            self._rounds += len(missed)
        return self._book

    def _follow(self, round: Round) -> None:
        book = self._book
        for bid, rule in zip(round.bids, round.rules, strict=True):
            position = book.append(bid)
            # A bid of a burst may have been admitted, and beaten in the same round.
            if round.states[position] != "losing" or rule == "burst":
                book.admit(position)
        book.alive[[bid for bid, state in round.states.items() if state == "losing"]] = False

    def _start_again(self) -> None:
        """A book cannot forget a price, so after a void there is a new one."""
        self._book = book = Book(self._ledger.terms)
        for bid, state in zip(self._ledger.bids, self._ledger.states, strict=True):
            position = book.append(bid)
            if state in ("winning", "pending"):
                book.admit(position)
