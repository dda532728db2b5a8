"""The loops in which the simplex and the local search spend their time, in vector instructions.

A tableau's rows are often only a few dozen cells long, which the compiler's own vectorised loops
spend mostly in their scalar tails. Rows are therefore padded to whole vectors, and need no tail.
LLVM splits the vectors where the processor's are narrower.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from hybrid_wdp.search.bits import WORD
from hybrid_wdp.search.kernel import inlined

LANES = 8
_CACHE_LINE = 64

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_SHORT = ir.IntType(32)
_SHORTS = ir.VectorType(_SHORT, LANES)
_FUSED = ("contract", "reassoc", "nsz")


def aligned(size: int, kind: type = np.float64) -> NDArray[Any]:
    """An array that starts on a cache line, as each of its vectors then does."""
    spare: NDArray[Any] = np.empty(size + _CACHE_LINE, kind)
    skip = -spare.__array_interface__["data"][0] % _CACHE_LINE // spare.itemsize
    return spare[skip : skip + size]


@inlined
def padded(length: int) -> int:
    return (length + LANES - 1) & -LANES


class _Run:
    """Generates the code that reads and writes `length` cells of an array, from `start`."""

    def __init__(self, context: Any, builder: Any, kind: Any, array: Any, start: Any, length: Any):
        parts = context.make_array(kind)(context, builder, array)
        if context.enable_boundscheck:
            with builder.if_then(builder.icmp_signed(">", length, length.type(0))):
                last = builder.sub(builder.add(start, length), length.type(1))
                for position in (start, last):
                    cgutils.do_boundscheck(context, builder, position, parts.nitems)
        self._builder, self._alignment = builder, kind.dtype.bitwidth // 8
        self._vector = ir.VectorType(context.get_data_type(kind.dtype), LANES)
        self._first = builder.gep(parts.data, [start])

    def load(self, offset: Any) -> Any:
        return self._builder.load(self._address(offset), align=self._alignment)

    def store(self, offset: Any, vector: Any) -> None:
        self._builder.store(vector, self._address(offset), align=self._alignment)

    def _address(self, offset: Any) -> Any:
        cell = self._builder.gep(self._first, [offset])
        return self._builder.bitcast(cell, self._vector.as_pointer())


def _spread(builder: Any, scalar: Any) -> Any:
    vector = ir.VectorType(scalar.type, LANES)(None)
    for lane in range(LANES):
        vector = builder.insert_element(vector, scalar, ir.IntType(32)(lane))
    return vector


def _each_vector(builder: Any, length: Any) -> Any:
    return cgutils.for_range_slice(builder, length.type(0), length, length.type(LANES))


@intrinsic  # type: ignore[untyped-decorator]
def subtract_multiple(
    typing_context: Any,
    cells: Any,
    start: Any,
    factor: Any,
    source: Any,
    source_start: Any,
    length: Any,
) -> Any:
    """Subtract `factor` times a run of `source` from one of `cells`; return its sum of squares."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, scalar, other, other_first, count = arguments
        changed = _Run(context, builder, cells, array, first, count)
        subtracted = _Run(context, builder, source, other, other_first, count)
        factors = _spread(builder, scalar)
        squares = cgutils.alloca_once_value(builder, _VECTOR(None))
        with _each_vector(builder, count) as (offset, _):
            product = builder.fmul(factors, subtracted.load(offset), flags=_FUSED)
            result = builder.fsub(changed.load(offset), product, flags=_FUSED)
            changed.store(offset, result)
            square = builder.fmul(result, result, flags=_FUSED)
            builder.store(builder.fadd(builder.load(squares), square, flags=_FUSED), squares)
        add_up = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), _VECTOR]),
            f"llvm.vector.reduce.fadd.v{LANES}f64",
        )
        return builder.call(add_up, [ir.DoubleType()(0), builder.load(squares)], fastmath=_FUSED)

    whole = types.int64
    return types.float64(cells, whole, types.float64, source, whole, whole), generate


@intrinsic  # type: ignore[untyped-decorator]
def copy_lanes(
    typing_context: Any, cells: Any, start: Any, source: Any, source_start: Any, length: Any
) -> Any:
    """Copy a run of `source` over one of `cells`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, other, other_first, count = arguments
        written = _Run(context, builder, cells, array, first, count)
        read = _Run(context, builder, source, other, other_first, count)
        with _each_vector(builder, count) as (offset, _):
            written.store(offset, read.load(offset))
        return context.get_dummy_value()

    return types.void(cells, types.int64, source, types.int64, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def add_where(typing_context: Any, cells: Any, start: Any, word: Any, amount: Any) -> Any:
    """Of the 64 short integers from `start`, add an amount to those whose bit is set in a word."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, bits, scalar = arguments
        run = _Run(context, builder, cells, array, first, first.type(WORD))
        amounts, zeros = _spread(builder, scalar), _SHORTS(None)
        for offset in range(0, WORD, LANES):
            half, shift = divmod(offset, _SHORT.width)
            part = builder.trunc(builder.lshr(bits, bits.type(half * _SHORT.width)), _SHORT)
            own_bits = _SHORTS([1 << (shift + lane) for lane in range(LANES)])
            tested = builder.and_(_spread(builder, part), own_bits)
            added = builder.select(builder.icmp_signed("==", tested, own_bits), amounts, zeros)
            run.store(first.type(offset), builder.add(run.load(first.type(offset)), added))
        return context.get_dummy_value()

    return types.void(cells, types.int64, types.int64, types.int32), generate


@intrinsic  # type: ignore[untyped-decorator]
def above(typing_context: Any, cells: Any, start: Any, limit: Any) -> Any:
    """A word with a bit for each of the 64 short integers from `start` that is above a limit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, scalar = arguments
        run = _Run(context, builder, cells, array, first, first.type(WORD))
        limits, word = _spread(builder, scalar), first.type(0)
        for offset in map(first.type, range(0, WORD, LANES)):
            flags = builder.icmp_signed(">", run.load(offset), limits)
            bits = builder.zext(builder.bitcast(flags, ir.IntType(LANES)), first.type)
            word = builder.or_(word, builder.shl(bits, offset))
        return word

    return types.int64(cells, types.int64, types.int32), generate


@intrinsic  # type: ignore[untyped-decorator]
def add_excess(
    typing_context: Any, cells: Any, source: Any, source_start: Any, length: Any, limit: Any
) -> Any:
    """Add to the first cells what each in a run of `source` has above a limit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, other, other_first, count, scalar = arguments
        sums = _Run(context, builder, cells, array, count.type(0), count)
        read = _Run(context, builder, source, other, other_first, count)
        limits = _spread(builder, scalar)
        with _each_vector(builder, count) as (offset, _):
            excess, zeros = builder.fsub(read.load(offset), limits), limits.type(None)
            excess = builder.select(builder.fcmp_ordered(">", excess, zeros), excess, zeros)
            sums.store(offset, builder.fadd(sums.load(offset), excess))
        return context.get_dummy_value()

    return types.void(cells, source, types.int64, types.int64, types.float32), generate
