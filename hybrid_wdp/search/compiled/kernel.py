"""The decorators that compile search code, and the only place that holds Numba's options.

Kernels allocate nothing and never recurse. Their state lives in named tuples of arrays, with
one record for the numbers that change, so a kernel can return after a counted amount of work and
carry on at the next call. Work is counted in units of roughly a nanosecond.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
import numpy.ma  # Numba would import it at the first call, while the solve's clock runs.
from numba.core.cpu import CPUTargetOptions

from hybrid_wdp.search.compiled.cache import KernelCache
from hybrid_wdp.search.compiled.pipeline import pipeline
from hybrid_wdp.search.control import current_control

Function = TypeVar("Function", bound=Callable[..., Any])
#: A NumPy record, or an array of them. Kernels read and write its fields in place.
Record = Any

NONE = -1

# Why a search's kernel returned.
PAUSED, IMPROVED, EXHAUSTED = range(3)

# Counting references to arrays costs the searches a factor of nearly three. The switch for it is
# private to Numba, as is that for inlining, so use each only where it exists.
_SPEED_OPTIONS = {
    name: value
    for name, value in {"_nrt": False, "forceinline": True}.items()
    if hasattr(CPUTargetOptions, name)
}
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    # Sums may be vectorised, but infinities keep their meaning.
    "fastmath": {"contract", "reassoc", "nsz"},
    "no_cfunc_wrapper": True,
    **_SPEED_OPTIONS,
}


def kernel(function: Function) -> Function:
    """Compile, at its first call, a function that Python calls, and cache the code on disk."""
    compiled = _compiled(function)
    if not numba.config.DISABLE_JIT:
        # The first call goes through the private one, which also works out the arguments' types.
        entry = "_compile_for_args" if hasattr(compiled, "_compile_for_args") else "compile"
        setattr(compiled, entry, _off_the_clock(getattr(compiled, entry)))
    return compiled


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call. Its code becomes part of theirs.

    It is cached too, so that a compiler which is stopped within a large kernel loses little.
    """
    return _compiled(function, no_cpython_wrapper=True)


def interpreted(function: Function) -> Function:
    """The plain Python form of a kernel that calls no other."""
    return getattr(function, "py_func", function)


def layout(**fields: type) -> np.dtype[Any]:
    """The type of a record with these `int`, `float` and `bool` fields."""
    widths = {int: np.int64, float: np.float64, bool: np.bool_}
    return np.dtype([(name, widths[kind]) for name, kind in fields.items()], align=True)


def record(fields: np.dtype[Any]) -> Record:
    """A record of zeros. Python reads it as `record["field"]`, a kernel as `record.field`."""
    return np.zeros(1, fields)[0]


def _compiled(function: Function, **options: bool) -> Function:
    compiled = numba.njit(**_OPTIONS, **options, pipeline_class=pipeline())(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = KernelCache(function, _OPTIONS)  # noqa: SLF001
    if resolve := getattr(compiled, "get_call_template", None):
        # Numba would compile the function once more for each constant that it is called with.
        compiled.get_call_template = lambda arguments, keywords: resolve(
            tuple(map(numba.types.unliteral, arguments)), keywords
        )
    return compiled


def _off_the_clock(compile: Callable[..., Any]) -> Callable[..., Any]:
    """Compiling, or loading from the cache, stops the solve's clock and allows Ctrl-C."""

    def compile_off_the_clock(*arguments: Any) -> Any:
        if (control := current_control.get()) is None:
            return _on_a_roomy_stack(compile, arguments)
        with control.starting_up(), control.interruptible():
            return _on_a_roomy_stack(compile, arguments)

    return compile_off_the_clock


def _on_a_roomy_stack(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call a function that goes deep, as Numba's compiler does.

    CPython keeps its frames in blocks of 16 kB, and maps and unmaps a block at every call that
    crosses the end of one. This frame claims a megabyte, and so gets a block with another to spare.
    """
    return function(*arguments)


_on_a_roomy_stack.__code__ = _on_a_roomy_stack.__code__.replace(co_stacksize=2**17)
