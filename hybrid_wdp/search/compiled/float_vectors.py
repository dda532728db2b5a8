"""The loops in which the simplex spends its time, in vector instructions.

A tableau's rows are often only a few dozen cells long, which the compiler's own vectorised loops
spend mostly in their scalar tails. Rows are therefore padded to whole vectors, and need no tail.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from hybrid_wdp.search.compiled.lanes import LANES, Span, each_vector, spread

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FUSED = ("contract", "reassoc", "nsz")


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
    """Subtract `factor` times a span of `source` from one of `cells`; return its sum of squares."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, scalar, other, other_first, count = arguments
        changed = Span(context, builder, cells, array, first, count)
        subtracted = Span(context, builder, source, other, other_first, count)
        factors = spread(builder, scalar)
        squares = cgutils.alloca_once_value(builder, _VECTOR(None))
        with each_vector(builder, count) as (offset, _):
            product = builder.fmul(factors, subtracted.load(offset), flags=_FUSED)
            result = builder.fsub(changed.load(offset), product, flags=_FUSED)
            changed.store(offset, result)
            square = builder.fmul(result, result, flags=_FUSED)
            builder.store(builder.fadd(builder.load(squares), square, flags=_FUSED), squares)
        return _total(builder, builder.load(squares))

    whole = types.int64
    return types.float64(cells, whole, types.float64, source, whole, whole), generate


@intrinsic  # type: ignore[untyped-decorator]
def copy_lanes(
    typing_context: Any, cells: Any, start: Any, source: Any, source_start: Any, length: Any
) -> Any:
    """Copy a span of `source` over one of `cells`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, other, other_first, count = arguments
        written = Span(context, builder, cells, array, first, count)
        read = Span(context, builder, source, other, other_first, count)
        with each_vector(builder, count) as (offset, _):
            written.store(offset, read.load(offset))
        return context.get_dummy_value()

    return types.void(cells, types.int64, source, types.int64, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def dot_lanes(typing_context: Any, cells: Any, start: Any, vector: Any, length: Any) -> Any:
    """The product of a span of `cells` with the start of `vector`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, other, count = arguments
        left = Span(context, builder, cells, array, first, count)
        right = Span(context, builder, vector, other, first.type(0), count)
        sums = cgutils.alloca_once_value(builder, _VECTOR(None))
        with each_vector(builder, count) as (offset, _):
            product = builder.fmul(left.load(offset), right.load(offset), flags=_FUSED)
            builder.store(builder.fadd(builder.load(sums), product, flags=_FUSED), sums)
        return _total(builder, builder.load(sums))

    return types.float64(cells, types.int64, vector, types.int64), generate


def _total(builder: Any, vector: Any) -> Any:
    add_up = cgutils.get_or_insert_function(
        builder.module,
        ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), _VECTOR]),
        f"llvm.vector.reduce.fadd.v{LANES}f64",
    )
    return builder.call(add_up, [ir.DoubleType()(0), vector], fastmath=_FUSED)
