"""Small solves that together call every kernel, with the types that real solves give it.

`tests/preparing/test_rehearsals.py` fails if a kernel is left out.
"""

from collections.abc import Callable

import numpy as np

from hybrid_wdp.backends.packing_job import model_of
from hybrid_wdp.certificates.proving.certificate import InMemory
from hybrid_wdp.certificates.proving.writing import write_certificate
from hybrid_wdp.methods.estimates import projection_bound
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.problem import ByRow
from hybrid_wdp.model.scaling import scaled_problem
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.tactics import Tactics
from hybrid_wdp.solving.solve import solve

#: Enough work for an engine to reach each of its steps on these auctions.
WORK = 5_000_000


def sales() -> None:
    """Presolve, and then each engine on each shape of sale that it suits."""
    from hybrid_wdp.search import greedy
    from hybrid_wdp.search.engines.branch_and_cut import SparseSearch
    from hybrid_wdp.search.engines.catalogue import ENGINES
    from hybrid_wdp.search.engines.structure import Structure
    from hybrid_wdp.search.presolve.pipeline import presolve
    from hybrid_wdp.search.scheduling.threads import Threads

    control, random = Control(), np.random.default_rng(0)
    kinds = [kind for kind in ENGINES if kind is not SparseSearch]  # It is the next stage.
    shapes = [_sale(8, 6, 2), _sale(60, 20, 3), _sale(200, 30, 5), _sale(60, 20, 3, 3, 7)]
    for auction in [*shapes, _sale(60, 4, 4, 9, 150)]:
        problem, _ = scaled_problem(table_of(auction))
        greedy.start(run := Run(problem, control))
        everything = np.ones_like(run.chosen)
        presolve(problem, run.chosen, everything, control, Strategy(most_unordered_bids=0))
        reduced = presolve(problem, run.chosen, everything, control, Strategy())
        for part in reduced.parts if reduced else []:
            structure = Structure(part.problem, Strategy())
            for kind in (kind for kind in kinds if kind.suits(structure)):
                best = Incumbent(part.problem, np.zeros(len(part.bids), np.bool_), control)
                kind.start(structure, best, random, Threads(1)).advance(WORK)


def programs() -> None:
    """Branch and cut, on packing and covering rows of single units and of several."""
    from hybrid_wdp.search.branch_and_cut.start import search_of
    from hybrid_wdp.search.branch_and_cut.walk import new_walk, wander

    eager = Tactics(least_estimated_length=0, roots_before_heavy_cuts=0, work_before_heavy_cuts=0)
    for auction in (_sale(200, 40, 4), _sale(100, 20, 4, 9, 25)):
        problem, _ = scaled_problem(table_of(auction))
        _, zeros, ones, *matrix, lower, upper = model_of(problem)
        packing, covering = (-problem.prices, (lower, upper)), (problem.prices, (upper, -lower))
        for costs, limits in (packing, covering):
            random = np.random.default_rng(0)
            search = search_of(costs, (zeros, ones), ByRow(*matrix), limits, eager, random)
            search.advance(20 * WORK)
    # The walk gets its first turn only late in a long search.
    model = search.stage.model
    wander(new_walk(model, np.zeros_like(model.costs), 0), 0, WORK)


def methods() -> None:
    single, several = _sale(20, 8, 2), _sale(20, 6, 2, 3, 5)
    for method in ("its", "cass", "lds", "greedy", "greedy:order=pg"):
        solve(single, method=method, backend="native", threads=1)
    for method in ("lsmu", "bnb:bound=average", "bnb"):
        solve(several, method=method, backend="native", threads=1)
    projection_bound(several)


def certificates() -> None:
    auction = _sale(60, 20, 3)
    write_certificate(auction, solve(auction, backend="cpsat", threads=1), InMemory())


def live() -> None:
    from hybrid_wdp.live import LiveAuction

    sale = _sale(20, 8, 2)
    auction = LiveAuction(sale.supply)
    for bid in sale.bids:
        auction.submit(bid)
    auction.quote(sale.bids[0].goods)


#: Each stage is compiled by one process. The longest come first.
STAGES: dict[str, Callable[[], None]] = {
    "programs": programs,
    "sales": sales,
    "certificates": certificates,
    "methods": methods,
    "live": live,
}


def _sale(bids: int, goods: int, size: int, most_units: int = 1, supply: int = 1) -> Auction:
    random = np.random.default_rng(0)
    offers = []
    for _ in range(bids):
        wanted = random.choice(goods, size, replace=False)
        bundle = {str(good): int(random.integers(most_units)) + 1 for good in wanted}
        offers.append(Bid(bundle, int(random.integers(800, 1200))))
    offers.append(Bid(["0"], 1))  # Presolve folds a bid for one single unit.
    return Auction(offers, {str(good): supply for good in range(goods)})
