"""The searches behind a live auction's answers, from a quick search to a full solve."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hybrid_wdp.backends.dispatch import check_allocation, solve_with
from hybrid_wdp.live.book import Book
from hybrid_wdp.live.kernels.questions import ask_rest, ask_substitutes, list_replaceable
from hybrid_wdp.live.kernels.quick import search_quickly, sift_beaten
from hybrid_wdp.methods import Auto, Method
from hybrid_wdp.methods.algorithms import search_by_method
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.kernel import NONE
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.dense_lp.root import root_prices
from hybrid_wdp.search.greedy import repair
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.subproblem import restrict

#: The quick search gives way to our engines after about as much work as they take to start.
QUICK_WORK = 300_000
#: A revenue that is never reached, so that a search goes on until it has found the best.
THE_BEST = 2**62


class Answer(NamedTuple):
    #: The best allocation found above the floor, if any.
    winners: list[int] | None
    #: An upper bound on the revenue of every allocation that earns more than the floor.
    bound: int


class Solver:
    """Answers questions on a book's living bids, for one round or one quote."""

    def __init__(self, book: Book, control: Control, search: Method) -> None:
        self._book, self._control, self._search = book, control, search
        self.steps = 0
        #: Whether the last answer came from the dual prices alone.
        self.priced_out = False

    def substitutes(self, bid: int, floor: int, *, beside: int = NONE, any_will_do: bool) -> Answer:
        """The best allocation of the substitutes: the bids that could take the place of `bid`."""
        book = self._book
        count = ask_substitutes(book.problem, book.alive, bid, beside, book.question)
        if count == 0:
            return Answer([] if floor < 0 else None, 0)
        steps, enough = self.steps, floor + 1 if any_will_do else THE_BEST
        answer = self._quickly(count, floor, enough) or self._by_engines(count, floor, [])
        self.steps = steps
        return answer

    def endangered_by(self, bid: int) -> list[int]:
        """The bids that `bid` could help to replace, except those a quick search shows are safe."""
        book, ask = self._book, self._book.question
        count = list_replaceable(book.problem, book.alive, bid, ask)
        others = ask.candidates[:count].copy()
        if count:
            count = sift_beaten(book.problem, book.alive, bid, others, ask, QUICK_WORK, book.quick)
        return others[:count].tolist()

    def rest(self, bid: int, floor: int, standing: list[int]) -> Answer:
        """The best allocation of the supply that `bid` leaves. `NONE` leaves the whole supply."""
        book = self._book
        self.priced_out = False
        if not isinstance(self._search, Auto):
            return self._as_published(bid, floor)
        count, bound = self._screen(bid, floor)
        if bound > floor and (answer := self._quickly(count, floor, THE_BEST, parts=6)):
            return answer
        if bound > floor and book.prices_are_stale():
            book.row_prices[: len(book.problem.supply)] = root_prices(
                book.problem, book.alive, self._control
            )
            count, bound = self._screen(bid, floor)
        if bound <= floor:
            self.priced_out = True
            return Answer(None, bound)
        answer = self._quickly(count, floor, THE_BEST) or self._by_engines(count, floor, standing)
        return Answer(answer.winners, min(answer.bound, bound))

    def _screen(self, bid: int, floor: int) -> tuple[int, int]:
        book = self._book
        return ask_rest(book.problem, book.alive, bid, book.row_prices, floor, book.question)

    def _problem_left(self) -> Problem:
        """The book's problem, on the supply that the present question leaves."""
        prices, supply, *bundles = self._book.problem
        return Problem(prices, self._book.question.left[: len(supply)], *bundles)

    def _quickly(self, count: int, floor: int, enough: int, parts: int = 1) -> Answer | None:
        book = self._book
        finished, winners, nodes = search_quickly(
            book.problem, book.question, count, floor, enough, QUICK_WORK // parts, book.quick
        )
        self.steps += nodes
        if not finished:
            return None
        if winners == NONE:
            return Answer(None, floor)
        check_allocation(self._problem_left(), book.quick.best[:winners])
        found = book.quick.best[:winners].tolist()
        return Answer(found, book.revenue(found) if enough == THE_BEST else THE_BEST)

    def _by_engines(self, count: int, floor: int, standing: list[int]) -> Answer:
        problem, bids = restrict(self._problem_left(), self._book.question.candidates[:count])
        run = Run(problem, self._control, floor=floor)
        if standing:
            run.offer(repair(problem, np.flatnonzero(np.isin(bids, standing))))
        solve_with("native", run)
        self.steps += run.counters["lp_nodes"] + run.counters["bitset_nodes"]
        return Answer(bids[run.chosen].tolist() if run.value > floor else None, run.bound)

    def _as_published(self, bid: int, floor: int) -> Answer:
        book = self._book
        ask_rest(book.problem, book.alive, bid, book.row_prices, floor, book.question)
        prices = book.problem.prices * book.alive[: len(book.offers)]
        if bid != NONE:
            prices[bid] = 0
        left = book.question.left[: len(book.problem.supply)].copy()
        problem = book.problem._replace(prices=prices, supply=left)
        run = Run(
            problem, self._control, goods=book.goods, step=float(book.scale.step), floor=floor
        )
        solve_with("native", run, partial(search_by_method, self._search))
        self.steps += int(run.stats.get("nodes", 0))
        return Answer(np.flatnonzero(run.chosen).tolist() if run.value > floor else None, run.bound)
