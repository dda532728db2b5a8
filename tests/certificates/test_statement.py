"""The statement's optimum is the auction's, by an enumeration that shares no code with it."""

import math
import operator
from fractions import Fraction

import pytest
from ortools.sat.python import cp_model

import hybrid_wdp as wdp
from hybrid_wdp.certificates.statement import statement_of
from hybrid_wdp.formulation import unavoidable_shortfall
from hybrid_wdp.model.auction import table_of
from tests import auctions, tenders

RELATIONS = {"L": operator.le, "E": operator.eq, "G": operator.ge}


def optimum_of(statement):
    """`None` if the constraints have no solution."""
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    unknowns = [model.new_int_var(-999, 999, own.name) for own in statement.variables]
    for row in statement.constraints():
        total = sum(coefficient * unknowns[n] for n, coefficient in row.terms.items())
        model.add(RELATIONS[row.sense](total, row.limit))
    pairs = [(own.value, x) for own, x in zip(statement.variables, unknowns, strict=True)]
    scale = math.lcm(*(value.denominator for value, _ in pairs))
    objective = sum(int(value * scale) * x for value, x in pairs)
    (model.maximize if statement.maximise else model.minimize)(objective)
    solver.parameters.num_workers, solver.parameters.cp_model_presolve = 1, False
    if solver.solve(model) == cp_model.INFEASIBLE:
        return None
    return sum(value * solver.value(x) for value, x in pairs)


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(4))
def test_both_statements_have_the_best_award_as_their_optimum(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        case = tenders.random_case(seed, most_bids=5)
        table, best = table_of(tenders.build(case)), tenders.best(case)
        weighing = statement_of(table, weigh_shortfall=True)
        assert optimum_of(weighing) == (best and best.value + weighing.penalty * best.short), seed
        covering = statement_of(table, weigh_shortfall=False)
        if table.terms.may_be_short:
            covers = best and best.short == unavoidable_shortfall(table)
            assert optimum_of(covering) == (best.value if covers else None), seed
        else:
            assert list(covering.constraints()) == list(weighing.constraints())


@pytest.mark.parametrize(("shape", "prices"), auctions.KINDS)
def test_a_plain_sale_is_worth_its_surpluses_and_all_its_reserves(shape, prices):
    sale = auctions.with_reserves(auctions.small_auction(0, shape, prices, bids=10), 0)
    gains = [auctions.surplus(sale, bid) for bid in sale.bids]
    best = max(sum(gains[n] for n in winners) for winners in auctions.allocations(sale))
    kept = sum(sale.supply[good] * reserve for good, reserve in sale.reserves.items())
    assert optimum_of(statement_of(table_of(sale), weigh_shortfall=False)) == Fraction(best + kept)


def test_the_shortfall_counts_even_where_no_award_can_change_it():
    tender = wdp.Tender([wdp.Bid(["a"], 3)], {"a": 1, "b": 2}, reserves={"a": 5})
    statement = statement_of(table_of(tender), weigh_shortfall=True)
    assert optimum_of(statement) == 3 + 2 * statement.penalty
