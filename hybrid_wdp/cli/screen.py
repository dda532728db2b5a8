"""What a person sees. Rich is imported only when there is something to show."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hybrid_wdp.model.result import Progress, Result

#: A solve that ends sooner shows no progress.
QUIET_SECONDS = 0.5
COMPILING = "Compiling the search for this machine. This happens once, and is not timed."


def show_result(result: Result) -> None:
    from rich.console import Console
    from rich.text import Text

    from hybrid_wdp.report.terminal import result_view

    console = Console(highlight=False)
    for piece in result_view(result):
        console.print(piece, soft_wrap=isinstance(piece, Text))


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

    def show(progress: Progress) -> None:
        nonlocal announced
        if progress.compiling and not announced:
            announced = True
            live.console.print(COMPILING, style="dim", highlight=False)
        if progress.seconds >= QUIET_SECONDS:
            live.update(progress_line(progress))
            live.start(refresh=True)

    try:
        yield show
    finally:
        live.stop()
