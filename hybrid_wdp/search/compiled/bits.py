"""Sets as arrays of 64-bit words, and random numbers, for kernels."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.kernel import inlined

WORD = 64


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 1))

    return types.int64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def highest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the highest set bit of a word that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], ir.Constant(ir.IntType(1), 1))
        return builder.sub(zeros.type(WORD - 1), zeros)

    return types.int64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def bit_count(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def index(typing_context: Any, position: Any) -> Any:
    """A position as an unsigned number, which spares Numba its test for counting from the end."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return arguments[0]

    return types.uint64(types.int64), generate


def words_for(members: int) -> int:
    return (members + WORD - 1) // WORD


@inlined
def insert(words: IntVector, start: int, member: int) -> None:
    """Add a member to the set whose first word is at `start`."""
    words[index(start + (member >> 6))] |= 1 << (member & 63)


@inlined
def remove(words: IntVector, start: int, member: int) -> None:
    words[index(start + (member >> 6))] &= ~(1 << (member & 63))


@inlined
def contains(words: IntVector, start: int, member: int) -> bool:
    return (words[index(start + (member >> 6))] >> (member & 63)) & 1 != 0


@inlined
def next_random(state: int) -> int:
    """Knuth's 64-bit linear congruential step. Only the high bits are any good."""
    return state * 6364136223846793005 + 1442695040888963407


@inlined
def random_below(state: int, limit: int) -> int:
    return (((state >> 33) & 0x7FFFFFFF) * limit) >> 31
