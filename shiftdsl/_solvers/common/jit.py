"""What the kernels are made with.

Every function of a kernel stays a plain Python function, which Numba compiles when compiled code
calls it. Compiled, it indexes bare pointers, and nothing is checked. Called from Python, as under
`NUMBA_DISABLE_JIT=1` and in the tests, it checks every index. Only the few
primitives here are written twice.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import extending, types

from shiftdsl._solvers.common.arrays import Ints

Function = TypeVar("Function", bound=Callable[..., Any])

# Nothing is allocated, so reference counts would only cost time.
OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
_WORD = (1 << 64) - 1
_STRIDE, _MIXER = 0x2D358DCCAA6C78A5, 0x2545F4914F6CDD1D  # of the random numbers

# Numba's annotations leave out the options used here.
_extending: Any = extending


def compiled(function: Function) -> Function:
    return cast(Function, _extending.register_jitable(**OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Marks a function of the hot path, which is compiled into its callers."""
    return cast(Function, _extending.register_jitable(forceinline=True, **OPTIONS)(function))


def _compiled_as(definition: Callable[..., Any]) -> Callable[[Function], Function]:
    """Has compiled code use an LLVM intrinsic in place of the decorated function."""
    intrinsic = _extending.intrinsic(definition)

    def register(function: Function) -> Function:
        options = {"forceinline": True, **OPTIONS}
        overload = _extending.overload(function, options, strict=False)
        overload(lambda *_: lambda *arguments: intrinsic(*arguments))
        return function

    return register


class _CheckedArray:
    """Gives Python's own numbers, and refuses the negative indices that NumPy would wrap."""

    def __init__(self, array: Any) -> None:
        self._items = memoryview(array)

    def __getitem__(self, index: int) -> int:
        if index < 0:
            raise IndexError(index)
        return self._items[index]

    def __setitem__(self, index: int, value: int) -> None:
        if index < 0:
            raise IndexError(index)
        self._items[index] = value


def _pointers(typing_context: Any, record: Any) -> Any:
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
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (value,) = arguments
        narrow, wide = value.type, type(value.type)(128)
        other = builder.xor(value, narrow(_MIXER))
        product = builder.mul(builder.zext(value, wide), builder.zext(other, wide))
        folded = builder.trunc(builder.xor(product, builder.lshr(product, wide(64))), narrow)
        return builder.lshr(folded, narrow(32))

    return types.int64(types.int64), generate


def _add_wrapping(typing_context: Any, total: Any, times: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(arguments[0], builder.mul(*arguments[1:]))

    return types.int64(types.int64, types.int64, types.int64), generate


@_compiled_as(_pointers)
def pointers(record: Any) -> Any:
    """Returns a named tuple with bare pointers for its arrays, which are cheaper to use."""
    return record._make(_CheckedArray(x) if isinstance(x, np.ndarray) else x for x in record)


@_compiled_as(_add_wrapping)
def add_wrapping(total: int, times: int, word: int) -> int:
    """Returns `total + times * word` in 64 bits. Numba's own operators must not overflow."""
    return ((total + times * word + (1 << 63)) & _WORD) - (1 << 63)


@_compiled_as(_bit_count)
def bit_count(word: int) -> int:
    return (word & _WORD).bit_count()


@_compiled_as(_lowest_bit)
def lowest_bit(word: int) -> int:
    return (word & -word).bit_length() - 1


@_compiled_as(_scrambled)
def scrambled(word: int) -> int:
    """Returns 32 well-mixed bits of a word, from the two halves of a 128-bit product."""
    product = (word & _WORD) * ((word & _WORD) ^ _MIXER)
    return ((product ^ (product >> 64)) & _WORD) >> 32


@inlined
def below(random: Ints, count: int) -> int:
    """Draws an integer from 0 to `count` − 1. `count` must be under 2^31."""
    random[0] = add_wrapping(random[0], 1, _STRIDE)
    return (scrambled(random[0]) * count) >> 32
