"""The first working set of the LP, and costs that the simplex is quick with."""

from collections.abc import Iterator

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut import matrix
from hybrid_wdp.search.branch_and_cut.estimate import Estimate
from hybrid_wdp.search.branch_and_cut.relaxation import AT_LOWER, BASIC
from hybrid_wdp.search.branch_and_cut.search_state import SearchState
from hybrid_wdp.search.branch_and_cut.stage import Stage

#: Rows with no more entries than this tie a bid to a flag, and few of them matter to the LP.
SHORT_ROW = 3
#: For each longer row: the columns of the estimate, and those of the first LP. Both get some more.
ESTIMATED_COLUMNS, LP_COLUMNS, SPARE_COLUMNS = 3, 2, 50
#: Without an estimate, this many columns for each row join the LP in one round.
BLIND_COLUMNS = 4
#: The estimate stops at this error, or after this much work for each pair of longer rows.
ACCURACY, WORK_PER_PAIR = 0.01, 200
#: Costs are not shifted if they could then add up to more than this.
LARGEST_TOTAL = 2.0**56


def open_search(state: SearchState) -> Iterator[int]:
    stage, tactics = state.stage, state.tactics
    model, spent = stage.model, 0
    if stage.entries < max(
        tactics.least_estimated_length * stage.rows, tactics.least_estimated_entries
    ):
        if stage.cursor["spare_columns"]:
            stage.cursor["spare_columns"] += BLIND_COLUMNS * stage.rows
        return
    lengths = matrix.lengths(model.rows.matrix, stage.rows)
    rows = max(int(np.count_nonzero(lengths > SHORT_ROW)), 1)
    estimate = Estimate(model, ESTIMATED_COLUMNS * rows + SPARE_COLUMNS)
    while spent < WORK_PER_PAIR * rows * rows and estimate.error > ACCURACY:
        spent += (work := estimate.epoch())
        yield work
    state.counters["estimates"] += 1
    is_equation = model.rows.lower[: stage.rows] == model.rows.upper[: stage.rows]
    prices = np.round(np.where(is_equation, estimate.prices, 0))
    if 0 < np.abs(prices) @ (lengths * 1.0 * model.rows.reach[: stage.rows]) < LARGEST_TOTAL:
        _shift_costs(state, prices.astype(np.int64), lengths)
    statuses = state.stage.tree.relaxation.statuses
    statuses[estimate.best(LP_COLUMNS * rows + SPARE_COLUMNS)] = AT_LOWER
    statuses[stage.variables :][np.flatnonzero(estimate.prices)] = BASIC


def _shift_costs(state: SearchState, prices: IntVector, lengths: IntVector) -> None:
    """Taking whole multiples of equations off the costs changes every solution's cost alike."""
    stage = state.stage
    matrix, costs, postsolve = stage.model.rows.matrix, stage.model.costs.copy(), stage.postsolve
    amounts = np.repeat(prices, lengths) * matrix.values[: stage.entries]
    np.subtract.at(costs, matrix.indices[: stage.entries], amounts)
    offset = postsolve.cost(int(prices @ stage.model.rows.lower[: stage.rows]))
    model, postsolve = stage.model._replace(costs=costs), postsolve._replace(offset=offset)
    state.switch_to(Stage(model, postsolve, state.tactics, state.random))
    state.counters["cost_shifts"] += 1
