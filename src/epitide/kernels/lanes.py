"""Arithmetic on many numbers at once, where LLVM would not find it by itself.

A value of type `_Lanes` is several floats, which LLVM maps to the processor's vector registers.
Such values add, subtract and multiply, with each other and with floats, in the order written.
The logarithms have no branch and call no library, so loops that use them are vectorised.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from epitide.kernels.cache import inlined

WIDTH = 8  # unless another is asked for
_ROOT_HALF = int(np.sqrt(0.5).view(np.int64))  # its bits
_ODD_RECIPROCALS = tuple(1 / np.arange(19.0, 0, -2))


class _Lanes(types.Type):
    def __init__(self, width: int) -> None:
        super().__init__(f"lanes{width}")
        self.vector = ir.VectorType(ir.DoubleType(), width)


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, kind.vector)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: _Lanes) -> Any:
    data = arguments[0]
    if isinstance(signature.args[0], types.Array):
        data = context.make_array(signature.args[0])(context, builder, data).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), kind.vector.as_pointer())


def loader(width: int) -> Any:
    """A function that reads lanes from a contiguous array or a pointer, from a flat index on.

    Bounds are not checked.
    """
    kind = _Lanes(width)

    @intrinsic
    def load(_: Any, floats: Any, start: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, signature, arguments, kind), align=8)

        return kind(floats, types.int64), emit

    return load


load = loader(WIDTH)


@intrinsic
def store(_: Any, floats: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(
            arguments[2], _address(context, builder, signature, arguments, lanes), align=8
        )
        return context.get_dummy_value()

    return types.void(floats, types.int64, lanes), emit


@intrinsic(prefer_literal=True)
def zeros(_: Any, width: Any) -> Any:
    if not isinstance(width, types.IntegerLiteral):
        return None
    kind = _Lanes(width.literal_value)
    return kind(width), lambda *_: ir.Constant(kind.vector, None)


@intrinsic(prefer_literal=True)
def zeroed_stack(_: Any, count: Any, width: Any) -> Any:
    """Room for a constant number of values on the stack, where LLVM can keep them in registers."""
    if not all(isinstance(each, types.IntegerLiteral) for each in (count, width)):
        return None
    kind = _Lanes(width.literal_value)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        room = cgutils.alloca_once(builder, ir.ArrayType(kind.vector, count.literal_value))
        for index in range(count.literal_value):
            builder.store(ir.Constant(kind.vector, None), cgutils.gep(builder, room, 0, index))
        return builder.bitcast(room, kind.vector.as_pointer())

    return types.CPointer(kind)(count, width), emit


@intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments)

    return types.float64(lanes, types.int64), emit


def _define(instruction: str, *operators: Any) -> None:
    def typer(left: Any, right: Any) -> Any:
        kinds = {each for each in (left, right) if each != types.float64}
        return kind if len(kinds) == 1 and isinstance(kind := kinds.pop(), _Lanes) else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = [
            _in_every_lane(builder, each, signature.return_type.vector) for each in arguments
        ]
        return getattr(builder, instruction)(*vectors, flags=["contract", "nsz"])

    for each in operators:
        type_callable(each)(lambda _: typer)
        for pair in ((_Lanes, _Lanes), (_Lanes, types.float64), (types.float64, _Lanes)):
            lower_builtin(each, *pair)(emit)


def _in_every_lane(builder: Any, value: Any, vector: Any) -> Any:
    if value.type == vector:
        return value
    lanes = ir.Constant(vector, None)
    for index in range(vector.count):
        lanes = builder.insert_element(lanes, value, cgutils.int32_t(index))
    return lanes


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul, operator.imul)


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
