"""One presolved model with its tree. A restart makes a new stage from the last."""

from collections import Counter
from functools import cached_property

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut.cuts.separation import Separator
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED, Model
from hybrid_wdp.search.branch_and_cut.nodes import doubled, new_nodes
from hybrid_wdp.search.branch_and_cut.postsolve import Postsolve
from hybrid_wdp.search.branch_and_cut.presolve import Reduced, presolve
from hybrid_wdp.search.branch_and_cut.relaxation import AT_LOWER
from hybrid_wdp.search.branch_and_cut.root import Root
from hybrid_wdp.search.branch_and_cut.state import FULL, new_tree
from hybrid_wdp.search.branch_and_cut.tree import explore
from hybrid_wdp.search.tactics import Tactics

FIRST_NODES = 64
#: The work of a call to the kernel, and of the Python around it.
CALL_WORK = 30_000


class Stage:
    def __init__(
        self, model: Model, postsolve: Postsolve, tactics: Tactics, random: np.random.Generator
    ) -> None:
        self.model, self.postsolve = model, postsolve
        self.variables, self.rows = len(model.costs), int(model.rows.tally["given"])
        self.entries = int(model.rows.matrix.starts[self.rows])
        self.tree, self.nodes = new_tree(model, random), new_nodes(model, FIRST_NODES)
        self.cursor = self.tree.cursor
        node_bytes = self.nodes.states[0].nbytes + self.nodes.wide_bounds[0].nbytes
        self.cursor["most_open"] = tactics.node_bytes // node_bytes
        self.cursor["spare_columns"] = tactics.spare_columns
        self.root: Root | None = None
        self._counted: Counter[str] = Counter()

    @cached_property
    def separator(self) -> Separator:
        return Separator(self.tree, self.nodes)

    @property
    def limit(self) -> int:
        return int(self.cursor["limit"])

    @property
    def bound(self) -> int:
        """In this stage's own costs, for the solutions within its limit."""
        nodes = self.nodes
        least = nodes.records["bound"][nodes.heap[: nodes.tally["open"]]].min(initial=UNLIMITED)
        return min(int(least), int(self.cursor["bound"]))

    @property
    def free(self) -> int:
        return int(np.count_nonzero(self.nodes.lowest < self.nodes.highest))

    def explore(self, work: int) -> tuple[int, int]:
        """Why the tree's search stopped, and the work that it did."""
        shape = self.tree.lp.shape
        before = int(shape["work"])
        while (outcome := explore(self.tree, self.nodes, before + work)) == FULL:
            self.nodes = doubled(self.nodes)
        return outcome, int(shape["work"]) - before + CALL_WORK

    def new_counts(self) -> Counter[str]:
        """What has been done since the last call."""
        pivots, nodes = int(self.tree.lp.shape["pivots"]), int(self.cursor["nodes"])
        before, self._counted = self._counted, Counter(pivots=pivots, cut_nodes=nodes)
        return self._counted - before

    def set_limit(self, limit: int, solution: IntVector | None) -> None:
        """Both are in terms of the given model. The solution only guides."""
        self.cursor["limit"] = min(self.postsolve.own_limit(limit), self.limit)
        if solution is not None:
            self.tree.rule.incumbent[:] = self.postsolve.nearest(solution, self.model.highest)
        if self.root:
            self.root.narrow(self.nodes.lowest, self.nodes.highest, self.limit)

    def note_root(self) -> Root:
        """Call this when an LP is solved. With no other node open, it holds for the whole tree."""
        if self.root and self.nodes.tally["open"]:
            return self.root
        np.maximum(self.nodes.lowest, self.tree.domain.lowest, out=self.nodes.lowest)
        np.minimum(self.nodes.highest, self.tree.domain.highest, out=self.nodes.highest)
        self.root = Root(self.tree)
        return self.root

    def reduced(self, lowest: IntVector, highest: IntVector) -> Reduced | None:
        """The model within these bounds, with the cuts that the root's LP leans on."""
        assert self.root
        cuts = self.root.statuses[self.variables :][self.rows : self.model.rows.tally["count"]]
        model = self.root.with_narrower_rows(self.model, self.limit)
        return presolve(model, lowest, highest, cuts >= AT_LOWER)

    def inherit(self, parent: "Stage", reduced: Reduced) -> None:
        """Take over the root's basis and the pseudo-costs of the stage that was reduced."""
        assert parent.root
        members = np.concatenate([reduced.variables, parent.variables + reduced.rows])
        self.tree.relaxation.statuses[: len(members)] = parent.root.statuses[members]
        self.tree.relaxation.weights[: len(members)] = parent.root.weights[members]
        ours, theirs = self.tree.rule, parent.tree.rule
        ours.losses[:] = theirs.losses[reduced.variables] / reduced.unit
        ours.observations[:] = theirs.observations[reduced.variables]
        ours.tally["losses"] = theirs.tally["losses"] / reduced.unit
        ours.tally["observations"] = theirs.tally["observations"]
