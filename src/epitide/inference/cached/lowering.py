"""From a PyTensor graph to a numba function, with less to compile than PyTensor's own road.

Each node is still translated by PyTensor's numba backend. But equal nodes share one function, and
views, splits and sums are written plainly, since PyTensor's own take seconds to compile and add
about 5% to a gradient.
"""

from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array
from pytensor.link.numba.dispatch.basic import numba_funcify, numba_njit, numba_typify
from pytensor.link.utils import fgraph_to_python
from pytensor.tensor.basic import Split
from pytensor.tensor.elemwise import DimShuffle
from pytensor.tensor.math import Dot, Sum
from pytensor.tensor.rewriting.scalarize import ScalarCAReduce

from epitide.kernels.cache import inlined


def lowered(graph: Any) -> Any:
    """A function of the `FunctionGraph`'s inputs that other compiled code can call."""
    known = {}

    def shared(op: Any, node: Any, **options: Any) -> Any:
        key = (op, *(each.type for each in (*node.inputs, *node.outputs)))
        if key not in known:
            known[key] = _lean(op, node) or numba_funcify(op, node=node, **options)
        return known[key]

    return numba_njit(fgraph_to_python(graph, shared, type_conversion_fn=numba_typify))


def _lean(op: Any, node: Any) -> Any:
    if isinstance(op, DimShuffle):
        view = _view(tuple(-1 if axis == "x" else axis for axis in op.new_order))
        return inlined(lambda x: view(np.asarray(x)))
    if isinstance(op, Split):
        ends = ["0", *accumulate(f"+ sizes[{index}]" for index in range(op.len_splits))]
        parts = [f"x[{':, ' * op.axis}{start}:{end}]" for start, end in pairwise(ends)]
        return _defined("x, sizes", f"return {', '.join(parts)}")
    if getattr(node.outputs[0], "dtype", None) != "float64":
        return None
    if isinstance(op, Dot):  # PyTensor's asks Python for BLAS, which stored machine code cannot
        return _defined("x, y", "return np.asarray(x, np.float64) @ np.asarray(y, np.float64)")
    if isinstance(op, ScalarCAReduce) and isinstance(
        op.fgraph.outputs[0].owner.inputs[0].owner.op, Sum
    ):
        return _defined("x", "total = 0.0", "for value in x.flat: total += value", "return total")
    if isinstance(op, Sum):
        axes = range(node.inputs[0].ndim)
        kept = [] if op.axis is None else [axis for axis in axes if axis not in op.axis]
        shape, place = ("".join(f"{name}[{axis}], " for axis in kept) for name in ("x.shape", "at"))
        loop = f"for at, value in np.ndenumerate(x): out[({place})] += value"
        return _defined("x", f"out = np.zeros(({shape}))", loop, "return out")
    return None


def _defined(arguments: str, *lines: str) -> Any:
    scope: dict[str, Any] = {"__name__": __name__, "np": np}
    exec("\n    ".join([f"def lean({arguments}):", *lines]), scope)
    return inlined(scope["lean"])


def _view(order: tuple[int, ...]) -> Any:
    """A view with these axes of an array, where -1 is a new axis."""

    @intrinsic
    def view(_: Any, array: Any) -> Any:
        kept = [axis for axis in order if axis >= 0]
        layout = "C" if array.layout == "C" and kept == sorted(kept) else "A"
        result = array.copy(ndim=len(order), layout=layout)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            old = context.make_array(array)(context, builder, arguments[0])
            new, one = (
                context.make_array(result)(context, builder),
                context.get_constant(types.intp, 1),
            )
            shape, strides = (
                [builder.extract_value(each, axis) if axis >= 0 else other for axis in order]
                for each, other in ((old.shape, one), (old.strides, old.itemsize))
            )
            populate_array(new, old.data, shape, strides, old.itemsize, old.meminfo)
            context.nrt.incref(builder, result, new._getvalue())
            return new._getvalue()

        return result(array), emit

    return view
