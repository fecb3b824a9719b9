"""A log density that can be checked and timed, whichever tool computes it."""

import time
from dataclasses import dataclass
from typing import Protocol, Self

import numba
import numpy as np

from benchmarks.timing import Task
from epitide.arrays import Array
from epitide.inference.cached.density import CachedDensity
from epitide.kernels.pointers import call


class Implementation(Protocol):
    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """The log density, up to a constant, and its gradient at each row of `points`."""

    def task(self, points: Array, *, gradient: bool) -> Task:
        """Evaluations at one point after another, in a compiled loop as inside a sampler."""


@dataclass(frozen=True)
class Native:
    """The addresses of two C functions with the signature of the cached compiler's."""

    value: int
    value_and_gradient: int
    context: int  # the address that is their last argument
    owner: object  # keeps the addresses valid

    @classmethod
    def of(cls, both: CachedDensity, value: CachedDensity | None = None) -> Self:
        """`value` is the same model without its gradient, for those who time that too."""
        value = value or both
        return cls(value.address, both.address, both.table.ctypes.data, (value, both))

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        values = self._run(self.value, points, len(points))[0]
        return values, self._run(self.value_and_gradient, points, len(points))[1]

    def task(self, points: Array, *, gradient: bool) -> Task:
        def task(count: int) -> float:
            began = time.process_time()
            self._run(self.value_and_gradient if gradient else self.value, points, count)
            return time.process_time() - began

        return task

    def _run(self, function: int, points: Array, count: int) -> tuple[Array, Array]:
        values, gradients = np.full(len(points), np.nan), np.full(points.shape, np.nan)
        _cycle(function, self.context, np.ascontiguousarray(points), count, values, gradients)
        return values, gradients


@numba.njit
def _cycle(
    function: int, context: int, points: Array, count: int, values: Array, gradients: Array
) -> None:
    for evaluation in range(count):
        row = evaluation % len(points)
        call(function, (points[row], gradients[row], values[row:], context))
