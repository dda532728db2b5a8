"""What a person sees. Rich is imported only when there is something to show."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from hybrid_wdp.experiments.comparison import Comparison
from hybrid_wdp.model.result import Progress, Result

#: A solve that ends sooner shows no progress.
QUIET_SECONDS = 0.5
COMPILING = "Compiling the search for this machine. This happens once, and is not timed."


def show_result(result: Result) -> None:
    from hybrid_wdp.report.terminal import result_view

    show(result_view(result))


def show_comparison(comparison: Comparison, *, to_stderr: bool) -> None:
    from hybrid_wdp.report.summary import comparison_view

    show(comparison_view(comparison), to_stderr=to_stderr)


def show(pieces: Iterable[object], *, to_stderr: bool = False) -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(highlight=False, stderr=to_stderr)
    for piece in pieces:
        console.print(piece, soft_wrap=isinstance(piece, Text))


@contextmanager
def progress_bar() -> Iterator[Callable[[int], None]]:
    """A function to call, with their total, as each piece of work ends. Only a terminal sees it."""
    from rich import progress
    from rich.console import Console

    # With no thread of its own, it is safe beside worker processes that are forked.
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )
    task = bar.add_task("", total=None)
    with bar:
        yield lambda total: bar.update(task, total=total, advance=1, refresh=True)


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """A listener that keeps one line up to date on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live

    from hybrid_wdp.report.terminal import progress_line

    live = Live(console=Console(stderr=True), transient=True, redirect_stdout=False)
    announced = False

    def update(progress: Progress) -> None:
        nonlocal announced
        if progress.compiling and not announced:
            announced = True
            live.console.print(COMPILING, style="dim", highlight=False)
        if progress.seconds >= QUIET_SECONDS:
            live.update(progress_line(progress))
            live.start(refresh=True)

    try:
        yield update
    finally:
        live.stop()
