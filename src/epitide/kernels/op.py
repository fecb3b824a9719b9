"""The PyTensor Ops of every kernel, which the numba backend runs without entering Python."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any

import numpy as np
import pytensor
import pytensor.tensor as pt
from pytensor.gradient import disconnected_type
from pytensor.graph.basic import Apply
from pytensor.graph.op import Op
from pytensor.link.numba.dispatch.basic import register_funcify_and_cache_key

from epitide.fingerprint import code_hash, digest
from epitide.kernels.cache import inlined

type Tensor = Any  # a PyTensor variable, or an array that can become one


_replaceable: ContextVar[bool | None] = ContextVar("replaceable", default=None)


@contextmanager
def data_mode(*, replaceable: bool) -> Iterator[None]:
    """Say what `as_data` makes, unless an enclosing block has.

    Our compiler needs replaceable data, so that a change compiles nothing. Others get constants,
    because nutpie's own compile time grows with the square of the number of shared variables.
    """
    outer = _replaceable.get()
    token = _replaceable.set(replaceable if outer is None else outer)
    try:
        yield
    finally:
        _replaceable.reset(token)


def data_are_replaceable() -> bool:
    return bool(_replaceable.get())


def as_data(value: Any, dtype: Any = float) -> Tensor:
    """A known number or array of a model."""
    array = np.array(value, dtype=dtype, order="C")
    return pytensor.shared(array) if data_are_replaceable() else pt.constant(array)


def is_computed(value: Tensor) -> bool:
    """Whether a value may depend on parameters, and so need a gradient."""
    return getattr(value, "owner", None) is not None


class Kernel(Op):
    """A compiled function that returns a tuple of new float arrays with these numbers of axes."""

    __props__: tuple[str, ...] = ("key",)

    def __init__(self, function: Any, axes: Sequence[int]) -> None:
        self._home, self.axes = _home(function), axes
        self.key = f"{function.__name__}-{digest(code_hash(function.__module__), axes)}"

    @property
    def function(self) -> Any:
        return _found_at(self._home)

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

    __props__ = ("key", "parameters")

    def __init__(self, function: Any, axes: Sequence[int], adjoint: Any, parameters: int) -> None:
        super().__init__(function, axes)
        self._adjoint, self.parameters = _home(adjoint), parameters

    def connection_pattern(self, node: Apply) -> list[list[bool]]:
        return [[index < self.parameters, False] for index in range(len(node.inputs))]

    def pullback(self, inputs: Any, outputs: Any, cotangents: Any) -> list[Tensor]:
        parameters, data = inputs[: self.parameters], inputs[self.parameters :]
        adjoint = Kernel(_found_at(self._adjoint), [parameter.ndim for parameter in parameters])
        gradients = adjoint(*inputs, outputs[1], cotangents[0], return_list=True)
        return [*gradients, *(disconnected_type() for _ in data)]


class ProcessData(Op):
    """Data that hold in one process only, such as addresses. A pickled graph finds them anew."""

    def value(self) -> Any:
        raise NotImplementedError

    def make_node(self) -> Apply:
        return Apply(self, [], [pt.lvector()])

    def perform(self, node: Apply, inputs: Sequence[Any], storage: Any) -> None:
        storage[0][0] = self.value()

    def do_constant_folding(self, fgraph: Any, node: Apply) -> bool:
        return False


def _home(function: Any) -> tuple[str, str]:
    """An Op holds a function by its name, so that a pickle does not carry compiled code."""
    return function.__module__, function.__name__


def _found_at(home: tuple[str, str]) -> Any:
    return getattr(import_module(home[0]), home[1])


@register_funcify_and_cache_key(Kernel)
def _for_numba(op: Kernel, node: Apply, **_: Any) -> tuple[Any, str]:
    function = op.function

    def only_result(*arguments: Any) -> Any:  # PyTensor writes its name into source code
        return function(*arguments)[0]

    return (function if len(op.axes) > 1 else inlined(only_result)), op.key
