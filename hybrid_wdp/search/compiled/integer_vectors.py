"""The loops in which the local searches spend their time, in vector instructions."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hybrid_wdp.search.compiled.bits import WORD
from hybrid_wdp.search.compiled.lanes import LANES, Span, each_vector, spread

_SHORT = ir.IntType(32)
_SHORTS = ir.VectorType(_SHORT, LANES)


@intrinsic  # type: ignore[untyped-decorator]
def add_where(typing_context: Any, cells: Any, start: Any, word: Any, amount: Any) -> Any:
    """Of the 64 short integers from `start`, add an amount to those whose bit is set in a word."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, bits, scalar = arguments
        span = Span(context, builder, cells, array, first, first.type(WORD))
        amounts, zeros = spread(builder, scalar), _SHORTS(None)
        for offset in range(0, WORD, LANES):
            half, shift = divmod(offset, _SHORT.width)
            part = builder.trunc(builder.lshr(bits, bits.type(half * _SHORT.width)), _SHORT)
            own_bits = _SHORTS([1 << (shift + lane) for lane in range(LANES)])
            tested = builder.and_(spread(builder, part), own_bits)
            added = builder.select(builder.icmp_signed("==", tested, own_bits), amounts, zeros)
            span.store(first.type(offset), builder.add(span.load(first.type(offset)), added))
        return context.get_dummy_value()

    return types.void(cells, types.int64, types.int64, types.int32), generate


@intrinsic  # type: ignore[untyped-decorator]
def above(typing_context: Any, cells: Any, start: Any, limit: Any) -> Any:
    """A word with a bit for each of the 64 short integers from `start` that is above a limit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, scalar = arguments
        span = Span(context, builder, cells, array, first, first.type(WORD))
        limits, word = spread(builder, scalar), first.type(0)
        for offset in map(first.type, range(0, WORD, LANES)):
            flags = builder.icmp_signed(">", span.load(offset), limits)
            bits = builder.zext(builder.bitcast(flags, ir.IntType(LANES)), first.type)
            word = builder.or_(word, builder.shl(bits, offset))
        return word

    return types.int64(cells, types.int64, types.int32), generate


@intrinsic  # type: ignore[untyped-decorator]
def add_excess(
    typing_context: Any, cells: Any, source: Any, source_start: Any, length: Any, limit: Any
) -> Any:
    """Add to the first cells what each in a span of `source` has above a limit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, other, other_first, count, scalar = arguments
        sums = Span(context, builder, cells, array, count.type(0), count)
        read = Span(context, builder, source, other, other_first, count)
        limits = spread(builder, scalar)
        with each_vector(builder, count) as (offset, _):
            excess, zeros = builder.fsub(read.load(offset), limits), limits.type(None)
            excess = builder.select(builder.fcmp_ordered(">", excess, zeros), excess, zeros)
            sums.store(offset, builder.fadd(sums.load(offset), excess))
        return context.get_dummy_value()

    return types.void(cells, source, types.int64, types.int64, types.float32), generate
