"""A comparison for a person."""

from collections import Counter
from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from hybrid_wdp.experiments.comparison import Comparison
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.report.screen_tables import plain_table
from hybrid_wdp.wording import counted, optimal_to_within

MOST_ERRORS = 10
OF_BEST_IN_A_TENDER = (
    'For a tender, "Of best" is the least value found as a share of the run\'s own, '
    "or 0 if the run leaves more units short."
)


def comparison_view(comparison: Comparison) -> Iterator[RenderableType]:
    table = plain_table()
    table.add_column("Method", overflow="fold")
    for heading in ("Runs", "Proved", "Failed", "Of best", "Mean s", "Median s"):
        table.add_column(heading, justify="right", no_wrap=True)
    for summary in comparison.summaries:
        table.add_row(
            Text(printable(summary.contestant)),
            *map(str, (summary.runs, summary.proved, summary.failed)),
            _figure(summary.revenue_share, ".3%"),
            _figure(summary.mean_seconds, ".3f"),
            _figure(summary.median_seconds, ".3f"),
        )
    yield table
    if any(trial.side == "buy" for trial in comparison):
        yield Text(OF_BEST_IN_A_TENDER)
    yield from _rounding(comparison)
    failed = [trial for trial in comparison if trial.status == "error"]
    errors = Counter(trial.error for trial in failed)
    for error, runs in errors.most_common(MOST_ERRORS):
        first, *others = dict.fromkeys(t.instance for t in failed if t.error == error)
        where = f"{first} and {len(others)} more" if others else first
        yield Text(printable(f"{runs} failed: {error} (on {where})"), "yellow")
    if (more := len(errors) - MOST_ERRORS) > 0:
        yield Text(f"... and {more} more errors; the CSV has them all.", "yellow")
    for disagreement in comparison.disagreements:
        yield Text(f"EXACT METHODS DISAGREE on {printable(disagreement)}", "bold red")


def _rounding(comparison: Comparison) -> Iterator[Text]:
    """An optimal run's bound differs from its value only where prices were rounded."""
    margins = [
        EXACT.subtract(trial.bound, trial.value).copy_abs()
        for trial in comparison
        if trial.status == "optimal"
        and trial.bound is not None
        and trial.value is not None
        and trial.bound != trial.value
    ]
    if margins:
        yield Text(
            f"Prices were rounded in {counted(len(margins), 'proved run')}. "
            f"Each is {optimal_to_within(max(margins))}."
        )


def _figure(number: float | None, form: str) -> str:
    return "-" if number is None else format(number, form)
