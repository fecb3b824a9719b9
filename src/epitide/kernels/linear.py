"""Sparse linear maps: spline bases, sums over weeks and look-ups, all at a cost linear in time."""

from typing import Any

import numpy as np
from numpy import ascontiguousarray as dense
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels.cache import compiled
from epitide.kernels.op import Differentiable, Tensor, as_data


def linear(matrix: Any, x: Tensor, shape: tuple[int, ...]) -> Tensor:
    """`(matrix @ x.ravel()).reshape(shape)`, where the matrix and the shape are run-time data."""
    data = (*_by_row(matrix), *_by_row(matrix.T), np.zeros(shape))
    operation = Differentiable(_linear, (len(shape), 1), _linear_adjoint, parameters=1)
    return operation(x, *(as_data(array, array.dtype) for array in data))[0]


def along_time(matrix: Any, x: Tensor, columns: int) -> Tensor:
    """`matrix @ x`, for an `x` shaped (time, column)."""
    each = sparse.kron(sparse.coo_array(matrix), sparse.eye_array(columns))
    return linear(each, x, (matrix.shape[0], columns))


def lookup(index: Array, size: int | None = None) -> Any:
    """The matrix that takes `x` to `x[index]`."""
    flat = np.ravel(index)
    shape = (flat.size, flat.max() + 1 if size is None else size)
    return sparse.coo_array((np.ones(flat.size), (np.arange(flat.size), flat)), shape)


def _by_row(matrix: Any) -> tuple[Array, Array]:
    """Where each row's entries end, followed by their columns; and their weights."""
    rows = sparse.csr_array(matrix, dtype=float, copy=True)
    rows.eliminate_zeros()
    return np.append(rows.indptr[1:], rows.indices).astype(np.uint32), rows.data


@compiled
def _multiply(places: Array, weights: Array, source: Array, target: Array) -> None:
    columns, entry = places[len(target) :], np.uint32(0)
    for row in range(len(target)):
        total = 0.0
        while entry < places[row]:
            total += weights[entry] * source[columns[entry]]
            entry = np.uint32(entry + 1)
        target[row] = total


@compiled
def _linear(
    x: Array, places: Array, weights: Array, places_back: Array, weights_back: Array, like: Array
) -> tuple[Array, Array]:
    out = np.empty(like.shape)
    _multiply(places, weights, dense(x).reshape(x.size), out.reshape(out.size))
    return out, np.empty(0)


@compiled
def _linear_adjoint(
    x: Array,
    places: Array,
    weights: Array,
    places_back: Array,
    weights_back: Array,
    like: Array,
    tape: Array,
    bar: Array,
) -> tuple[Array]:
    out = np.empty(x.shape)
    _multiply(places_back, weights_back, dense(bar).reshape(bar.size), out.reshape(out.size))
    return (out,)
