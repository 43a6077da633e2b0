"""A Numba value that holds one number for each of WIDTH trajectories.

Kernels do arithmetic on it as on a float. It is an LLVM vector, so it compiles to the widest
instructions the processor has, with no loops, alias checks or reliance on the auto-vectoriser.
"""

import ctypes
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from fuzzydash.arrays import Array

WIDTH = 64
Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_CACHE_LINE = 64
_TO_WRITE_SOON = (0, 2, 1)  # LLVM's words for a prefetch: to write, to keep in every cache, and of data
_TAYLOR_DEGREE = 12


def _aligned(padded: Array, size: int) -> Array:
    """The part that starts on a cache line. A vector that straddles two lines loads at half the speed."""
    start = (
        -ctypes.addressof(ctypes.c_char.from_buffer(padded.data)) % _CACHE_LINE // 8
    )  # Quicker than `padded.ctypes`.
    return padded[start : start + size]


def rows(count: int) -> Array:
    """Zeroed rows of lanes."""
    return _aligned(np.zeros(count * WIDTH + _CACHE_LINE // 8), count * WIDTH).reshape(count, WIDTH)


def unfilled(*shape: int) -> Array:
    """Like `np.empty`, for an array whose last axis is whole rows of lanes."""
    size = math.prod(shape)
    return _aligned(np.empty(size + _CACHE_LINE // 8), size).reshape(shape)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"lanes{WIDTH}")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors: a scalar is repeated in every lane."""

    def spread(value: Any, kind: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), context.cast(builder, value, kind, types.float64), _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))

    return [
        value if kind == _LANES else spread(value, kind) for value, kind in zip(values, signature.args, strict=True)
    ]


def _lanewise(emit: Callable[..., Any], result: Any = _LANES) -> Any:
    """An intrinsic of as many arguments as `emit` takes after its builder."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_vectors(context, builder, signature, values))

    by_count = {
        1: lambda typing, a: (result(a), generate),
        2: lambda typing, a, b: (result(a, b), generate),
        3: lambda typing, a, b, c: (result(a, b, c), generate),
    }
    return intrinsic(by_count[emit.__code__.co_argcount - 1])


def _call(builder: Any, name: str, value: Any, result: Any = _VECTOR, flags: tuple[str, ...] = ()) -> Any:
    signature = ir.FunctionType(result, [_VECTOR])
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, [value], fastmath=flags)


def _multiply_add(builder: Any, *values: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.fmuladd.v{WIDTH}f64"), values)


def _define(python_operator: Any, instruction: str) -> None:
    apply = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))
    overload(python_operator, inline="never")(lambda a, b: (lambda a, b: apply(a, b)) if _LANES in (a, b) else None)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")

splat = _lanewise(lambda builder, a: a)
absolute = _lanewise(lambda builder, a: _call(builder, "fabs", a))
square_root = _lanewise(lambda builder, a: _call(builder, "sqrt", a))
round_down = _lanewise(lambda builder, a: _call(builder, "floor", a))
# These two pass on a NaN in their first argument, and ignore one in their second.
larger = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), b, a))
smaller = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), b, a))
# `a` where the test is at or above zero; `b` where it is negative or NaN.
choose = _lanewise(lambda builder, test, a, b: builder.select(builder.fcmp_ordered(">=", test, _VECTOR(None)), a, b))
# a + b·c, with one rounding wherever the processor can do that
add_product = _lanewise(lambda builder, a, b, c: _multiply_add(builder, b, c, a))
subtract_product = _lanewise(lambda builder, a, b, c: _multiply_add(builder, builder.fneg(b), c, a))
# The greatest of the lanes, none of which may be NaN.
greatest = _lanewise(
    lambda builder, a: _call(builder, "vector.reduce.fmax", a, ir.DoubleType(), ("nnan", "nsz")), types.float64
)


def _exponential(builder: Any, power: Any) -> Any:
    """exp(x) = 2^k · exp(x - k ln 2), by Taylor's series. x must be within ±700."""

    def constant(value: float, kind: Any = _VECTOR) -> Any:
        return kind([value] * WIDTH)

    fused, integers = {"flags": ("contract",)}, ir.VectorType(ir.IntType(64), WIDTH)
    # Adding 1.5·2^52 rounds to a whole number, and leaves that number in the lowest bits.
    rounder = constant(1.5 * 2.0**52)
    shifted = builder.fadd(builder.fmul(power, constant(1 / math.log(2))), rounder)
    doublings = builder.fsub(shifted, rounder)
    rest = builder.fsub(power, builder.fmul(doublings, constant(math.log(2)), **fused), **fused)
    series = constant(1 / math.factorial(_TAYLOR_DEGREE))
    for degree in reversed(range(_TAYLOR_DEGREE)):
        series = builder.fadd(builder.fmul(series, rest, **fused), constant(1 / math.factorial(degree)), **fused)
    exponent = builder.add(builder.bitcast(shifted, integers), constant(1023, integers))
    return builder.fmul(series, builder.bitcast(builder.shl(exponent, constant(52, integers)), _VECTOR))


exponential = _lanewise(lambda builder, a: _exponential(builder, a))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(WIDTH))]), _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous array whose last axis has WIDTH entries."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8, typ=_VECTOR)

    return _LANES(array, row), generate


@intrinsic
def store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.none(array, row, _LANES), generate


@intrinsic
def call(typing: Any, address: Any, arrays: Any, number: Any) -> Any:
    """Run machine code that takes these arrays of lanes, and then a number."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        unpacked = zip(signature.args[1], cgutils.unpack_tuple(builder, values[1]), strict=True)
        arguments = [*(context.make_array(kind)(context, builder, array).data for kind, array in unpacked), values[2]]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)
        return context.get_dummy_value()

    return types.none(types.int64, arrays, types.float64), generate


def _prefetch_line(builder: Any, address: Any) -> None:
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INDEX, _INDEX, _INDEX])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, *map(_INDEX, _TO_WRITE_SOON)])


@intrinsic
def prefetch(typing: Any, array: Any, row: Any) -> Any:
    """Start to bring a row into the cache, for a later store. A row beyond the array's end does no harm."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        for offset in range(0, 8 * WIDTH, _CACHE_LINE):
            _prefetch_line(builder, builder.gep(first, [_INDEX(offset)]))
        return context.get_dummy_value()

    return types.none(array, row), generate


@intrinsic
def align_stack(typing: Any) -> Any:
    """Call this first in a kernel that holds more lanes than the processor has registers for.

    LLVM spills them across cache lines, and by chance across pages, unless something else on the stack is aligned.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        with builder.goto_entry_block():
            marker = builder.alloca(ir.IntType(8))
        marker.align = _CACHE_LINE
        _prefetch_line(builder, marker)  # or it would be optimised away
        return context.get_dummy_value()

    return types.none(), generate
