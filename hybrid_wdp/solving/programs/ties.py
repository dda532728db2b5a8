"""Whether the best award of a program is the only one, and which favours the earliest bids.

Two awards differ if some bid wins in only one of them, or gets other units. The earliest award
gives the first bid as many units as any best award does, then likewise the second, and so on.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from hybrid_wdp.backends.program_run import Goal
from hybrid_wdp.formulation import Condition, Program
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.errors import Unproved, impossible_answer
from hybrid_wdp.solving.programs.resolver import MipResolver, best_value

#: One solve decides several variables, whose weights are like the places of a number up to this.
MOST_WEIGHT = 2**20


def settle_awards(
    resolver: MipResolver, program: Program, award: Award, gain: int, *, earliest: bool
) -> tuple[bool | None, Award]:
    """Whether this best award is tied, or `None` if time runs out; and the award to give."""
    gains = program.objective.gains
    counted = np.flatnonzero(gains)
    optima = program.extended(
        [Condition(dict(zip(counted.tolist(), gains[counted].tolist(), strict=True)), gain)]
    )
    values = program.variables_of(award)
    common = dict(values)
    try:
        while (other := _another(resolver, optima, common, gain)) is not None:
            if not earliest:
                return True, award
            common = dict(common.items() & program.variables_of(other).items())
        if len(common) == len(values):
            return False, award
        return True, _earliest(resolver, optima.fixing(common))
    except Unproved:
        return None, award


def _another(
    resolver: MipResolver, optima: Program, values: Mapping[int, int], gain: int
) -> Award | None:
    """A best award in which one of these variables has another value."""
    changes: dict[int, int] = {}
    conditions, least, flag = [], 1, len(optima.highest)
    for variable, value in values.items():
        highest = optima.highest.item(variable)
        if value == 0:
            changes[variable] = 1
        elif value == highest:
            changes[variable], least = -1, least - highest
        else:  # One flag says that the variable is above its value, and one that it is below.
            conditions.append(Condition({variable: 1, flag: -value - 1}, lower=0))
            conditions.append(
                Condition({variable: 1, flag + 1: highest - value + 1}, upper=highest)
            )
            changes[flag] = changes[flag + 1] = 1
            flag += 2
    program = optima.extended([*conditions, Condition(changes, least)], flag - len(optima.highest))
    run = resolver.settle(program, best_value(program), any_award=True, backend=_backend(resolver))
    if run.value > gain:
        raise impossible_answer("another award beats its optimum")
    return run.award


def _backend(resolver: MipResolver) -> str:
    """Whoever found the optimum, the rows here need a solver that computes in integers."""
    return "cpsat" if resolver.backend == "cbc" else resolver.backend


def _earliest(resolver: MipResolver, optima: Program) -> Award:
    award: Award | None = {}
    for block in list(_blocks(optima)):
        award = resolver.settle(
            optima, _most_of_each(optima, block), backend=_backend(resolver)
        ).award
        if award is None:
            raise impossible_answer("a best award was lost")
        values = optima.variables_of(award)
        optima = optima.fixing({variable: values[variable] for variable in block})
    return award or {}


def _blocks(program: Program) -> Iterator[list[int]]:
    """The undecided variables of the bids, each followed by that of its units, a few at a time."""
    extra = {bid: units.variable for bid, units in program.divisible.items()}
    block, weight = list[int](), 1
    for variable in (v for bid in range(program.bids) for v in (bid, extra.get(bid))):
        if variable is not None and program.lowest[variable] < program.highest[variable]:
            size = program.highest.item(variable) + 1
            if block and weight * size > MOST_WEIGHT:
                yield block
                block, weight = [], 1
            block.append(variable)
            weight *= size
    yield block


def _most_of_each(program: Program, block: list[int]) -> Goal:
    weights, weight = np.zeros_like(program.highest), 1
    for variable in reversed(block):
        weights[variable] = weight
        weight *= program.highest.item(variable) + 1

    def gain_of(award: Award, _: object) -> int:
        values = program.variables_of(award)
        return sum(weights.item(variable) * values[variable] for variable in block)

    return Goal(weights, gain_of)
