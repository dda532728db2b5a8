"""The traps of CP-SAT. Float prices and colliding names are in the contract."""

import threading
import time

import pytest
from ortools.sat.python import cp_model

import hybrid_wdp as wdp
from hybrid_wdp.backends import cpsat
from tests.auctions import extreme_auction, hard_auction, optimum, uniform_auction
from tests.processes import python

AUCTION = uniform_auction(0, bids=60, goods=20, size=3)


@pytest.fixture
def tamper(monkeypatch):
    """Have a function see, and change, the solver and the model just before the real solve."""

    def install(change):
        real = cp_model.CpSolver.solve

        def solve(solver, model, callback):
            change(solver, model)
            return real(solver, model, callback)

        monkeypatch.setattr(cp_model.CpSolver, "solve", solve)

    return install


def test_the_options_reach_the_solver(tamper):
    seen = []
    tamper(lambda solver, model: seen.extend([solver.parameters, model.proto]))
    wdp.solve(AUCTION, backend="cpsat", threads=1, seed=7)
    parameters, model = seen
    assert (parameters.absolute_gap_limit, parameters.relative_gap_limit) == (0, 0)
    assert (parameters.num_workers, parameters.linearization_level) == (1, 2)
    assert parameters.random_seed == 7
    assert len(model.objective.coeffs) == 60
    assert not model.has_floating_point_objective()


@pytest.mark.slow
def test_ctrl_c_still_raises_after_a_solve():
    script = """
import os, signal, time
import hybrid_wdp as wdp
wdp.solve(wdp.Auction([wdp.Bid(["a"], 1), wdp.Bid(["a"], 2)]), backend="cpsat")
try:
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(60)
except KeyboardInterrupt:
    print("raised")
"""
    assert python(script) == "raised\n"


def test_an_invalid_model_is_an_error_and_not_a_revenue_of_0(tamper):
    tamper(lambda solver, model: model.new_int_var(1, 0, ""))
    with pytest.raises(wdp.SolverError, match="CP-SAT refused the model"):
        wdp.solve(AUCTION, backend="cpsat")


def test_among_ties_the_value_is_the_same():
    auction = wdp.Auction(wdp.Bid([good, (good + 1) % 9], 1) for good in range(9))
    results = [wdp.solve(auction, backend="cpsat", seed=seed, threads=2) for seed in range(4)]
    assert {(result.value, result.status) for result in results} == {(4, "optimal")}


def test_a_stop_sent_before_the_search_starts_is_repeated(tamper, monkeypatch):
    first_stop = threading.Event()
    real_stop = cp_model.CpSolver.stop_search

    def stop(solver):
        real_stop(solver)
        first_stop.set()

    def start_late(solver, model):
        first_stop.wait()
        time.sleep(cpsat.POLL_SECONDS / 4)

    monkeypatch.setattr(cp_model.CpSolver, "stop_search", stop)
    tamper(start_late)
    assert wdp.solve(hard_auction(), backend="cpsat", time_limit=0.3).stop == "time_limit"


@pytest.mark.parametrize("most_winners", [-1, 1], ids=["infeasible", "false optimum"])
def test_a_claim_below_an_allocation_that_we_hold_is_distrusted(tamper, most_winners):
    def cut_off(solver, model):
        wins = [model.get_bool_var_from_proto_index(bid) for bid in range(60)]
        model.add(sum(wins) <= most_winners)

    tamper(cut_off)
    result = wdp.solve(AUCTION, backend="cpsat")
    assert (result.status, result.stop) == ("feasible", "finished")
    assert 0 < result.value <= wdp.solve(AUCTION).value <= result.bound
    assert result.stats["refuted_claims"] > 0


def test_a_clash_with_highspy_is_named():
    script = """
import sys, types
sys.modules["highspy"] = types.ModuleType("highspy")
sys.modules["ortools.sat.python"] = None
import hybrid_wdp as wdp
try:
    wdp.solve(wdp.Auction([wdp.Bid(["a"], 1)]), backend="cpsat")
except wdp.SolverError as error:
    print(error)
"""
    assert "import ortools before highspy" in python(script)


@pytest.mark.parametrize("seed", [196, 362, 689, 1063])
def test_cpsats_presolve_does_not_cut_off_the_optimum_of_large_coefficients(seed):
    auction = extreme_auction(seed)
    result = wdp.solve(auction, backend="cpsat", threads=1)
    assert (result.status, result.value) == ("optimal", optimum(auction))
