"""What the compiled code is made with."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import extending, types

from shiftdsl._solvers.common.arrays import Ints

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's annotations leave out the options used here.
_numba: Any = numba
_intrinsic: Any = extending.intrinsic


def dispatcher(function: Callable[..., Any], **options: bool) -> Any:
    # Nothing is allocated, so reference counts would only cost time.
    options |= {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
    return _numba.njit(error_model="numpy", **options)(function)


def compiled(function: Function, **options: bool) -> Function:
    """For a function that only compiled code calls."""
    inner = dispatcher(function, no_cpython_wrapper=True, **options)
    # Left alone, Numba compiles a function anew for each constant that is passed to it.
    template = inner.get_call_template
    inner.get_call_template = lambda args, kws: template(tuple(map(types.unliteral, args)), kws)
    return cast(Function, inner)


def inlined(function: Function) -> Function:
    """As `compiled`, for the hot path."""
    return compiled(function, forceinline=True)


def _pointers(typing_context: Any, record: Any) -> Any:
    """The same named tuple with bare pointers for its arrays: cheaper to pass and to index."""
    members = [types.CPointer(t.dtype) if isinstance(t, types.Array) else t for t in record.types]
    result = types.BaseTuple.from_types(members, record.instance_class)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = []
        for index, member in enumerate(record.types):
            value = builder.extract_value(arguments[0], index)
            is_array = isinstance(member, types.Array)
            values.append(
                context.make_array(member)(context, builder, value).data if is_array else value
            )
        return context.make_tuple(builder, result, values)

    return result(record), generate


def _bit_count(typing_context: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, args: builder.ctpop(args[0])


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.int64(types.int64), generate


def _scrambled(typing_context: Any, word: Any) -> Any:
    """32 well-mixed bits of a word: the two halves of a 128-bit product, folded together."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (value,) = arguments
        narrow, wide = value.type, type(value.type)(128)
        other = builder.xor(value, narrow(0x2545F4914F6CDD1D))
        product = builder.mul(builder.zext(value, wide), builder.zext(other, wide))
        folded = builder.trunc(builder.xor(product, builder.lshr(product, wide(64))), narrow)
        return builder.lshr(folded, narrow(32))

    return types.int64(types.int64), generate


pointers: Callable[[Any], Any] = _intrinsic(_pointers)
bit_count: Callable[[int], int] = _intrinsic(_bit_count)
lowest_bit: Callable[[int], int] = _intrinsic(_lowest_bit)
scrambled: Callable[[int], int] = _intrinsic(_scrambled)


@inlined
def below(random: Ints, count: int) -> int:
    """A random whole number from 0 up to `count`, which is under 2^31."""
    random[0] += 0x2D358DCCAA6C78A5
    return (scrambled(random[0]) * count) >> 32
