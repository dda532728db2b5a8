"""The prices that a new bid for a bundle must beat."""

from hybrid_wdp.live.book import Book
from hybrid_wdp.live.ledger import Ledger
from hybrid_wdp.live.outcomes import Quote
from hybrid_wdp.live.solver import Answer, Solver
from hybrid_wdp.methods import Auto
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.search.control import Control


def quote_for(book: Book, ledger: Ledger, control: Control, bundle: Bid) -> Quote:
    solver, bid, terms = Solver(book, control, Auto()), book.try_out(bundle), ledger.terms
    standing = sorted(ledger.winners)
    apart = [winner for winner in standing if not book.masks[winner] & book.masks[bid]]
    is_proved = ledger.stop == "proved"
    displaced = book.winners_within(bid, standing)
    if is_proved and displaced is not None and book.scale.rounded_to is ledger.rounded_to is None:
        # The best allocation splits along the bundle, so each of its two parts is the best.
        inside, rest = Answer(displaced, 0), Answer(apart, 0)
    else:
        inside = solver.substitutes(bid, 0, any_will_do=False)
        rest = solver.rest(bid, book.revenue(apart), standing)
    book.withdraw()

    within, beside = inside.winners or [], rest.winners or apart
    settled = inside.bound <= book.revenue(within) and rest.bound <= book.revenue(beside)
    best = EXACT.subtract(ledger.value if is_proved else ledger.bound, terms.all_reserves)
    to_stay = book.offered(within)
    to_win = max(EXACT.subtract(best, book.offered(beside)), to_stay)
    if book.scale.rounded_to is not None:  # The search sees only whole steps.
        to_win = max(to_win, book.scale.money(book.revenue(standing) - book.revenue(beside)))
    if terms.reserves:
        reserve = terms.reserve_of(bundle.goods)
        to_win, to_stay = EXACT.add(to_win, reserve), EXACT.add(to_stay, reserve)
    minimum = terms.minimum(to_win, to_stay)
    return Quote(to_win=to_win, to_stay=to_stay, minimum=minimum, proved=settled and is_proved)
