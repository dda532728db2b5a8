"""What a person sees. Rich is imported only when there is something to show."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.clearing.procedure import Display
from hybrid_wdp.experiments.comparison import Comparison
from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.formats.output import write_whole
from hybrid_wdp.formats.source import STANDARD_STREAM
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.result import Progress

#: A solve that ends sooner shows no progress.
QUIET_SECONDS = 0.5
COMPILING = "Compiling the search for this machine. This happens once, and is not timed."


def show_answer(answer: Clearing | Outlook) -> None:
    from hybrid_wdp.report.terminal import clearing_view, scenarios_view

    show(clearing_view(answer) if isinstance(answer, Clearing) else scenarios_view(answer))


def show_comparison(comparison: Comparison, *, to_stderr: bool) -> None:
    from hybrid_wdp.report.summary import comparison_view

    show(comparison_view(comparison), to_stderr=to_stderr)


def show(pieces: Iterable[object], *, to_stderr: bool = False) -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(highlight=False, stderr=to_stderr)
    for piece in pieces:
        console.print(piece, soft_wrap=isinstance(piece, Text), crop=False)


def say(as_json: bool, fields: Mapping[str, object], lines: Iterable[str]) -> None:
    if as_json:
        write_whole(STANDARD_STREAM, [dumps(fields), "\n"])
    else:
        for line in lines:
            print(line)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int | None], None]]:
    """A function to call with the pieces of work done, and their total. Only a terminal sees it."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    # With no thread of its own, it is safe beside worker processes that are forked.
    bar = progress.Progress(
        label,
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
    task, drawn = bar.add_task("", total=None), (0, 0.0)

    def update(done: int, total: int | None) -> None:
        nonlocal drawn
        if done != drawn[0] or time.monotonic() > drawn[1] + QUIET_SECONDS:
            drawn = done, time.monotonic()
            bar.update(task, completed=done, total=total, refresh=True)

    with bar:
        yield update


@contextmanager
def live_progress(auction: Auction) -> Iterator[Callable[[Progress], None] | None]:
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
            live.update(progress_line(progress, auction))
            live.start(refresh=True)

    try:
        yield update
    finally:
        live.stop()


TERMINAL = Display(live_progress, progress_bar)
