"""Keeping one thread's small arrays out of the cache lines that another thread writes to.

NumPy packs small arrays side by side. Two searches whose arrays are interleaved slow each other
down, though they share nothing.
"""

from typing import Any

import numpy as np

MARGIN_BYTES = 128
#: Only the two ends of a larger array can be shared, and they are seldom touched.
SMALL_BYTES = 2**14


def space_out(engine: object) -> None:
    """Give each small array and record among an engine's attributes cache lines of its own."""
    moved: dict[int, Any] = {}
    vars(engine).update({name: _spaced(value, moved) for name, value in vars(engine).items()})


def _spaced(value: Any, moved: dict[int, Any]) -> Any:
    if id(value) not in moved:
        moved[id(value)] = value
        if isinstance(value, tuple) and hasattr(value, "_make"):
            moved[id(value)] = value._make(_spaced(field, moved) for field in value)
        elif hasattr(value, "advance"):  # A search within the engine.
            space_out(value)
        elif isinstance(value, np.void):
            moved[id(value)] = _with_margins(np.array([value]))[0]
        elif isinstance(value, np.ndarray) and value.nbytes <= SMALL_BYTES:
            moved[id(value)] = _with_margins(value)
    return moved[id(value)]


def _with_margins(array: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    room = np.empty(array.nbytes + 2 * MARGIN_BYTES, np.uint8)
    start = -room.__array_interface__["data"][0] % MARGIN_BYTES
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy
