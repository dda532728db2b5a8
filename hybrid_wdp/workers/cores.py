"""A machine's cores, shared out among the runs that an executor starts on it."""

import contextlib
import importlib.util
import os
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from hybrid_wdp.search.control import usable_cores

LONGEST_PAUSE = 0.05


@contextlib.contextmanager
def holding_cores(count: int, pulse: Callable[[], object]) -> Iterator[None]:
    """Wait until this many cores are free of our other runs, in whichever thread or process.

    A core is held by a lock on an empty file, which the system releases if its holder dies. Where
    there are no such locks, nothing waits.
    """
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):
            while importlib.util.find_spec("fcntl") and not _lock(count, held):
                held.close()  # Two runs that each kept some would wait for each other.
                pulse()
                time.sleep(random.SystemRandom().uniform(0, LONGEST_PAUSE))
        yield


def _lock(count: int, held: contextlib.ExitStack) -> bool:
    import fcntl

    folder = Path(tempfile.gettempdir(), f"hybrid-wdp-cores-{os.getuid()}")
    folder.mkdir(0o700, exist_ok=True)
    for core in usable_cores():
        file = os.open(folder / str(core), os.O_CREAT | os.O_RDWR | os.O_NOFOLLOW, 0o600)
        held.callback(os.close, file)
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if (count := count - 1) == 0:
                return True
    return False
