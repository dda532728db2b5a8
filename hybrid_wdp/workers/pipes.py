"""Standard input in a child process whose thread waits on it."""

import os


def take_standard_input() -> int:
    """A descriptor for the pipe, which descriptor 0 no longer is.

    On Windows, a thread that waits on descriptor 0 holds up the loading of libraries that look at
    it, as SciPy's BLAS does when Numba imports it.
    """
    pipe, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return pipe
