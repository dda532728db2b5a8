"""The plan of a search: the root, a dive, cuts, neighbourhoods, restarts, and then the tree."""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.branching import LARGEST
from hybrid_wdp.search.branch_and_cut.heuristics import Heuristics
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.opening import open_search
from hybrid_wdp.search.branch_and_cut.presolve import Reduced
from hybrid_wdp.search.branch_and_cut.search_state import Finished, SearchState, TooLarge
from hybrid_wdp.search.branch_and_cut.stage import Stage
from hybrid_wdp.search.branch_and_cut.state import RELAXED, SOLVE
from hybrid_wdp.search.tactics import Tactics

#: The rounds of cuts at a root, and in a neighbourhood.
ROUNDS, INNER_ROUNDS = 30, 3
#: They may take this many times the work so far, which counts as at least `LEAST_WORK`.
CUT_WORK, LEAST_WORK = 2, 3_000_000
#: The heuristics' part of the work: usually, and where a proof is forecast to take `FAR_OFF` times
#: the work so far. Forecasts count only after `FAIR_TRIAL`.
USUAL_PART, LARGE_PART, FAR_OFF, FAIR_TRIAL = 0.12, 0.6, 30, 500_000_000
#: A first LP that takes longer than this shares its time with the walk.
SLOW_ROOT, WALK_PART = 300_000_000, 0.25
#: A tree is given up for a restart only if the model shrinks this much further than a root must,
#: and while the tree has taken less than this many times the work before it, and some more.
TREE_SHRINKS, YOUNG_TREE, YOUNG_TREE_WORK = 2 / 3, 2, 50_000_000
#: Heavy cuts are kept if they take the root this far along the way to the tree's bound.
WORTH_A_NEW_TREE = 0.6


