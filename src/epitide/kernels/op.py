"""One PyTensor Op for every kernel, which the numba backend runs without entering Python."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pytensor.tensor as pt
from numba import njit
from pytensor.gradient import disconnected_type
from pytensor.graph.basic import Apply
from pytensor.graph.op import Op
from pytensor.link.numba.dispatch.basic import register_funcify_and_cache_key

from epitide.fingerprint import code_hash, digest

type Tensor = Any  # a PyTensor variable, or an array that can become one


class Kernel(Op):
    """A compiled function that returns a tuple of new float arrays with these numbers of axes."""

    __props__ = ("key",)

    def __init__(self, function: Any, axes: Sequence[int]) -> None:
        self.function, self.axes = function, axes
        self.key = f"{function.__name__}-{digest(code_hash(function.__module__), axes)}"

    def make_node(self, *inputs: Tensor) -> Apply:
        outputs = [pt.tensor(dtype="float64", shape=(None,) * count) for count in self.axes]
        return Apply(self, [pt.as_tensor(value) for value in inputs], outputs)

    def perform(self, node: Apply, inputs: Sequence[Any], storage: Any) -> None:
        # One memory layout, and so one compilation, whatever views PyTensor hands over.
        results = self.function(*(np.array(value, order="C") for value in inputs))
        for cell, result in zip(storage, results, strict=True):
            cell[0] = result


class Differentiable(Kernel):
    """A kernel that returns `(result, tape)`, paired with its adjoint.

    The adjoint takes the kernel's inputs, its tape and the result's cotangent. It returns the
    gradients of the first `parameters` inputs; the remaining inputs are data.
    """

    def __init__(self, function: Any, axes: Sequence[int], adjoint: Any, parameters: int) -> None:
        super().__init__(function, axes)
        self.adjoint, self.parameters = adjoint, parameters

    def connection_pattern(self, node: Apply) -> list[list[bool]]:
        return [[index < self.parameters, False] for index in range(len(node.inputs))]

    def pullback(self, inputs: Any, outputs: Any, cotangents: Any) -> list[Tensor]:
        parameters, data = inputs[: self.parameters], inputs[self.parameters :]
        adjoint = Kernel(self.adjoint, [parameter.ndim for parameter in parameters])
        gradients = adjoint(*inputs, outputs[1], cotangents[0], return_list=True)
        return [*gradients, *(disconnected_type() for _ in data)]


@register_funcify_and_cache_key(Kernel)
def _for_numba(op: Kernel, node: Apply, **_: Any) -> tuple[Any, str]:
    function = op.function
    return (function if len(op.axes) > 1 else njit(lambda *a: function(*a)[0])), op.key
