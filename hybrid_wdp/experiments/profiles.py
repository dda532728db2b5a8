"""A comparison's curves: revenue over time, and the performance profile of Dolan and Moré."""

import bisect
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hybrid_wdp.experiments.comparison import (
    Comparison,
    Trial,
    best_by_instance,
    by_contestant,
    share_of_best,
)
from hybrid_wdp.experiments.findings import Line, Panel, Plot, mean

MOMENTS = 120
LEAST_SECONDS = 1e-4


def comparison_plot(comparison: Comparison) -> Plot:
    trials = [trial for trial in comparison if trial.status != "error"]
    return Plot("comparison", "", [revenue_over_time(trials), performance_profile(comparison)])


def revenue_over_time(trials: Sequence[Trial], title: str | None = None) -> Panel:
    """Each contestant's mean revenue, from the moment when all its runs have an allocation."""
    best = best_by_instance(trials)
    last = max((trial.seconds or 0 for trial in trials), default=0)
    moments = np.geomspace(LEAST_SECONDS, 1.5 * max(last, LEAST_SECONDS), MOMENTS).tolist()
    lines = {}
    for name, contestant_trials in by_contestant(trials).items():
        first = max(
            (trial.history[0][0] for trial in contestant_trials if trial.history), default=0
        )
        x = [moment for moment in moments if moment >= first]
        y = [100 * mean(_share_at(t, s, best[t.instance]) for t in contestant_trials) for s in x]
        lines[name] = Line(x, y)
    word = _word_for_value(trials)
    title = f"{word.capitalize()} over time" if title is None else title
    return Panel(title, "seconds", f"% of the best {word} found", lines, log_x=True, steps=True)


def performance_profile(trials: Sequence[Trial]) -> Panel:
    """How often each contestant reached the best revenue within a multiple of the fastest time."""
    solved = {trial.instance for trial in trials if trial.status != "error"}
    trials = [trial for trial in trials if trial.instance in solved]
    best = best_by_instance(trial for trial in trials if trial.status != "error")

    def seconds_to_best(trial: Trial) -> float:
        goal = best[trial.instance]
        reached = trial.status != "error" and (trial.short, trial.value) == (goal.short, goal.value)
        return max(trial.seconds or 0, LEAST_SECONDS) if reached else math.inf

    fastest: dict[str, float] = defaultdict(lambda: math.inf)
    for trial in trials:
        fastest[trial.instance] = min(fastest[trial.instance], seconds_to_best(trial))
    ratios = {
        name: sorted(
            seconds_to_best(trial) / fastest[trial.instance] for trial in contestant_trials
        )
        for name, contestant_trials in by_contestant(trials).items()
    }
    finite = {
        ratio for sorted_ratios in ratios.values() for ratio in sorted_ratios if ratio < math.inf
    }
    x = sorted({1.0, *finite, 2 * max(finite, default=1.0)})
    lines = {
        name: Line(
            x, [100 * bisect.bisect(sorted_ratios, ratio) / len(sorted_ratios) for ratio in x]
        )
        for name, sorted_ratios in ratios.items()
    }
    x_label = "time, as a multiple of the fastest"
    y_label = f"% of runs ended at the best {_word_for_value(trials)}"
    return Panel("Performance profile", x_label, y_label, lines, log_x=True, steps=True)


def _word_for_value(trials: Sequence[Trial]) -> str:
    return "value" if any(trial.side == "buy" for trial in trials) else "revenue"


def _share_at(trial: Trial, moment: float, best: Trial) -> float:
    values = (value for seconds, value in trial.history if seconds <= moment)
    return max(share_of_best(value, best, trial.short) for value in [None, *values])
