"""Helpers for vector loops. LLVM splits a vector where the processor's registers are narrower."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from hybrid_wdp.search.compiled.kernel import inlined

LANES = 8


@inlined
def padded(length: int) -> int:
    return (length + LANES - 1) & -LANES


class Span:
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


def spread(builder: Any, scalar: Any) -> Any:
    vector = ir.VectorType(scalar.type, LANES)(None)
    for lane in range(LANES):
        vector = builder.insert_element(vector, scalar, ir.IntType(32)(lane))
    return vector


def each_vector(builder: Any, length: Any) -> Any:
    return cgutils.for_range_slice(builder, length.type(0), length, length.type(LANES))
