"""Finding the CBC program, and running it so that it obeys our deadline and never outlives us."""

import contextlib
import functools
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from hybrid_wdp.model.errors import SolverError

GUARD = Path(__file__).with_name("guard.py")
LOG = "log.txt"
POLL_SECONDS = 0.02
#: How long CBC has, once asked to stop, to write what it has found.
GRACE_SECONDS = 0.4


@functools.cache
def find_cbc(bundled: str | None) -> str:
    """PuLP's own CBC if it starts on this machine, and else one on the path."""
    for candidate in (bundled, shutil.which("cbc")):
        if candidate and _starts(candidate):
            return os.path.abspath(candidate)
    raise SolverError(
        "the CBC that comes with PuLP does not start on this machine. Put a cbc program on the "
        'path ("brew install cbc" or "apt install coinor-cbc"), or choose another back end'
    )


def _starts(program: str) -> bool:
    try:
        trial = subprocess.run(
            [program, "-quit"], input=b"", capture_output=True, timeout=30, start_new_session=True
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return trial.returncode == 0


def run_cbc(
    program: str, arguments: list[str], folder: Path, keep_going: Callable[[str], bool]
) -> tuple[str, bool]:
    """Run CBC in `folder`, showing `keep_going` each new piece of its log.

    Returns the whole log, and whether we stopped CBC. Files are named relative to the folder,
    since CBC cannot take a path with a space. CBC runs in its own session, out of Ctrl-C's reach.
    """
    command = [sys.executable, "-I", "-S", str(GUARD), program, *arguments]
    with (folder / LOG).open("wb") as sink, (folder / LOG).open(errors="replace") as source:
        guard = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=sink,
            stderr=subprocess.STDOUT,
            bufsize=0,
            start_new_session=True,
        )
        assert guard.stdin is not None
        log, stopped = "", False
        try:
            while not stopped and not _ends_within(guard, POLL_SECONDS):
                last_whole_line = log.rfind("\n") + 1
                log += source.read()
                stopped = not keep_going(log[last_whole_line:])
            if stopped:
                with contextlib.suppress(OSError):  # It may have ended just now.
                    guard.stdin.write(b"s")
                _ends_within(guard, GRACE_SECONDS)
        finally:
            guard.stdin.close()
            guard.wait()
        return log + source.read(), stopped


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.001)
    return process.returncode is not None
