"""Arithmetic on many numbers at once, where LLVM would not find it by itself.

A value of type `_Lanes` is `WIDTH` floats, which LLVM maps to the processor's vector registers.
The logarithms have no branch and call no library, so loops that use them are vectorised.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from epitide.kernels.cache import inlined

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_ROOT_HALF = int(np.sqrt(0.5).view(np.int64))  # its bits
_ODD_RECIPROCALS = tuple(1 / np.arange(19.0, 0, -2))


class _Lanes(types.Type):
    pass


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _Lanes("lanes")


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def zeros(_: Any) -> Any:
    return _LANES(), lambda *_: ir.Constant(_VECTOR, None)


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The floats of a contiguous array from the flat index `start` on. Bounds are not checked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _LANES(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.void(array, types.int64, _LANES), emit


@intrinsic
def add_scaled(_: Any, total: Any, weight: Any, lanes: Any) -> Any:
    """`total + weight * lanes`, for one float `weight`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        weights = ir.Constant(_VECTOR, None)
        for lane in range(WIDTH):
            weights = builder.insert_element(weights, arguments[1], cgutils.int32_t(lane))
        product = builder.fmul(weights, arguments[2], flags=["contract"])
        return builder.fadd(arguments[0], product, flags=["contract"])

    return _LANES(_LANES, types.float64, _LANES), emit


@inlined
def rounded_up(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


def _reinterpreter(source: Any, target: Any) -> Any:
    @intrinsic
    def reinterpret(_: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), emit

    return reinterpret


_bits, _float = (
    _reinterpreter(types.float64, types.int64),
    _reinterpreter(types.int64, types.float64),
)


@inlined
def _log(x: float, less_one: float) -> float:
    """With x = 2^e (1 + f) and s = f / (2 + f), log x = e log 2 + 2 (s + s^3 / 3 + ...)."""
    exponent = (_bits(x) - _ROOT_HALF) >> 52
    f = _float(_bits(x) - (exponent << 52)) - 1 if exponent else less_one
    s, series = f / (2 + f), 0.0
    square = s * s
    for reciprocal in _ODD_RECIPROCALS:
        series = series * square + reciprocal
    value = np.int32(exponent) * np.log(2) + 2 * s * series
    return value if (x > 1e-307) & (x < np.inf) else np.nan


@inlined
def log(x: float) -> float:
    """Accurate to a few units in the last place. Zero and infinity give NaN."""
    return _log(x, x - 1)


@inlined
def log1p(x: float) -> float:
    return _log(1 + x, x)
