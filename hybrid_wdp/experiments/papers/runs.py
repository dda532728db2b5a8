"""What the papers' experiments share: suites of auctions, and solves on one thread."""

from collections.abc import Iterable, Sequence

from hybrid_wdp.experiments.findings import mean
from hybrid_wdp.generators import generate
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.result import Result
from hybrid_wdp.solve import solve


def suite(distribution: str, goods: int, bids: int, trials: int) -> list[Auction]:
    return [generate(distribution, goods=goods, bids=bids, seed=seed) for seed in range(trials)]


def solve_all(
    auctions: Iterable[Auction],
    method: str = "auto",
    time_limit: float | None = None,
    backend: str = "native",
) -> list[Result]:
    return [
        solve(auction, method=method, backend=backend, time_limit=time_limit, threads=1)
        for auction in auctions
    ]


def check_against(results: Sequence[Result], references: Sequence[Result]) -> None:
    """Two results for the same auction must not contradict each other."""
    for result, reference in zip(results, references, strict=True):
        if result.bound < reference.value or reference.bound < result.value:
            raise SolverError(
                f"{result.method} ({result.backend}) and {reference.method} ({reference.backend}) "
                f"disagree: {result.value} against {reference.value}; please report this"
            )


def mean_stat(results: Iterable[Result], name: str) -> float:
    return mean(result.stats[name] for result in results)


def mean_milliseconds(results: Iterable[Result]) -> float:
    return 1000 * mean(result.seconds for result in results)


def percent_of(results: Sequence[Result], references: Sequence[Result]) -> float:
    """The mean revenue, as a percentage of that of the references."""
    pairs = zip(results, references, strict=True)
    return 100 * mean(float(ours.value / best.value) if best.value else 1 for ours, best in pairs)


def cut_short(results: Iterable[Result]) -> int:
    return sum(result.stop == "time_limit" for result in results)


def marked(cell: str, *results: Iterable[Result]) -> str:
    """A cell with a star if the time limit ended any run behind it."""
    return f"{cell}*" if any(map(cut_short, results)) else cell
