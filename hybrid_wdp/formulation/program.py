"""An auction with any terms as the solvers see it: integers, and no names."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask, starts_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.money import EXACT

#: The upper limit of a row that has none. Its negative is the lower limit of a row that has none.
NO_LIMIT = 2**62
#: Stands for the rule, or the good, of a row that comes from none.
NONE = -1


class Objective(NamedTuple):
    """Maximise `gains @ x`, which is worth `money(gains @ x)`. A tender's `step` is negative."""

    gains: IntVector
    step: Decimal
    offset: Decimal
    #: The power of ten that gains were rounded up to, if they had too many digits. A bound on the
    #: gains is then still a bound on the value.
    rounded_to: Decimal | None = None

    def money(self, gain: int) -> Decimal:
        return EXACT.fma(self.step, gain, self.offset)


class Shortfall(NamedTuple):
    """A tender is `offset - gains @ x` units short. That comes before the value."""

    gains: IntVector
    offset: int


class ExtraUnits(NamedTuple):
    """A divisible bid that wins gets `least` units, and as many more as `variable` says."""

    least: int
    variable: int | None


class Condition(NamedTuple):
    """A further row, with the coefficient of each of its variables."""

    terms: Mapping[int, int]
    lower: int = -NO_LIMIT
    upper: int = NO_LIMIT


@dataclass(frozen=True, eq=False, kw_only=True)
class Program:
    """Choose whole numbers `lowest <= x <= highest` that keep each row from `lower` to `upper`.

    Row `i` sums `entries[k] * x[columns[k]]` for `k` from `starts[i]` to `starts[i + 1]`. No such
    sum, and no sum of gains, can pass 2^53. A row that nothing meets may have no entries, or have
    `lower` above `upper`.

    The first `bids` variables say whether each bid wins. Every solution is an allowed award, and
    every allowed award has a solution with its value and shortfall. Its other solutions, such as
    one that leaves a discount unclaimed, look worse than the award is, and never better.
    """

    bids: int
    lowest: IntVector
    highest: IntVector
    starts: IntVector
    columns: IntVector
    entries: IntVector
    lower: IntVector
    upper: IntVector
    #: For each row, the position of the rule that it enforces, and of the good that it counts.
    rule: IntVector
    good: IntVector
    #: The value is exactly `objective.offset` + `values @ x`.
    values: tuple[Decimal, ...]
    objective: Objective
    #: `None` unless awards can differ in how short they are, and that is still to be settled.
    shortfall: Shortfall | None
    divisible: Mapping[int, ExtraUnits]

    def award(self, solution: IntVector) -> Award:
        award: dict[int, int | None] = dict.fromkeys(np.flatnonzero(solution[: self.bids]).tolist())
        for bid in award.keys() & self.divisible.keys():
            least, variable = self.divisible[bid]
            award[bid] = least + (0 if variable is None else int(solution[variable]))
        return award

    def variables_of(self, award: Award) -> dict[int, int]:
        """The values that this award gives to the variables of the bids and of their units."""
        values = {bid: int(bid in award) for bid in range(self.bids)}
        for bid, (least, variable) in self.divisible.items():
            if variable is not None:
                values[variable] = (award.get(bid) or least) - least
        return values

    def admits(self, solution: IntVector) -> bool:
        if ((solution < self.lowest) | (solution > self.highest)).any():
            return False
        sums = self._row_sums(self.entries * solution[self.columns])
        return bool(((self.lower <= sums) & (sums <= self.upper)).all())

    def unreachable_rows(self) -> Mask:
        """The rows that cannot be met, going by the variables' own limits alone."""
        ends = self.entries * self.lowest[self.columns], self.entries * self.highest[self.columns]
        least, most = self._row_sums(np.minimum(*ends)), self._row_sums(np.maximum(*ends))
        return np.maximum(least, self.lower) > np.minimum(most, self.upper)

    def _row_sums(self, terms: IntVector) -> IntVector:
        # The running sum may wrap around, but its differences are right.
        return np.diff(starts_of(terms)[self.starts])

    def fixing(self, values: Mapping[int, int]) -> "Program":
        """The program in which these variables have these values."""
        if not values:
            return self
        lowest, highest = self.lowest.copy(), self.highest.copy()
        lowest[list(values)] = highest[list(values)] = list(values.values())
        return replace(self, lowest=lowest, highest=highest)

    def extended(self, conditions: Sequence[Condition], flags: int = 0) -> "Program":
        """With further rows, and with this many more variables of 0 or 1, which have no value."""

        def joined(old: IntVector, new: list[int]) -> IntVector:
            return np.concatenate([old, np.array(new, np.int64)])

        lengths = [len(condition.terms) for condition in conditions]
        return replace(
            self,
            lowest=joined(self.lowest, [0] * flags),
            highest=joined(self.highest, [1] * flags),
            starts=starts_of(joined(np.diff(self.starts), lengths)),
            columns=joined(self.columns, [v for row in conditions for v in row.terms]),
            entries=joined(self.entries, [n for row in conditions for n in row.terms.values()]),
            lower=joined(self.lower, [row.lower for row in conditions]),
            upper=joined(self.upper, [row.upper for row in conditions]),
            rule=joined(self.rule, [NONE] * len(conditions)),
            good=joined(self.good, [NONE] * len(conditions)),
            values=self.values + (Decimal(0),) * flags,
            objective=self.objective._replace(gains=joined(self.objective.gains, [0] * flags)),
            shortfall=None,
        )

    def without(self, rules: Collection[int] = (), goods: Collection[int] = ()) -> "Program":
        """The program in which these rules need not hold, and these goods may be short."""
        dropped = np.isin(self.rule, list(rules))
        return replace(
            self,
            lower=np.where(dropped | np.isin(self.good, list(goods)), -NO_LIMIT, self.lower),
            upper=np.where(dropped, NO_LIMIT, self.upper),
        )
