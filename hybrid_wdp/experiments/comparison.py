"""The outcome of a comparison: a trial for each run, with summaries and disagreements."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.result import gap_between
from hybrid_wdp.model.terms import Side


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One run of a method on an instance. A failed run has the status `error`, and no figures.

    So has a run without an award. Its `stop` is `infeasible` if that is proved, and else `unknown`.
    """

    instance: str
    method: str
    backend: str
    seed: int
    status: Literal["optimal", "feasible", "error"] = "error"
    stop: str = ""
    value: Decimal | None = None
    bound: Decimal | None = None
    seconds: float | None = None
    error: str = ""
    time_limit: float | None = None
    threads: int = 1
    #: A digest of the auction's content.
    checksum: str = ""
    #: The seconds and the value at a sample of the improvements, including the first and last.
    history: tuple[tuple[float, Decimal], ...] = field(default=(), repr=False)
    stats: Mapping[str, int | float | str] = field(default_factory=FrozenDict, repr=False)

    @property
    def side(self) -> Side:
        return "buy" if self.stats.get("side") == "buy" else "sell"

    @property
    def short(self) -> int:
        """The units that a tender's award lacks."""
        return int(self.stats.get("short", 0))

    @property
    def contestant(self) -> str:
        """The method's name, followed by the back end's unless the back end is `auto`."""
        return self.method if self.backend == "auto" else f"{self.method} ({self.backend})"


@dataclass(frozen=True, kw_only=True)
class Summary:
    """One method with one back end, over all its runs. Means leave out the runs that failed."""

    contestant: str
    runs: int
    proved: int
    failed: int
    #: The mean revenue, as a fraction of the best revenue that any run found on the same instance.
    #: For a tender it is the least value found, as a fraction of the run's; or 0 if it is shorter.
    revenue_share: float | None
    mean_seconds: float | None
    median_seconds: float | None


class Comparison(Sequence[Trial]):
    """The trials, in the order of their instances, methods, back ends and seeds."""

    def __init__(self, trials: Iterable[Trial]) -> None:
        self._trials = tuple(trials)

    def __len__(self) -> int:
        return len(self._trials)

    def __getitem__(self, position: Any) -> Any:
        return self._trials[position]

    def __iter__(self) -> Iterator[Trial]:
        return iter(self._trials)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Comparison) and self._trials == other._trials

    def __hash__(self) -> int:
        return hash(self._trials)

    def __repr__(self) -> str:
        return f"<Comparison of {len(self)} runs>"

    @property
    def summaries(self) -> tuple[Summary, ...]:
        best = best_by_instance(self)
        return tuple(_summary(trials, best) for trials in by_contestant(self).values())

    @property
    def disagreements(self) -> tuple[str, ...]:
        """A message for each run whose claim another run's award refutes.

        In each such pair of runs, at least one is wrong.
        """
        best = best_by_instance(self)
        found = ((trial, _refutation(trial, best[trial.instance])) for trial in self)
        return tuple(f"{t.instance}: {t.contestant} says that {why}" for t, why in found if why)


def _refutation(trial: Trial, best: Trial) -> str | None:
    if best.value is None:
        return None
    other, value = best.contestant, spell(best.value)
    if trial.stop == "infeasible":
        return f"there is no award, but {other} found one"
    if trial.bound is None:
        return None
    if trial.status == "optimal" and best.short < trial.short:
        return f"the least shortfall is {trial.short}, but that of {other} is {best.short}"
    if trial.side == "buy" and trial.bound > best.value:
        return f"nothing costs less than {spell(trial.bound)}, but {other} paid {value}"
    if trial.side == "sell" and trial.bound < best.value:
        return f"nothing earns more than {spell(trial.bound)}, but {other} earned {value}"
    return None


def by_contestant(trials: Iterable[Trial]) -> dict[str, list[Trial]]:
    grouped = defaultdict(list)
    for trial in trials:
        grouped[trial.contestant].append(trial)
    return grouped


def best_by_instance(trials: Iterable[Trial]) -> dict[str, Trial]:
    best: dict[str, Trial] = {}
    for trial in trials:
        if _rank(trial) < _rank(best.setdefault(trial.instance, trial)):
            best[trial.instance] = trial
    return best


def _rank(trial: Trial) -> tuple[bool, int, Decimal]:
    value = trial.value or Decimal(0)
    return trial.value is None, trial.short, value if trial.side == "buy" else value.copy_negate()


def share_of_best(value: Decimal | None, best: Trial, short: int = 0) -> float:
    if best.side == "sell":
        return float((value or 0) / best.value) if best.value else 1.0
    if value is None or best.value is None or short > best.short:
        return 0.0
    return max(0.0, 1 - gap_between(value, best.value, "buy"))


def _summary(trials: list[Trial], best: dict[str, Trial]) -> Summary:
    seconds = [trial.seconds for trial in trials if trial.seconds is not None]
    shares = [
        share_of_best(t.value, best[t.instance], t.short) for t in trials if t.status != "error"
    ]
    return Summary(
        contestant=trials[0].contestant,
        runs=len(trials),
        proved=sum(trial.status == "optimal" for trial in trials),
        failed=len(trials) - len(shares),
        revenue_share=statistics.fmean(shares) if shares else None,
        mean_seconds=statistics.fmean(seconds) if seconds else None,
        median_seconds=statistics.median(seconds) if seconds else None,
    )
