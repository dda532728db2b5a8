"""CP-SAT's turns under `auto`, forced on against enumeration, and when they are due."""

import functools
import itertools
import math
import threading
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import cpsat, native
from hybrid_wdp.backends.auto import turns
from hybrid_wdp.backends.auto.hand_over import HandOver
from hybrid_wdp.backends.core_job import Core
from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.backends.or_tools import OrToolsFailed
from hybrid_wdp.backends.program_search import ProgramSearch
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.first_order import FirstOrder
from hybrid_wdp.search.engines.local.annealing import Annealing
from hybrid_wdp.search.engines.protocol import Role
from hybrid_wdp.search.strategy import Strategy
from tests import tenders
from tests.auctions import (
    KINDS,
    SHAPES,
    extreme_auction,
    hard_auction,
    optimum,
    revenue,
    small_auction,
    uniform_auction,
)
from tests.processes import python

BOTH = ("native", "cpsat")
AUCTION = uniform_auction(0, bids=60, goods=20, size=3)


@pytest.fixture
def eager(monkeypatch):
    """CP-SAT gets turns from the start, and the first ones are too short for most proofs."""
    constants = {"FIRST_BUDGET": 100, "BUDGET_PER_ENTRY": 0, "WORK_PER_UNIT": 10**7}
    for name, value in {**constants, "LEAST_SHARE": 10}.items():
        monkeypatch.setattr(turns, name, value)
    strategy = Strategy(small=0, first_turn=300, least_first_order_cells=0, work_alone=0)
    monkeypatch.setattr(native, "solve", functools.partial(native.solve, strategy=strategy))


@pytest.fixture(params=[1, 3], ids=["in turns", "beside"])
def forced(eager, monkeypatch, request):
    """A `solve` in which no engine of ours is exact."""
    monkeypatch.setattr(native, "ENGINES", (FirstOrder, Annealing))
    return functools.partial(wdp.solve, threads=request.param, time_limit=600)


def provers_of(solve, auctions):
    provers = Counter()
    for auction in auctions:
        result = solve(auction)
        assert (result.status, result.value) == ("optimal", optimum(auction))
        assert revenue(auction, result.winners) == result.value
        provers[result.proved_by] += 1
    return provers


@pytest.mark.slow
def test_the_hand_over_equals_enumeration(forced):
    auctions = [small_auction(n, *kind, bids=24, goods=10) for kind in KINDS for n in range(8)]
    assert provers_of(forced, auctions)[BOTH] >= 10


@pytest.mark.slow
def test_the_hand_over_equals_enumeration_at_the_limits_of_prices_and_units(forced):
    auctions = [extreme_auction(seed, shape, bids=20) for shape in SHAPES for seed in range(24)]
    assert provers_of(forced, auctions)[BOTH] >= 10


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 3])
def test_the_hand_over_agrees_with_our_exact_engines_when_they_search_too(eager, threads):
    hand_overs = 0
    for seed in range(8):
        auction = uniform_auction(seed, bids=90, goods=30, size=3, units=1 + seed % 2)
        ours, result = wdp.solve(auction, backend="native"), wdp.solve(auction, threads=threads)
        assert (result.status, result.value) == ("optimal", ours.value)
        assert (ours.proved_by, "hand_overs" in ours.stats) == (("native",), False)
        hand_overs += result.stats.get("hand_overs", 0)
    assert hand_overs


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_tenders_and_sales_with_rules_equal_enumeration(eager, monkeypatch, threads):
    advance, provers = ProgramSearch.advance, Counter()

    def stall(search):
        """It takes a few steps, which narrow the core, and then gets no further."""
        search.steps = getattr(search, "steps", 0) + 1
        return advance(search, 1) if search.steps <= 1 + seed % 5 else 1000

    monkeypatch.setattr(ProgramSearch, "advance", stall)
    monkeypatch.setattr(turns, "FIRST_BUDGET", 10**7)
    monkeypatch.setattr(turns, "LEAST_SHARE", 10**4)
    monkeypatch.setattr(turns.Turns, "in_sight", staticmethod(lambda work: True))
    for seed in range(150):
        case = tenders.random_case(seed)
        try:
            result = wdp.solve(tenders.build(case), threads=threads)
        except wdp.NoAward as no_award:
            found = None if no_award.proved else "unknown"
        else:
            found = (result.short, result.value) if result.status == "optimal" else "unproved"
            provers[result.proved_by] += 1
        assert found == tenders.best(case)
    assert provers[BOTH] >= 10


