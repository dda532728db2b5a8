"""`solve`: scale an auction to integers, run a method on it, and build the `Result` in money."""

import warnings
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from hybrid_wdp.backends.door import impossible_answer, solve_with
from hybrid_wdp.methods import Method, as_method
from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import HOW_TO_PROVE, AuctionWarning, InputError, quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.result import Interrupted, Progress, Result, Stop
from hybrid_wdp.model.scaling import scaled_problem
from hybrid_wdp.model.settings import one_of
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.search.run import Run

#: `on_progress` is called at least this often while a search finds nothing new.
HEARTBEAT_SECONDS = 0.2
TIE_RULES = ("any", "check", "earliest")


def solve(
    auction: Auction,
    *,
    method: Method | str = "auto",
    backend: str = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    threads: int | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], object] | None = None,
    ties: str = "any",
) -> Result:
    """Find the bids of greatest total price that fit the supply, at most one from each group.

    Args:
        method: The algorithm, as an object or as text such as `lsmu:beta=3`.
        backend: The exact solver: `auto`, `native`, `cpsat` or `cbc`.
        time_limit: Seconds after which to return the best allocation so far. Importing and
            compiling do not count.
        gap: Stop once (bound - value) / bound is at most this fraction.
        threads: The most threads to use; by default, one for each core.
        seed: The seed for all random choices.
        on_progress: Called on this thread with each better value or bound, and a few times a
            second otherwise.
        ties: `check` finds out whether another allocation earns the same. `earliest` also
            picks the optimum that favours earlier bids, whatever the back end.

    Raises:
        InputError: An argument is wrong.
        Interrupted: Ctrl-C was pressed. Its `result` is the best allocation so far.
        SolverError: The back end could not be started, or failed.
    """
    table, algorithm = table_of(auction), as_method(method)
    algorithm.check_backend(backend)
    if on_progress is not None and not callable(on_progress):
        raise InputError(f"on_progress must be a function, not {quote(on_progress)}")
    ties = one_of(*TIE_RULES).apply("ties", ties)
    control = checked_control(time_limit, gap, threads, seed)

    with control.running():
        problem, scale = scaled_problem(table)
        journal, goods = _Journal(table, scale, on_progress), len(table.names)
        run = Run(problem, control, journal.observe, goods=goods, step=float(scale.step))
        control.on_compile = lambda: journal.announce_compiling(run)
        tied = None
        try:
            solve_with(backend, run, algorithm.search)
            run.report()
            tied = None if ties == "any" else _settle_ties(run, ties)
        except KeyboardInterrupt:
            control.interrupted = True
        result = _checked_result(
            table, run, journal, str(algorithm), algorithm.solver(backend), tied
        )
    if result.rounded_to is not None:
        proved = result.status == "optimal"
        within = money.EXACT.subtract(result.bound, result.value) if proved else None
        notice = money.rounding_notice(result.rounded_to, within)
        warnings.warn(notice, AuctionWarning, stacklevel=2)
    if control.interrupted:
        raise Interrupted(result)
    return result


def _settle_ties(run: Run, rule: str) -> bool | None:
    tied = None
    if run.bound == run.value:
        with run.control.starting_up():
            from hybrid_wdp.methods.ties import settle_ties
        tied = settle_ties(run, earliest=rule == "earliest")
    if tied is None and rule == "earliest" and not run.control.interrupted:
        warnings.warn(
            f"the tie rule was not applied, as it needs proved optima; {HOW_TO_PROVE}",
            AuctionWarning,
            stacklevel=3,
        )
    return tied


class _Journal:
    """Turns a run's integers into money, for the history and for `on_progress`."""

    def __init__(
        self, table: BidTable, scale: money.Scale, listener: Callable[[Progress], object] | None
    ) -> None:
        self.scale = scale
        self.history: list[Progress] = []
        self._table = table
        self._listener = listener
        self._last: tuple[int, int] | None = None
        self._last_told = 0.0

    def observe(self, run: Run) -> None:
        if changed := (run.value, run.bound) != self._last:
            self._last = run.value, run.bound
            self.history.append(self.progress(run))
        if self._listener and (
            changed or run.control.seconds > self._last_told + HEARTBEAT_SECONDS
        ):
            self._last_told = run.control.seconds
            self._listener(self.history[-1] if changed else self.progress(run))

    def announce_compiling(self, run: Run) -> None:
        if self._listener:
            self._listener(self.progress(run, compiling=True))

    def bound(self, run: Run) -> Decimal:
        """The run's upper bound in money. A run counts only what bids offer above the reserves."""
        return money.EXACT.add(self.scale.bound(run.bound), self._table.all_reserves)

    def progress(self, run: Run, *, compiling: bool = False) -> Progress:
        if self.scale.rounded_to is None:
            value = money.EXACT.add(self.scale.money(run.value), self._table.all_reserves)
        else:
            surpluses = (self._table.surpluses[bid] for bid in np.flatnonzero(run.chosen))
            value = money.total([*surpluses, self._table.all_reserves])
        bound = self.bound(run)
        return Progress(seconds=run.control.seconds, value=value, bound=bound, compiling=compiling)


def _checked_result(
    table: BidTable, run: Run, journal: _Journal, method: str, backend: str, tied: bool | None
) -> Result:
    chosen = np.flatnonzero(run.chosen)
    winners = tuple(map(table.bid, chosen.tolist()))
    value = money.total([*map(table.surpluses.__getitem__, chosen.tolist()), table.all_reserves])
    bound = journal.bound(run)
    # The answer was checked against the integer problem. This checks the translation as well.
    if not table.allows(chosen) or bound < value:
        raise impossible_answer("it does not hold for the auction as given")
    if value == bound:
        bound = value  # The same number, spelled the same way.
    left = table.unsold(chosen)
    unsold = np.flatnonzero(left)
    seconds = run.control.seconds
    # Drop any bound that an outside solver claimed and an allocation later refuted.
    history = [step for step in journal.history if step.bound >= bound]
    return Result(
        status="optimal" if run.bound == run.value else "feasible",
        stop=_why_it_stopped(run),
        value=value,
        bound=bound,
        winners=winners,
        unsold=FrozenDict(
            zip((table.names[g] for g in unsold), left[unsold].tolist(), strict=True)
        ),
        seconds=seconds,
        method=method,
        backend=backend,
        stats=FrozenDict(
            {**+run.counters, **run.stats, "startup_seconds": run.control.startup_seconds}
        ),
        history=(*history, Progress(seconds=seconds, value=value, bound=bound)),
        rounded_to=journal.scale.rounded_to,
        tied=tied,
    )


def _why_it_stopped(run: Run) -> Stop:
    if run.bound == run.value:
        return "proved"
    if run.control.interrupted:
        return "interrupted"
    if run.within_gap:
        return "gap"
    return "time_limit" if run.control.must_stop else "finished"
