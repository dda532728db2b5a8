"""One round of cuts, of the kinds that the rows allow."""

from collections import Counter

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut.cuts.cliques import clique_cuts
from hybrid_wdp.search.branch_and_cut.cuts.covers import cover_cuts, new_knapsack
from hybrid_wdp.search.branch_and_cut.cuts.draft import new_draft
from hybrid_wdp.search.branch_and_cut.cuts.gomory import find_sums, gomory_cuts, row_cuts
from hybrid_wdp.search.branch_and_cut.cuts.objective import counting_cuts
from hybrid_wdp.search.branch_and_cut.cuts.rounding import new_combination
from hybrid_wdp.search.branch_and_cut.cuts.zero_half import zero_half_cuts
from hybrid_wdp.search.branch_and_cut.nodes import Nodes
from hybrid_wdp.search.branch_and_cut.state import Tree

#: How far a cut must be from the LP's solution: at the root, and further down.
ROOT_DISTANCE, NODE_DISTANCE = 0.01, 0.02
#: Each kind makes at most this many cuts in a round, and this many more for each of the LP's rows.
CUTS, CUTS_PER_ROW = 20, 0.1
#: A zero-half or Gomory cut may have this many entries, and this fraction of the variables more.
LONGEST, LONGEST_PART = 300, 0.1
#: The work of the Python around a round.
ROOT_WORK, NODE_WORK = 150_000, 20_000


class Separator:
    """Cuts use only the bounds that hold in the whole tree, so they hold there too."""

    def __init__(self, tree: Tree, nodes: Nodes) -> None:
        model, self._tree = tree.model, tree
        rows, given = model.rows, int(model.rows.tally["given"])
        self._draft = new_draft(model, tree.relaxation.solution, nodes.lowest, nodes.highest)
        self._combination = new_combination(len(rows.lower))
        self._sack = new_knapsack(len(model.costs))
        self._knapsacks = np.flatnonzero(rows.largest[:given] > 1)
        starts = rows.matrix.starts[: given + 1]
        least = np.minimum.reduceat(rows.matrix.values[: starts[-1]], starts[:-1])
        self._exclusive = (rows.upper[:given] == 1) & (least == 1) & (rows.reach[:given] == 1)

    @property
    def suits_nodes(self) -> bool:
        """Whether rounds below the root can find anything, and have room for it."""
        rows = self._tree.model.rows
        return len(self._knapsacks) > 0 and rows.tally["count"] < len(rows.lower)

    def node_round(self) -> tuple[Counter[str], int]:
        """The cuts that it added to the model's rows, by kind, and the work."""
        draft, tally = self._draft, self._draft.tally
        tally["longest"], tally["least_distance"] = len(draft.solution), NODE_DISTANCE
        tally["work"] = NODE_WORK
        made = Counter(cover_cuts=cover_cuts(draft, self._sack, self._knapsacks))
        return made, int(tally["work"])

    def root_round(self, bound: int, heavy_work: int) -> tuple[Counter[str], int]:
        """`bound` holds in the whole tree. With `heavy_work` to spend, it makes heavy cuts too."""
        draft, tally, made = self._draft, self._draft.tally, Counter[str]()
        variables, shape = len(draft.solution), self._tree.lp.shape
        tally["longest"], tally["least_distance"] = variables, ROOT_DISTANCE
        tally["work"] = ROOT_WORK + 10 * variables
        most = CUTS + int(CUTS_PER_ROW * shape["rows"])
        made["counting_cuts"] = counting_cuts(draft, bound)
        if len(self._knapsacks):
            find_sums(draft, self._combination, self._knapsacks)
            made["cover_cuts"] = cover_cuts(draft, self._sack, self._knapsacks)
            made["rounding_cuts"] = row_cuts(draft, self._combination, self._knapsacks)
        if self._exclusive.any():
            made["clique_cuts"] = clique_cuts(draft, self._exclusive, 4 * most)
        if heavy_work:
            slacks = self._tree.relaxation.members[shape["columns"] :][: shape["rows"]]
            find_sums(draft, self._combination, in_lp := slacks.astype(np.int64) - variables)
            tally["longest"] = LONGEST + int(LONGEST_PART * variables)
            made["zero_half_cuts"] = zero_half_cuts(draft, self._combination, in_lp, most)
            tree, until = self._tree, int(tally["work"]) + heavy_work
            lp = tree.relaxation, tree.lp, tree.space.spare, self._promising_rows()[: 2 * most]
            made["gomory_cuts"] = gomory_cuts(draft, self._combination, *lp, most, until)
        return made, int(tally["work"])

    def _promising_rows(self) -> IntVector:
        """A fraction near a half, in a short row of the inverse, gives the best Gomory cut."""
        rule = self._tree.rule
        rows = rule.rows[: rule.tally["candidates"]]
        fractions = self._draft.solution[rule.candidates[: len(rows)]] % 1
        scores = fractions * (1 - fractions) / self._tree.lp.point.weights[rows]
        return rows[np.argsort(-scores, kind="stable")]
