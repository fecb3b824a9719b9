"""The few things that C can say and numba cannot: stack arrays, casts and calls by address."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

DOUBLES = types.CPointer(types.float64)


@intrinsic(prefer_literal=True)
def stack(_: Any, size: Any) -> Any:
    """Room for a constant number of floats on the stack, where LLVM can keep them in registers."""
    if not isinstance(size, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        room = cgutils.alloca_once(builder, ir.ArrayType(ir.DoubleType(), size.literal_value))
        return builder.bitcast(room, context.get_value_type(DOUBLES))

    return DOUBLES(size), emit


@intrinsic
def after(_: Any, pointer: Any, offset: Any) -> Any:
    """The pointer `offset` elements further on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]], inbounds=True)

    return pointer(pointer, types.int64), emit


def _cast_to(pointer: Any) -> Any:
    @intrinsic
    def cast(_: Any, address: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], context.get_value_type(pointer))

        return pointer(types.int64), emit

    return cast


doubles_at = _cast_to(DOUBLES)  # an integer address as a pointer
void_at = _cast_to(types.voidptr)


@intrinsic
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call the C function at `address`, which returns an int64, with a tuple of arguments.

    An array is passed as the pointer to its data.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        passed = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(arguments, cgutils.unpack_tuple(builder, values[1]), strict=True)
        ]
        function = ir.FunctionType(ir.IntType(64), [value.type for value in passed])
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), passed)

    return types.int64(types.int64, arguments), emit


@intrinsic(prefer_literal=True)
def address_of(_: Any, symbol: Any) -> Any:
    """The address of a named C symbol, looked up when the machine code is loaded."""
    if not isinstance(symbol, types.StringLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [])
        function = cgutils.get_or_insert_function(builder.module, kind, symbol.literal_value)
        return builder.ptrtoint(function, ir.IntType(64))

    return types.int64(symbol), emit