def test_cp_sat_takes_a_program_that_our_search_gives_up(monkeypatch):
    tender = wdp.Tender(AUCTION.bids, surplus=True)
    ours = wdp.solve(tender)
    monkeypatch.setattr(ProgramSearch, "gave_up", True)
    result = wdp.solve(tender)
    assert (ours.proved_by, wdp.verify(tender, ours).backend) == (("native",), "cpsat")
    assert (result.status, result.value, result.backend) == ("optimal", ours.value, "cpsat")


@pytest.mark.slow
def test_parts_ties_and_payments_are_right(forced):
    pieces = [uniform_auction(seed, bids=20, goods=9, size=3) for seed in range(5)]
    bids = [
        wdp.Bid([f"{number} {good}" for good in bid.goods], bid.price // 100)
        for number, piece in enumerate(pieces)
        for bid in piece.bids
    ]
    auction = wdp.Auction(bids)
    result = forced(auction, ties="earliest")
    other = wdp.solve(auction, backend="cbc")
    assert (result.status, result.value, result.proved_by) == ("optimal", other.value, BOTH)
    payments = functools.partial(wdp.compute_payments, auction, result, "vcg", time_limit=600)
    assert payments() == payments(backend="cbc")


@pytest.mark.slow
def test_the_result_says_who_proved_it_and_a_third_solver_verifies(forced, command):
    result = forced(AUCTION)
    assert (result.backend, result.proved_by) == ("cpsat", BOTH)
    assert wdp.verify(AUCTION, result).backend == "cbc"
    wdp.write(AUCTION, "a.json")
    arguments = ["solve", "a.json", "--time-limit", 600]
    assert "by the native and cpsat back ends" in command(*arguments, "-o", "r.html").out
    with open("r.html", encoding="utf-8") as report:
        assert "own search together with Google OR-Tools CP-SAT" in report.read()
    assert '"proved_by":["native","cpsat"]' in command(*arguments, "--json").out.replace(" ", "")


def test_a_proof_is_ours_if_cp_sat_only_tried(eager, monkeypatch):
    monkeypatch.setattr(cpsat, "solve_core", lambda job, budget: budget)
    result = wdp.solve(AUCTION, threads=1)
    assert result.stats["hand_overs"]
    assert (result.status, result.backend, result.proved_by) == ("optimal", "native", ("native",))


def test_a_false_bound_is_dropped_once_an_allocation_beats_it(eager, monkeypatch):
    def lie(job, budget):
        job.claim(job.least_gain)
        return budget

    auction = uniform_auction(3, bids=200, goods=50, size=4)
    monkeypatch.setattr(cpsat, "solve_core", lie)
    result = wdp.solve(auction, threads=1)
    assert result.stats["refuted_claims"]
    assert (result.status, result.proved_by) == ("optimal", ("native",))
    assert result.value == wdp.solve(auction, backend="native").value


def test_our_engines_go_on_where_cp_sat_fails(eager, monkeypatch):
    def refuse(job, budget):
        refusals.append(job)
        raise OrToolsFailed("refused")

    refusals = []
    monkeypatch.setattr(cpsat, "solve_core", refuse)
    assert wdp.solve(AUCTION, threads=1).status == "optimal"
    assert refusals


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_turn_reports_progress_and_gives_way_to_ctrl_c(eager, monkeypatch, threads):
    def press_in_a_turn(progress):
        if any(thread.name == "cpsat" for thread in threading.enumerate()):
            raise KeyboardInterrupt

    monkeypatch.setattr(turns, "WORK_PER_UNIT", 1e-3)
    with pytest.raises(wdp.Interrupted):
        wdp.solve(hard_auction(), threads=threads, on_progress=press_in_a_turn)
    assert wdp.solve(hard_auction(), threads=threads, time_limit=0.5).stop == "time_limit"
    assert not any(thread.name == "cpsat" for thread in threading.enumerate())


def test_one_thread_gives_the_same_winners_among_many_ties(eager):
    auction = wdp.Auction([wdp.Bid(bid.goods, 1) for bid in uniform_auction(5, 90, 40, 4).bids])
    first, second = (wdp.solve(auction, threads=1) for _ in range(2))
    assert first.stats["hand_overs"] == second.stats["hand_overs"]
    assert first.winners == second.winners


@pytest.mark.slow
def test_a_turn_on_any_model_finds_the_best_solution_within_its_core():
    outcomes = Counter()
    for seed in range(150):
        draw = np.random.default_rng(seed).integers
        matrix, gains, lower = draw(-3, 4, (3, 4)), draw(-9, 10, 4), draw(-6, 2, 3)
        upper = np.where(draw(0, 2, 3), NO_LIMIT, lower + draw(0, 9, 3))
        rows = np.arange(0, 13, 4), np.tile(np.arange(4), 3), matrix.ravel(), lower, upper
        model = IntegerModel(gains, np.zeros(4, int), np.full(4, 3), *rows)
        lowest = draw(0, 2, 4)
        core = Core(
            lowest, lowest + draw(0, 3, 4), int(draw(-20, 5)) if seed % 3 else -NO_LIMIT, 999
        )
        points = map(np.array, itertools.product(*map(range, core.lowest, core.highest + 1)))
        allowed = [x for x in points if ((lower <= matrix @ x) & (matrix @ x <= upper)).all()]
        best = max([core.to_beat, *(gains @ x for x in allowed)])
        turn = turns.Turn(model, core, 10**10, Control())
        turn.finish()
        assert (turn.job.settled, turn.job.bound) == (True, best)
        if best > core.to_beat:
            assert turn.job.solution.tolist() in [x.tolist() for x in allowed if gains @ x == best]
        outcomes[best > core.to_beat] += 1
    assert min(outcomes[True], outcomes[False]) > 20


def first_turn_at(work_left, promise):
    pacing = turns.Turns(1000, Control())
    return next(w for w in itertools.count(0, 10**8) if pacing.start_is_due(w, work_left, promise))


def test_a_turn_comes_soon_only_where_the_gap_is_narrow_and_our_forecast_poor():
    narrow, wide = (turns.promise_of(value, 10_000, 0.005) for value in (9990, 8000))
    soon = first_turn_at(math.inf, narrow)
    assert soon < 10**9
    assert first_turn_at(0, narrow) > 5 * soon
    assert first_turn_at(math.inf, wide) > 50 * soon


def first_hand_over_at(*, halved_at=(), relaxed=True, threads=1):
    """Our work by the first turn, on a sale whose gap is narrow and has no end in sight."""
    problem = SimpleNamespace(rows=range(1000))
    best = SimpleNamespace(problem=problem, control=Control(), cutoff=10**6, bound=10**6 + 1000)
    ours = SimpleNamespace(role=Role.EXACT, relaxed=relaxed, work_left=lambda: math.inf)
    now = SimpleNamespace(structure=SimpleNamespace(is_knapsack=False), started={"ours": ours})
    hand_over = HandOver(best, None, SimpleNamespace(size=threads))
    step = 1
    while not hand_over.review(now, step * 10**8):
        step += 1
        if step in halved_at:
            best.bound -= int(0.6 * (best.bound - best.cutoff))
    return step


def test_a_turn_waits_while_our_engines_solve_the_lp_or_keep_halving_the_gap():
    soon = first_hand_over_at()
    assert first_hand_over_at(halved_at=[4, 8]) == 8 + soon
    assert 3 * soon < first_hand_over_at(relaxed=False) <= 4 * soon
    assert first_hand_over_at(halved_at=[4, 8], relaxed=False, threads=2) == soon


@pytest.mark.slow
def test_an_auction_that_we_prove_quickly_never_imports_or_tools():
    script = """
import sys, hybrid_wdp as wdp
from tests.auctions import uniform_auction
print(wdp.solve(uniform_auction(1, 150, 40, 3)).proved_by, "ortools" in sys.modules)
"""
    assert python(script) == "('native',) False\n"
