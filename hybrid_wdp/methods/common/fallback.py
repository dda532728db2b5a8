"""What a paper's search falls back on when it is stopped early."""

from collections.abc import Iterator
from contextlib import contextmanager

from hybrid_wdp.search import greedy
from hybrid_wdp.search.run import Run


@contextmanager
def greedy_fallback(run: Run, *, only_if_empty: bool = False) -> Iterator[None]:
    """Give the run an upper bound now, and a greedy allocation if a limit or Ctrl-C ends it.

    The search never sees that allocation, so its counters are those of the paper's algorithm.
    A heuristic asks for it `only_if_empty`, as its own revenue is what is being studied.
    """
    fallback = Run(run.problem, run.control)
    try:
        greedy.start(fallback)
        run.tighten(fallback.bound)
        yield
    finally:
        wanted = run.control.must_stop and not (only_if_empty and run.value)
        if wanted and fallback.value > run.value:
            run.offer(fallback.chosen)
            run.stats["greedy_fallback"] = 1
