"""LSMU(beta): Singh, Sen and Sarkar's multi-partitioned local search for several units.

The winners are dealt at random into beta baskets. Each basket in turn gives its units back, and
those, with the units that were unsold, are sold again optimally.
"""

from collections.abc import Iterator

import numpy as np

from hybrid_wdp.backends import solve_with
from hybrid_wdp.methods.catalogue import LSMU
from hybrid_wdp.methods.common.bin_search import DYNAMIC, BinSearch
from hybrid_wdp.methods.common.fallback import greedy_fallback
from hybrid_wdp.methods.common.market import demand_for_goods, new_market
from hybrid_wdp.methods.lsmu.singletons import SingletonVectors
from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.search.greedy import pack
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.subproblem import restrict

#: `beta=auto` halves beta down to this, and then lowers it one at a time.
FEW_BASKETS = 6


def search(run: Run, method: LSMU, backend: str) -> None:
    run.stats.update(rounds=0, improvements=0, baskets=0)
    with greedy_fallback(run, only_if_empty=True):
        start = pack(run.problem, new_market(run.problem, run.goods).ranked)
        run.offer(start)
        baskets = Baskets(run, start, backend)
        try:
            if method.beta == 1:
                baskets.solve_as_one()
                return
            random = np.random.default_rng(run.control.seed)
            for beta in _betas(method, int(baskets.present.chosen.sum())):
                run.stats["beta"] = beta
                _improve(run, baskets, beta, method.patience, random)
                if run.should_stop():
                    return
        finally:
            run.stats.update(baskets.counts())


def _betas(method: LSMU, winners: int) -> Iterator[int]:
    if isinstance(method.beta, int):
        yield method.beta
        return
    beta = max(winners, 2)
    while beta >= 2:
        yield beta
        beta = max(beta // 2, FEW_BASKETS) if beta > FEW_BASKETS else beta - 1


def _improve(
    run: Run, baskets: "Baskets", beta: int, patience: int, random: np.random.Generator
) -> None:
    idle_rounds = 0
    while idle_rounds < patience and not run.should_stop():
        baskets.rounds += 1
        idle_rounds += 1
        winners = random.permutation(np.flatnonzero(baskets.present.chosen))
        count = min(beta, len(winners))
        for basket in range(count):
            if baskets.solve(winners[basket::count]):
                idle_rounds = 0
            if run.should_stop():
                return


class Baskets:
    """The present solution, with singleton vectors in place of singleton bids, and its moves."""

    def __init__(self, run: Run, start: Mask, backend: str) -> None:
        self._run, self._backend = run, backend
        self.vectors = SingletonVectors(run.problem, run.goods, run.control)
        self.present = Run(self.vectors.problem, run.control, self._pass_on)
        self.present.offer(self.vectors.from_bids(start))
        self._pass_on(self.present)
        self.rounds = self._improvements = self._solved = 0
        #: The baskets of the present solution that are known to hold nothing better.
        self._tried: set[frozenset[int]] = set()
        self._tree: BinSearch | None = None
        if backend == "native":
            market = new_market(self.vectors.problem, run.goods)
            # The paper's 1 / (bids * their mean size), lowest first.
            _, sizes = demand_for_goods(market, run.goods)
            self._tree = BinSearch(market, np.argsort(-sizes, kind="stable"), DYNAMIC)

    def solve(self, basket: IntVector) -> bool:
        """Sell a basket's units again, and say whether that earned more."""
        present, key = self.present, frozenset(basket.tolist())
        if key in self._tried:
            return False
        before, kept = present.value, present.chosen.copy()
        kept[basket] = False
        self._solved += 1
        # A gap is a fraction of the whole revenue, so a basket would have nothing to look for.
        with present.control.without_gap():
            if self._tree:
                self._tree.explore(present, kept=np.flatnonzero(kept))
            else:
                self._hand_over(kept)
        self._pass_on(present)
        if improved := present.value > before:
            self._improvements += 1
            self._tried.clear()
        else:
            self._tried.add(key)
        return improved

    def solve_as_one(self) -> None:
        """With one basket the sub-problem is the auction, and its proof is the auction's."""
        run, before = self._run, self._run.value
        self.rounds = self._solved = 1
        if self._tree:
            self.present.tighten(run.bound)
            self._tree.prove(self.present)
            self._pass_on(self.present)
            run.tighten(self.present.bound)
        else:
            solve_with(self._backend, run)
        self._improvements = int(run.value > before)

    def counts(self) -> dict[str, int]:
        counts = {"rounds": self.rounds, "improvements": self._improvements}
        nodes = {"nodes": self._tree.generated} if self._tree else {}
        return {**counts, "baskets": self._solved, **nodes}

    def _hand_over(self, kept: Mask) -> None:
        present = self.present
        problem, bids = restrict(present.problem, np.flatnonzero(~kept), np.flatnonzero(kept))
        basket = Run(problem, present.control, lambda _: self._run.report())
        basket.offer(present.chosen[bids])
        try:
            solve_with(self._backend, basket)
        finally:
            kept[bids] = basket.chosen
            present.offer(kept)
            self._pass_on(present)

    def _pass_on(self, present: Run) -> None:
        if present.value > self._run.value:
            self._run.offer(self.vectors.to_bids(present.chosen))
        self._run.report()
