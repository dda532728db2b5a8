"""The ways to find a better solution, and whose turn it is. One that has found any gets more."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Protocol

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut import neighbourhoods
from hybrid_wdp.search.branch_and_cut.branching import CHEAPEST, CLEAREST, GUIDED, LARGEST
from hybrid_wdp.search.branch_and_cut.postsolve import Postsolve
from hybrid_wdp.search.branch_and_cut.presolve import Reduced, presolve
from hybrid_wdp.search.branch_and_cut.search_state import SLICE, SearchState, work_of_a_stage
from hybrid_wdp.search.branch_and_cut.stage import Stage
from hybrid_wdp.search.branch_and_cut.walk import Walk, new_walk, wander

NEIGHBOURHOODS: dict[str, neighbourhoods.Neighbourhood] = {
    "rins": neighbourhoods.rins,
    "core": neighbourhoods.core,
    "district": neighbourhoods.district,
    "rens": neighbourhoods.rens,
}
#: A turn gets this much work, more for each entry, and a part of all the work so far up to a limit.
TURN, TURN_PER_ENTRY, TURN_PART, LONGEST_PART = 5_000_000, 200, 0.1, 200_000_000
#: A neighbourhood grows by this factor after it was solved, and shrinks after it was not.
GROWTH, LARGEST_SIZE = 1.3, 1e6
#: One with more than this fraction of the free variables is no easier than the whole.
TOO_LARGE = 0.8
#: The walk keeps to a core of this size, and moves to a new one after this many turns.
WALK_CORE, TURNS_PER_WALK = 3.0, 4


class InnerSearch(Protocol):
    done: bool
    gave_up: bool
    solution: IntVector | None

    def advance(self, work: int) -> int: ...

    def close(self) -> None: ...


class Heuristics:
    def __init__(
        self, state: SearchState, search_in: Callable[[Reduced, Stage], InnerSearch]
    ) -> None:
        self._state, self._search_in = state, search_in
        self._sizes: dict[str, float] = defaultdict(lambda: 1.0)
        self._turns, self._finds, self._work = Counter[str](), Counter[str](), Counter[str]()
        self._walk: tuple[Walk, Postsolve] | None = None

    @property
    def work(self) -> int:
        return self._work.total()

    def take_turn(self, kind: str | None = None) -> Iterator[int]:
        state = self._state
        kind = kind or min(
            self._kinds(),
            key=lambda heuristic: self._work[heuristic] / (1 + 2 * self._finds[heuristic]),
        )
        limit, before = state.limit, state.work
        if kind == "dive":
            manners = [CHEAPEST, CLEAREST, LARGEST] + ([GUIDED] if state.guide is not None else [])
            yield from state.dive(manners[self._turns[kind] % len(manners)])
        elif kind == "walk":
            yield from self._wander()
        else:
            yield from self._search_part(kind)
        self._turns[kind] += 1
        self._finds[kind] += state.limit < limit
        self._work[kind] += state.work - before + 1

    def _kinds(self) -> list[str]:
        state = self._state
        guided = ["rins", "district"] if state.guide is not None else []
        return [*guided, "core", "dive", "rens"] + (["walk"] if self.can_walk else [])

    @property
    def can_walk(self) -> bool:
        return self._state.tactics.walks and not len(self._state.stage.nodes.wide)

    def _budget(self) -> int:
        state = self._state
        growing = min(
            int(TURN_PART * state.work) + TURN_PER_ENTRY * state.stage.entries, LONGEST_PART
        )
        return TURN + growing

    def _search_part(self, kind: str) -> Iterator[int]:
        state, stage = self._state, self._state.stage
        reduced = stage.reduced(*NEIGHBOURHOODS[kind](stage, self._sizes[kind], state.random))
        yield work_of_a_stage(stage)
        solved = reduced is None
        if reduced and (kind == "district" or len(reduced.variables) <= TOO_LARGE * stage.free):
            state.counters["neighbourhoods"] += 1
            inner, until = self._search_in(reduced, stage), state.work + self._budget()
            with closing(inner):
                while not (inner.done or inner.gave_up) and state.work < until:
                    work = inner.advance(SLICE)
                    if inner.solution is not None:
                        state.take(inner.solution, stage.model.costs, stage.postsolve)
                    yield work
            solved = inner.done
        self._sizes[kind] = min(
            self._sizes[kind] * (GROWTH if solved else 1 / GROWTH), LARGEST_SIZE
        )

    def _wander(self) -> Iterator[int]:
        state = self._state
        if self._walk is None or self._turns["walk"] % TURNS_PER_WALK == 0:
            self._walk = self._new_walk()
            yield work_of_a_stage(state.stage)
        until = state.work + self._budget()
        while self._walk and state.work < until:
            walk, postsolve = self._walk
            before = int(walk.tally["work"])
            if wander(walk, postsolve.own_limit(state.limit), before + SLICE):
                state.counters["walk_finds"] += 1
                state.take(walk.values, walk.model.costs, postsolve)
            yield int(walk.tally["work"]) - before + 50 * len(postsolve.base)

    def _new_walk(self) -> tuple[Walk, Postsolve] | None:
        state, stage = self._state, self._state.stage
        bounds = stage.nodes.lowest, stage.nodes.highest
        if stage.root:
            bounds = neighbourhoods.core(stage, WALK_CORE, state.random)
        reduced = presolve(stage.model, *bounds, np.zeros(0, np.bool_))
        if reduced is None or not reduced.model.rows.tally["given"]:
            return None
        model, postsolve = reduced.model, stage.postsolve.then(reduced)
        guide = postsolve.base if state.guide is None else state.guide
        seed = int(state.random.integers(2**62))
        return new_walk(model, postsolve.nearest(guide, model.highest), seed), postsolve
