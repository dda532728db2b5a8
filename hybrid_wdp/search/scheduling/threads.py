"""The threads of one solve."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from hybrid_wdp.search.engines.protocol import Sliced


class Threads:
    """A `ThreadPool` that includes the caller's thread. The others start when first needed."""

    def __init__(self, size: int) -> None:
        self.size = self._most = size
        #: The work that took no time of its own, since the busiest thread was doing more meanwhile.
        self.overlapped = 0
        self._pool: ThreadPoolExecutor | None = None

    def advance(self, searches: Sequence[Sliced], work: int) -> list[int]:
        first, *others = searches
        if others and self._pool is None:
            self._pool = ThreadPoolExecutor(self._most - 1, "hybrid-wdp")
        futures = [self._pool.submit(other.advance, work) for other in others if self._pool]
        spent = [first.advance(work), *(future.result() for future in futures)]
        self.overlapped += sum(spent) - max(spent)
        return spent

    def dismiss(self) -> None:
        if self._pool:
            self._pool.shutdown()
