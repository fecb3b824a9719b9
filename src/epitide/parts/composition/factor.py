"""A product of factors by (row, region), kept in the form in which it is cheapest to compute."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import add, mul
from typing import Any

import numpy as np
import pytensor.tensor as pt
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data


@dataclass(frozen=True)
class Factor:
    shape: tuple[int, ...]
    known: tuple[Array, ...] = ()
    values: tuple[Tensor, ...] = ()
    logs: tuple[Tensor, ...] = ()
    designs: tuple[tuple[Any, Tensor], ...] = ()  # each a matrix and its coefficients, of the log

    def __mul__(self, other: "Factor") -> "Factor":
        return Factor(
            self.shape,
            self.known + other.known,
            self.values + other.values,
            self.logs + other.logs,
            self.designs + other.designs,
        )

    def apart_from_known(self) -> tuple[Array, "Factor"]:
        """The known part for each cell in turn, and the rest."""
        return reduce(mul, self.known, np.ones(self.shape)).ravel(), replace(self, known=())

    def log(self) -> Tensor:
        terms = [*self.logs, *map(pt.log, self.values), *(as_data(np.log(k)) for k in self.known)]
        if self.designs:
            terms.append(linear(*self._design(), self.shape))
        return self._whole(reduce(add, terms))

    def value(self) -> Tensor:
        return self._whole(reduce(mul, self._factors() or [1.0]))

    def times(self, series: Tensor) -> Tensor:
        return reduce(mul, [*self._factors(), series])

    def _factors(self) -> list[Tensor]:
        factors, logs = [*self.values, *map(as_data, self.known)], list(self.logs)
        if self.designs:
            matrix, coefficients = self._design()
            rows, row = _distinct(matrix)
            if 2 * len(rows) > len(row):
                logs.append(linear(matrix, coefficients, self.shape))
            else:  # as under interventions: each value is computed once, and then looked up
                values = pt.exp(linear(matrix[rows], coefficients, rows.shape))
                factors.append(linear(lookup(row), values, self.shape))
        factors += [pt.exp(reduce(add, logs))] if logs else []
        return sorted(factors, key=lambda each: each.ndim)

    def _design(self) -> tuple[Any, Tensor]:
        matrices, coefficients = zip(*self.designs, strict=True)
        matrix = sparse.hstack([sparse.coo_array(each) for each in matrices], "csr")
        return matrix, pt.concatenate([each.ravel() for each in coefficients]) if len(
            coefficients
        ) > 1 else coefficients[0]

    def _whole(self, value: Tensor) -> Tensor:
        """The kernels check no bounds, so they are never handed what would only broadcast."""
        value = pt.as_tensor(value)
        return (
            value
            if value.type.broadcastable == (False, False)
            else value + as_data(np.zeros(self.shape))
        )


def _distinct(matrix: Any) -> tuple[Array, Array]:
    """One of each set of equal rows, and each row's place among those. A projection tells them."""
    keys = matrix @ np.random.default_rng(0).uniform(1, 2, (matrix.shape[1], 2))
    return np.unique(keys @ [1, 1j], return_index=True, return_inverse=True)[1:]
