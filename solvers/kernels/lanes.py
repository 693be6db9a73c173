"""Vector instructions for the packed profile, in which a period is one word: a byte for each of four resources.

They are written in LLVM's portable vector types, so they compile to AVX2, NEON or whatever the machine has.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

intrinsic: Any = extending.intrinsic  # callers leave out the first argument, which its type does not say

WINDOW = 32  # periods tested at once
STRIDE = 16  # periods booked at once

_BYTE, _WORD = ir.IntType(8), ir.IntType(32)


def _spread(builder: Any, word: Any, periods: int) -> Any:
    kind = ir.VectorType(_WORD, periods)
    first = builder.insert_element(ir.Constant(kind, None), word, _WORD(0))
    return builder.shuffle_vector(first, first, ir.Constant(kind, None))


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, periods: int) -> Any:
    """Where `periods` words begin, given an array and an index as the first two arguments."""
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), ir.VectorType(_WORD, periods).as_pointer())


@intrinsic
def blocked_periods(_: Any, free: Any, start: Any, demand: Any) -> Any:
    """A bit for each of the WINDOW periods from `start`, set where some resource has less free than `demand`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        as_bytes = ir.VectorType(_BYTE, 4 * WINDOW)
        have = builder.load(_pointer(context, builder, signature, arguments, WINDOW), align=4)
        need = _spread(builder, arguments[2], WINDOW)
        subtract = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(as_bytes, [as_bytes] * 2), f"llvm.usub.sat.v{4 * WINDOW}i8"
        )
        lack = builder.call(subtract, [builder.bitcast(need, as_bytes), builder.bitcast(have, as_bytes)])
        blocked = builder.icmp_unsigned("!=", builder.bitcast(lack, have.type), ir.Constant(have.type, None))
        return builder.zext(builder.bitcast(blocked, ir.IntType(WINDOW)), ir.IntType(64))

    return types.int64(free, types.int64, types.uint32), generate


@intrinsic
def take_periods(_: Any, free: Any, start: Any, count: Any, demand: Any) -> Any:
    """Subtract `demand` from `count` periods from `start`, STRIDE at most."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _pointer(context, builder, signature, arguments, STRIDE)
        have = builder.load(pointer, align=4)
        offsets = ir.Constant(have.type, list(range(STRIDE)))
        inside = builder.icmp_signed("<", offsets, _spread(builder, arguments[2], STRIDE))
        taken = builder.select(inside, _spread(builder, arguments[3], STRIDE), ir.Constant(have.type, None))
        builder.store(builder.sub(have, taken), pointer, align=4)
        return context.get_dummy_value()

    return types.void(free, types.int64, types.int32, types.uint32), generate


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.int64), generate
