"""Sixteen numbers handled as one, for compiled kernels. LLVM maps them onto whatever vector registers the machine has.

Numba will not keep a running sum in registers across a sparse row, and these let the kernels do so. They take the
operators + − × / and < > ==, with each other or with a number. A comparison gives a mask, for `where` and `anywhere`.

`load` and `store` reach sixteen neighbours along an array's last axis, whose index is 0 if it is left out. The array
must be C-contiguous, and indices are not checked.
"""

import ctypes
import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, models, register_model

from tideward.arrays import Floats

LANES = 16
CACHE_LINE_BYTES = 64
_VECTOR, _FLAGS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(1), LANES)
_INDEX = ir.IntType(32)
_WHOLE, _BYTES = ir.VectorType(_INDEX, LANES), ir.VectorType(ir.IntType(8), LANES)


def aligned_empty(*shape: int) -> Floats:
    """An array that starts on a cache line. Lanes that straddle two lines take twice as long to read."""
    spare = np.empty(8 * math.prod(shape) + CACHE_LINE_BYTES, np.uint8)
    return np.ndarray(shape, float, spare, -ctypes.addressof(ctypes.c_char.from_buffer(spare.data)) % CACHE_LINE_BYTES)


def aligned_zeros(*shape: int) -> Floats:
    array = aligned_empty(*shape)
    array.fill(0.0)
    return array


def padded(count: int) -> int:
    """The least whole number of lanes that holds so many."""
    return -(-count // LANES) * LANES


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_lanes, _mask = _LanesType("lanes"), _LanesType("mask")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR if kind == _lanes else _FLAGS)


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _lanes:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_VECTOR(ir.Undefined), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.Constant(_WHOLE, [0] * LANES))


def _define(operation: Any, result: Any, instruction: Any) -> None:
    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, args: Any, _: Any) -> Any:
            return signature(result, *args) if _lanes in args else None

    def build(context: Any, builder: Any, typed: Any, args: Any) -> Any:
        return instruction(
            builder, *(_as_lanes(context, builder, *each) for each in zip(args, typed.args, strict=True))
        )

    infer_global(operation)(Typing)
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(operation, *kinds)(build)


def _define_operators() -> None:
    for name, instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for operation in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(
                operation,
                _lanes,
                lambda builder, *both, op=instruction: getattr(builder, op)(*both, flags=("contract",)),
            )
    for operation, sign in {operator.lt: "<", operator.gt: ">", operator.eq: "=="}.items():
        _define(operation, _mask, lambda builder, *both, sign=sign: builder.fcmp_ordered(sign, *both))


_define_operators()


def _address(context: Any, builder: Any, typed: Any, args: Any) -> Any:
    kind, index_kinds = typed.args[:2]
    array, offset = context.make_array(kind)(context, builder, args[0]), context.get_constant(types.intp, 0)
    for axis in range(kind.ndim):
        offset = builder.mul(offset, builder.extract_value(array.shape, axis))
        if axis < len(index_kinds):
            index = builder.extract_value(args[1], axis)
            offset = builder.add(offset, context.cast(builder, index, index_kinds[axis], types.intp))
    return builder.bitcast(
        builder.gep(array.data, [offset]), (_BYTES if kind.dtype == types.uint8 else _VECTOR).as_pointer()
    )


def _contiguous(array: Any) -> Any:
    """The type that an array must have: float64, or uint8 for small whole numbers."""
    return types.Array(types.uint8 if array.dtype == types.uint8 else types.float64, array.ndim, "C")


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, typed: Any, args: Any) -> Any:
        values = builder.load(_address(context, builder, typed, args), align=1)
        return values if values.type == _VECTOR else builder.sitofp(builder.zext(values, _WHOLE), _VECTOR)

    return _lanes(_contiguous(array), index), build


@intrinsic
def store(_: Any, array: Any, index: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, typed: Any, args: Any) -> None:
        stored = _as_lanes(context, builder, args[2], values)
        if array.dtype == types.uint8:
            stored = builder.trunc(builder.fptosi(stored, _WHOLE), _BYTES)
        builder.store(stored, _address(context, builder, typed, args), align=1)

    return types.void(_contiguous(array), index, values), build


@intrinsic
def add_to(_: Any, array: Any, index: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, typed: Any, args: Any) -> None:
        address = _address(context, builder, typed, args)
        builder.store(builder.fadd(builder.load(address, align=1), args[2], flags=("contract",)), address, align=1)

    return types.void(types.Array(types.float64, array.ndim, "C"), index, _lanes), build


@intrinsic
def spread(_: Any, number: Any) -> Any:
    return _lanes(types.float64), lambda context, builder, typed, args: _as_lanes(
        context, builder, args[0], types.float64
    )


@intrinsic
def where(_: Any, mask: Any, then: Any, otherwise: Any) -> Any:
    def build(context: Any, builder: Any, typed: Any, args: Any) -> Any:
        either = (_as_lanes(context, builder, *each) for each in zip(args[1:], typed.args[1:], strict=True))
        return builder.select(args[0], *either)

    return _lanes(_mask, then, otherwise), build


@intrinsic
def anywhere(_: Any, mask: Any) -> Any:
    def build(context: Any, builder: Any, typed: Any, args: Any) -> Any:
        bits = builder.bitcast(args[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_mask), build
