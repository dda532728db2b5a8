"""Compiling every kernel ahead of its first use."""

import contextlib
import tempfile
import time
from collections.abc import Callable

from hybrid_wdp.backends.compiler import POLL_SECONDS, Compiler
from hybrid_wdp.model.errors import SolverError, check_listener, printable
from hybrid_wdp.preparing.rehearsals import STAGES
from hybrid_wdp.search.compiled.folders import DECORATORS, kept, kernel_sources
from hybrid_wdp.search.control import usable_cores


def prepare(*, on_progress: Callable[[int, int], object] | None = None) -> None:
    """Compile all the searches for this machine and cache them, so that no solve has to.

    What is in the cache already is not compiled again. Ctrl-C keeps what has been compiled.

    Args:
        on_progress: Called often with the number of functions compiled, and their total.

    Raises:
        SolverError: No folder for the cache can be written, or compiling failed.
    """
    check_listener("on_progress", on_progress)
    show = on_progress or (lambda done, total: None)
    total = sum(text.count(mark) for text in kernel_sources().values() for mark in DECORATORS)
    waiting, running = list(STAGES), list[Compiler]()
    with tempfile.TemporaryFile() as errors, contextlib.ExitStack() as ending:
        while waiting or running:
            if waiting and len(running) < len(usable_cores()):
                running.append(Compiler(waiting.pop(0), errors))
                ending.callback(running[-1].end)
            for ended in [compiler for compiler in running if not compiler.running]:
                if not ended.succeeded:
                    errors.seek(0)
                    raise _failure(ended, errors.read().decode(errors="replace"))
                running.remove(ended)
            show(min(len(set(kept())), total - 1), total)
            time.sleep(POLL_SECONDS)
    show(total, total)


def _failure(compiler: Compiler, errors: str) -> SolverError:
    if compiler.process is None:
        return SolverError(
            "the searches cannot be compiled ahead, as no folder for them can be written or no "
            "process can be started; set NUMBA_CACHE_DIR to a folder that you may write to"
        )
    last_words = errors.strip().rpartition("\n")[2] or f"status {compiler.process.returncode}"
    return SolverError(f"compiling failed: {printable(last_words)}")
