"""The process that `backends/compiler.py` starts, with the name of a stage and of a lock file."""

import contextlib
import gc
import os
import sys
import threading

from hybrid_wdp.preparing.rehearsals import STAGES
from hybrid_wdp.workers.pipes import take_standard_input


def main(stage: str, lock: str) -> None:
    threading.Thread(target=_end_with, args=[take_standard_input()], daemon=True).start()
    gc.disable()  # The compiler makes millions of objects, and keeps most of them.
    with open(lock, "ab") as held:
        # Several programs may start at once. One compiles, and the others then find the work done.
        with contextlib.suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(held, fcntl.LOCK_EX)
        STAGES[stage]()
    os._exit(0)


def _end_with(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
