"""The outline of a proof: its cases, each of which is plainly no better or else is refuted."""

import io
import math
from fractions import Fraction

import numpy as np

from hybrid_wdp.certificates.proving.derivations import ABSURD, Derivations, Solved, claim
from hybrid_wdp.certificates.proving.refutation import Refutation
from hybrid_wdp.certificates.proving.system import GOAL, Bounds, Inequality, System
from hybrid_wdp.certificates.statement import SHORT, Statement
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.formulation.sums import Sum
from hybrid_wdp.model.arrays import IntVector, starts_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.errors import impossible_answer
from hybrid_wdp.model.problem import ByRow


class Argument:
    """The objective is turned into whole `costs`, to be minimised, which count steps of money.

    A variable that cannot change has no part in them, and nor has a tender's shortfall.
    """

    def __init__(self, statement: Statement, log: Derivations) -> None:
        self._statement, self._log = statement, log
        variables = statement.variables
        self._short = next(
            (n for n, variable in enumerate(variables) if variable.name == SHORT), None
        )
        values = {
            position: variable.value
            for position, variable in enumerate(variables)
            if variable.value and variable.lowest < variable.highest and position != self._short
        }
        size = Fraction(
            math.gcd(*(value.numerator for value in values.values())) or 1,
            math.lcm(*(value.denominator for value in values.values())),
        )
        self._step = -size if statement.maximise else size
        self._costs = {position: int(value / self._step) for position, value in values.items()}
        steps = 2 * np.arange(len(variables))
        lowest = np.array([variable.lowest for variable in variables], np.int64)
        highest = np.array([variable.highest for variable in variables], np.int64)
        self._bounds = Bounds(lowest, highest, steps, steps + 1)

    def solution_of(self, award: Award, bids: int, value: Fraction, short: int) -> IntVector:
        """Values for all the variables, at which this award has its value and its shortfall."""
        program = self._statement.program
        known = (
            program.variables_of(award) if program else {n: int(n in award) for n in range(bids)}
        )
        known |= {} if self._short is None else {self._short: short}
        bounds = self._bounds.of(np.arange(len(self._bounds.lowest)))
        bounds.lowest[list(known)] = bounds.highest[list(known)] = list(known.values())
        constant = sum(variable.value * variable.lowest for variable in self._statement.variables)
        goal = Inequality(self._costs, math.floor((value - constant) / self._step))
        scratch = Derivations(io.BytesIO(), 0, math.inf, lambda _: self._log.poll())
        try:
            Refutation(scratch).refute(self._system(bounds, goal, 0, scratch))
        except Solved as solved:
            return solved.solution
        raise impossible_answer("its award does not fit the rows")

    def show_no_solution(self) -> None:
        absurdity = self._refuted(self._bounds, Inequality({}, 0), self._log.add_up(b"L 0 0", {}))
        self._log.add_up(ABSURD, {absurdity: 1})

    def show_optimal(self, solution: IntVector, value: Fraction) -> None:
        """`value` is the objective's. Raises `Solved` if a better solution exists."""
        log, bounds = self._log, self._bounds
        thesis = f"{'L' if self._statement.maximise else 'G'} {value} OBJ".encode()
        if self._short is None:
            self._by_costs(thesis, bounds, solution)
            return
        short, level = {self._short: 1}, solution.item(self._short)
        less, no_less = self._cases(short, level - 1)
        no_more, more = self._cases(short, level)
        as_short = self._narrowed(level, no_less, level, no_more)
        shorter = self._narrowed(level + 1, more, 0, bounds.upper_steps[self._short])
        equal, worse = self._by_costs(thesis, as_short, solution), self._plainly(thesis, shorter)
        others = log.join(thesis, (equal, no_more), (worse, more))
        fuller = self._refuted(bounds, Inequality(short, level - 1), less)
        log.join(thesis, (fuller, less), (others, no_less))

    def _by_costs(self, thesis: bytes, bounds: Bounds, solution: IntVector) -> int:
        limit = sum(cost * solution.item(position) for position, cost in self._costs.items()) - 1
        better, no_better = self._cases(self._costs, limit)
        absurdity = self._refuted(bounds, Inequality(self._costs, limit), better)
        plain = self._plainly(thesis, bounds, no_better)
        return self._log.join(thesis, (absurdity, better), (plain, no_better))

    def _cases(self, terms: Sum, limit: int) -> tuple[int, int]:
        """The assumptions that a sum is at most this, and that it is more."""
        at_most = self._log.assume(claim("L", limit, terms, terms.values()))
        return at_most, self._log.assume(claim("G", limit + 1, terms, terms.values()))

    def _narrowed(self, lowest: int, lower_step: int, highest: int, upper_step: int) -> Bounds:
        """With these bounds on the shortfall."""
        bounds = self._bounds.of(np.arange(len(self._bounds.lowest)))
        for vector, entry in zip(bounds, (lowest, highest, lower_step, upper_step), strict=True):
            vector[self._short] = entry
        return bounds

    def _plainly(self, thesis: bytes, bounds: Bounds, least_cost: int | None = None) -> int:
        """The thesis from the bounds alone, or from those and a step that keeps the costs up."""
        multipliers = {} if least_cost is None else {least_cost: self._step}
        for position, (_, _, _, value) in enumerate(self._statement.variables):
            if value and (least_cost is None or position not in self._costs):
                rising = (value > 0) == self._statement.maximise
                steps = bounds.upper_steps if rising else bounds.lower_steps
                multipliers[steps.item(position)] = value
        return self._log.add_up(thesis, multipliers)

    def _refuted(self, bounds: Bounds, goal: Inequality, goal_step: int) -> int:
        system = self._system(bounds, goal, goal_step, self._log)
        return Refutation(self._log).refute(system)

    def _system(self, bounds: Bounds, goal: Inequality, goal_step: int, log: Derivations) -> System:
        rows, width = self._statement.rows, len(bounds.lowest)
        costs = np.zeros(width, object)
        costs[list(goal.terms)] = list(goal.terms.values())
        size = int(np.abs(costs) @ np.maximum(bounds.highest, 1)) + abs(goal.limit)

        def derive(system: System, side: int) -> int:
            if side == GOAL:
                return goal_step
            step = 2 * width + side // 2
            if side % 2 == 0 and rows[side // 2].sense == "L":
                return step
            return log.add_up(system.claim(*system.inequality(side)), {step: 1 - 2 * (side % 2)})

        return System(
            variables=np.arange(width),
            bounds=bounds,
            matrix=ByRow(
                starts_of([len(row.terms) for row in rows]),
                np.array([column for row in rows for column in row.terms], np.int64),
                np.array([entry for row in rows for entry in row.terms.values()], np.int64),
            ),
            lower=np.array([-NO_LIMIT if r.sense == "L" else r.limit for r in rows], np.int64),
            upper=np.array([NO_LIMIT if r.sense == "G" else r.limit for r in rows], np.int64),
            costs=costs.astype(np.int64) if size < NO_LIMIT else costs,
            limit=goal.limit,
            given=len(rows),
            derive=derive,
            lift=lambda values: values,
        )