class Search(SearchState):
    """Finds the solution of least cost, a slice of work at a time."""

    def __init__(
        self,
        reduced: Reduced | None,
        tactics: Tactics,
        random: np.random.Generator,
        parent: Stage | None = None,
    ) -> None:
        """`parent` is the stage of which this is a neighbourhood."""
        super().__init__(tactics, random, Counter())
        self.done = self.gave_up = False
        #: The first LP's dual prices for the given rows, once the dive from it has ended.
        self.prices: FloatVector | None = None
        #: The bound after the first root's cuts.
        self.cut_bound: int | None = None
        self._parent, self._heuristics = parent, Heuristics(self, self._search_in)
        self._tree_began = 0
        self._had_heavy_cuts = parent is not None
        self._steps = self._plan(reduced)

    def advance(self, work: int) -> int:
        """Do about this much work, and return how much it was."""
        before = self.work
        try:
            while not (self.done or self.gave_up) and self.work < before + work:
                if self.bound > self.limit:
                    raise Finished
                self.work += next(self._steps)
        except Finished:
            self.done, self._proved = True, UNLIMITED
        except TooLarge:
            self.gave_up = True
        if self._has_stage:
            self.counters.update(self.stage.new_counts())
        return self.work - before

    def close(self) -> None:
        """Its plan and its heuristics refer to it, so its arrays would wait for the collector.

        That can take thousands of searches, since Python counts objects and not their bytes.
        """
        self._steps.close()
        del self._heuristics

    def work_left(self) -> float:
        """A rough forecast, which takes a tree's size to be exponential in the gap it closes."""
        if self.gave_up or not (self._has_stage and self.stage.root and self.limit < UNLIMITED):
            return math.inf
        stage, start = self.stage, self.stage.root.objective
        nodes, closed = int(stage.cursor["nodes"]), stage.bound - start
        if not nodes:
            return self.work
        ratio = min((stage.limit + 1 - start) / max(closed, 1e-9), 20)
        growth: float = (2.0 + nodes) ** max(ratio - 1, 0) - 1
        # A few nodes say little, so they may not forecast much.
        return min((self.work - self._tree_began) * growth, self.work * (2.0 + nodes / 4) ** 2)

    def core(self) -> tuple[IntVector, IntVector] | None:
        """Bounds that hold an optimum, if any solution is within the limit."""
        if not self._has_stage:
            return None
        postsolve, nodes = self.stage.postsolve, self.stage.nodes
        return postsolve.lifted(nodes.lowest), postsolve.lifted(nodes.highest)

    def _plan(self, reduced: Reduced | None) -> Generator[int, None, None]:
        yield self.enter(reduced, None, self._parent)
        if reduced and not self._parent:
            yield from open_search(self)
            yield from self._first_lp(reduced)
        else:
            yield from self.relax()
        while True:
            yield from self._prepare_root()
            if not self.has_shrunk():
                yield from self._branch()
            yield self.restart()
            yield from self.relax()

    def _first_lp(self, reduced: Reduced) -> Iterator[int]:
        while (yield from self.step()) != RELAXED:
            if self._heuristics.can_walk and self._heuristics.work < WALK_PART * (
                self.work - SLOW_ROOT
            ):
                yield from self._heuristics.take_turn("walk")
        root = self.stage.note_root()
        if self.tactics.heuristics:
            yield from self.dive(LARGEST)
            yield from self.relax()
        self.prices = np.zeros(reduced.rows.max() + 1)
        self.prices[reduced.rows] = reduced.unit * root.prices

    def _prepare_root(self) -> Iterator[int]:
        """Narrow the gap from both sides, unless a restart comes due first."""
        if self._parent and not self.has_shrunk() and self.limit == UNLIMITED:
            yield from self.dive(LARGEST)
            yield from self.relax()
        if not self.has_shrunk():
            rounds = INNER_ROUNDS if self._parent else ROUNDS
            yield from self.cut(rounds, CUT_WORK * max(self.work, LEAST_WORK), heavy=False)
            self.cut_bound = self.bound if self.cut_bound is None else self.cut_bound
        if self.tactics.heuristics and not self._heuristics.work:
            for kind in ("rins", "core"):
                if not self.has_shrunk():
                    unguided = kind == "rins" and self.guide is None
                    yield from self._heuristics.take_turn("rens" if unguided else kind)

    def _branch(self) -> Iterator[int]:
        """Search the tree, until a restart is due."""
        self._tree_began, limit, cut_at, tactics = self.work, self.limit, -1, self.tactics
        part, judged_at = USUAL_PART, FAIR_TRIAL
        while True:
            stage, in_tree = self.stage, self.work - self._tree_began
            patience = tactics.roots_before_heavy_cuts * self._tree_began
            if not self._had_heavy_cuts and in_tree >= patience + tactics.work_before_heavy_cuts:
                yield from self._try_heavy_cuts()
                continue
            stage.cursor["shows_nodes"] = stage.separator.suits_nodes
            if (yield from self.step()) == RELAXED and cut_at != stage.cursor["nodes"]:
                cut_at, (made, work) = int(stage.cursor["nodes"]), stage.separator.node_round()
                self.counters.update(made)
                stage.cursor["step"] = SOLVE if made.total() else stage.cursor["step"]
                yield work
            if self.work > judged_at:
                judged_at = int(1.1 * self.work)
                part = LARGE_PART if self.work_left() > FAR_OFF * self.work else USUAL_PART
            if tactics.heuristics and self._heuristics.work < part * self.work:
                yield from self._heuristics.take_turn()
            if self.limit < limit:
                limit, young = self.limit, in_tree < YOUNG_TREE * self._tree_began + YOUNG_TREE_WORK
                if (young or part == LARGE_PART) and self.has_shrunk(TREE_SHRINKS):
                    return

    def _try_heavy_cuts(self) -> Iterator[int]:
        """Cut a fresh copy of the root as far as it goes, and return to the old tree if not far."""
        old, self._had_heavy_cuts = self.stage, True
        assert old.root
        start, reached = old.postsolve.offset + old.postsolve.unit * old.root.objective, self.bound
        yield self.restart()
        yield from self.relax()
        yield from self.cut(ROUNDS, max(self.work // 2, LEAST_WORK), heavy=True)
        risen = self.stage.postsolve.cost(self.stage.bound) - start
        if risen >= WORTH_A_NEW_TREE * (reached - start):
            self._tree_began = self.work
            if self.has_shrunk():
                yield self.restart()
                yield from self.relax()
        else:
            self.counters.update(self.stage.new_counts())
            self.switch_to(old)

    def _search_in(self, reduced: Reduced, stage: Stage) -> "Search":
        inner = Search(reduced, replace(self.tactics, heuristics=False), self.random, stage)
        inner.lower_limit(stage.limit)
        return inner
