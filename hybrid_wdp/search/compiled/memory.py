"""Arrays that have their cache lines to themselves.

NumPy packs small arrays side by side. Two threads whose arrays are interleaved slow each other
down (false sharing), and a vector that straddles two cache lines is slow to load.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

#: Processors fetch cache lines of 64 bytes in pairs.
LINE_BYTES = 128
#: A larger array is not worth copying: only its two ends can suffer false sharing.
SMALL_BYTES = 2**14


def aligned(size: int, kind: DTypeLike = np.float64) -> NDArray[Any]:
    """An empty array that starts on a cache line, and shares no line with another array."""
    length = size * np.dtype(kind).itemsize
    room = np.empty(length + 2 * LINE_BYTES, np.uint8)
    start = -room.__array_interface__["data"][0] % LINE_BYTES
    return room[start : start + length].view(kind)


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
            moved[id(value)] = _aligned_copy(np.array([value]))[0]
        elif isinstance(value, np.ndarray) and value.nbytes <= SMALL_BYTES:
            moved[id(value)] = _aligned_copy(value)
    return moved[id(value)]


def _aligned_copy(array: NDArray[Any]) -> NDArray[Any]:
    copy = aligned(array.size, array.dtype).reshape(array.shape)
    copy[...] = array
    return copy
