"""What a live auction asks of its searches. Only this part of the live auction needs Numba."""

from decimal import Decimal

from hybrid_wdp.live.book import Book
from hybrid_wdp.live.ledger import Ledger, Round
from hybrid_wdp.live.outcomes import Quote
from hybrid_wdp.live.solver import Solver
from hybrid_wdp.live.valuation import Valuation
from hybrid_wdp.methods import Auto
from hybrid_wdp.model import money
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.search.control import Control


class Evaluator:
    """Keeps a book in step with a ledger. The caller must apply each new round to the ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._book = Book(ledger.terms.supply)
        self._rounds = 0

    def value_bids(self, control: Control, bids: list[Bid]) -> Round:
        book = self._caught_up(control)
        new = [book.append(bid) for bid in bids]
        valuation = Valuation(book, self._ledger, control, self._ledger.terms.search)
        self._rounds += 1
        return valuation.round(bids, valuation.take(new))

    def last_round(self, control: Control) -> Round:
        valuation = Valuation(self._caught_up(control), self._ledger, control, Auto())
        valuation.prove()
        self._rounds += 1
        return valuation.round([], [])._replace(ends=True)

    def quote_for(self, control: Control, bundle: Bid) -> Quote:
        book, ledger = self._caught_up(control), self._ledger
        solver, bid = Solver(book, control, Auto()), book.try_out(bundle)
        inside = solver.substitutes(bid, 0, any_will_do=False)
        standing = sorted(ledger.winners)
        apart = [winner for winner in standing if not book.masks[winner] & book.masks[bid]]
        rest = solver.rest(bid, book.revenue(apart), standing)
        book.withdraw()

        within, beside = inside.winners or [], rest.winners or apart
        settled = inside.bound <= book.revenue(within) and rest.bound <= book.revenue(beside)
        best = ledger.value if ledger.stop == "proved" else ledger.bound
        to_stay = book.offered(within)
        to_win = max(money.EXACT.subtract(best, book.offered(beside)), to_stay)
        if book.scale.rounded_to is not None:  # The search sees only whole steps.
            to_win = max(to_win, book.scale.money(book.revenue(standing) - book.revenue(beside)))
        minimum, terms = Decimal(0), ledger.terms
        if terms.min_increment is not None:
            over = to_win if terms.increment_over == "to_win" else to_stay
            minimum = money.EXACT.add(over, terms.min_increment)
        proved = settled and ledger.stop == "proved"
        return Quote(to_win=to_win, to_stay=to_stay, minimum=minimum, proved=proved)

    def _caught_up(self, control: Control) -> Book:
        """The book, with the rounds that were valued elsewhere or before the file was opened."""
        book, missed = self._book, self._ledger.rounds[self._rounds :]
        if missed:
            with control.starting_up():
                for round in missed:
                    for bid, rule in zip(round.bids, round.rules, strict=True):
                        position = book.append(bid)
                        # A bid of a burst may have been admitted, and beaten in the same round.
                        if round.states[position] != "losing" or rule == "burst":
                            book.admit(position)
                    losing = [bid for bid, state in round.states.items() if state == "losing"]
                    book.alive[losing] = False
            self._rounds += len(missed)
        return book
