"""Each rule of inference, against every whole point of a small square."""

import operator
import random
from fractions import Fraction
from itertools import product

from hybrid_wdp.certificates.checking import logic

POINTS = frozenset(product(range(-3, 4), repeat=2))
RELATIONS = {logic.AT_MOST: operator.le, logic.EXACTLY: operator.eq, logic.AT_LEAST: operator.ge}
HALF = Fraction(1, 2)


def random_constraint(draw):
    terms = {n: own for n in (0, 1) if (own := draw.choice([0, 0, 0, 1, 1, 1, -2, HALF]))}
    limit = draw.choice([-1, -HALF, 0, HALF, 1])
    return logic.Constraint(draw.choice(list(RELATIONS)), limit, terms)


def points_of(constraint):
    holds, terms = RELATIONS[constraint.sense], constraint.terms.items()
    return {x for x in POINTS if holds(sum(own * x[n] for n, own in terms), constraint.limit)}


def unless_flawed(rule, *arguments):
    try:
        return [rule(*arguments)]
    except logic.Flaw:
        return []


def test_a_sum_and_its_rounding_hold_wherever_their_sources_do():
    draw, tightened = random.Random(0), 0
    for _ in range(600):
        sources = [random_constraint(draw) for _ in range(2)]
        multipliers, divisor = draw.choices(range(-2, 3), k=2), draw.randint(1, 2)
        for total in unless_flawed(logic.combined, sources, multipliers, divisor):
            assert set.intersection(*map(points_of, sources)) <= points_of(total)
            for rounded in unless_flawed(logic.rounded, total):
                assert points_of(rounded) == points_of(total)
                tightened += rounded.limit != total.limit
    assert tightened > 50


def test_what_is_implied_holds_too_and_the_cases_of_a_split_leave_nothing_out():
    draw, implied, splits = random.Random(0), 0, 0
    drawn = [random_constraint(draw) for _ in range(150)]
    for (one, its), (other, others) in product([(c, points_of(c)) for c in drawn], repeat=2):
        if one.implies(other):
            assert its <= others
            implied += not one.is_absurd
        for _ in unless_flawed(logic.require_split, one, other):
            assert its | others == POINTS
            splits += 1
    assert min(implied, splits) > 20
