"""The point of a polytope that is nearest to a target, in exact fractions.

This is the dual active-set method of Goldfarb and Idnani, which takes one constraint after another
without starting again. The solvers in libraries work in floats, and payments must be exact.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple


class Constraint(NamedTuple):
    """`sign` times the sum of these coordinates is at most `most`."""

    members: frozenset[int]
    most: Fraction
    sign: int = 1

    def excess(self, point: Sequence[Fraction]) -> Fraction:
        return self.sign * sum(point[member] for member in self.members) - self.most

    def dot(self, other: "Constraint") -> int:
        return self.sign * other.sign * len(self.members & other.members)


class Projection:
    """The constraints must leave some point feasible.

    `poll` is called between short stretches of arithmetic, and may raise to abandon the work.
    """

    def __init__(
        self, target: Sequence[Fraction], poll: Callable[[], object] = lambda: None
    ) -> None:
        self.point = list(target)
        self._poll = poll
        self._constraints: list[Constraint] = []
        self._active: list[Constraint] = []
        self._multipliers: list[Fraction] = []
        #: The inverse of the matrix of the active constraints' dot products.
        self._inverse: list[list[Fraction]] = []

    def add(self, constraint: Constraint) -> None:
        self._constraints.append(constraint)

    def improve(self) -> bool:
        """Meet the constraint that is most exceeded. Says whether there was any."""
        self._poll()
        worst = max(
            self._constraints, key=lambda constraint: constraint.excess(self.point), default=None
        )
        if worst is None or worst.excess(self.point) <= 0:
            return False
        self._meet(worst)
        return True

    def _meet(self, constraint: Constraint) -> None:
        multiplier = Fraction(0)
        while True:
            dots = [
                (k, dot) for k, active in enumerate(self._active) if (dot := active.dot(constraint))
            ]
            shifts = []
            for row in self._inverse:
                self._poll()
                shifts.append(sum((row[k] * dot for k, dot in dots), Fraction(0)))
            curvature = constraint.dot(constraint) - sum(
                (shifts[k] * dot for k, dot in dots), Fraction(0)
            )
            # How far it can go before an active constraint lets go, and how far it needs to.
            steps = [(self._multipliers[k] / s, k) for k, s in enumerate(shifts) if s > 0]
            if curvature:
                steps.append((constraint.excess(self.point) / curvature, -1))
            step, released = min(steps)
            self._move(constraint, shifts, step)
            multiplier += step
            if released < 0:
                self._activate(constraint, multiplier, shifts, curvature)
                return
            self._release(released)

    def _move(self, constraint: Constraint, shifts: list[Fraction], step: Fraction) -> None:
        direction = [
            Fraction(constraint.sign * (n in constraint.members)) for n in range(len(self.point))
        ]
        for position, (active, shift) in enumerate(zip(self._active, shifts, strict=True)):
            if shift:
                self._poll()
                self._multipliers[position] -= step * shift
                for member in active.members:
                    direction[member] -= active.sign * shift
        self.point = [x - step * d if d else x for x, d in zip(self.point, direction, strict=True)]

    def _activate(
        self,
        constraint: Constraint,
        multiplier: Fraction,
        shifts: list[Fraction],
        curvature: Fraction,
    ) -> None:
        for row in self._inverse:
            row.append(Fraction(0))
        self._inverse.append([Fraction(0)] * (len(shifts) + 1))
        self._add_outer_product([*shifts, Fraction(-1)], 1 / curvature)
        self._active.append(constraint)
        self._multipliers.append(multiplier)

    def _release(self, position: int) -> None:
        column = list(self._inverse[position])
        self._add_outer_product(column, -1 / column[position])
        for row in self._inverse:
            del row[position]
        del self._inverse[position], self._active[position], self._multipliers[position]

    def _add_outer_product(self, vector: list[Fraction], factor: Fraction) -> None:
        filled = [(position, value) for position, value in enumerate(vector) if value]
        for position, value in filled:
            self._poll()
            row, scaled = self._inverse[position], factor * value
            for other, other_value in filled:
                row[other] += scaled * other_value
