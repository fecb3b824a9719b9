"""Sparse linear maps: spline bases, sums over weeks and look-ups, all at a cost linear in time."""

from typing import Any

import numpy as np
from numpy import ascontiguousarray as dense
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels.cache import borrowing, compiled
from epitide.kernels.op import Differentiable, Tensor, as_data


def linear(matrix: Any, x: Tensor, shape: tuple[int, ...]) -> Tensor:
    """`(matrix @ x.ravel()).reshape(shape)`, where the matrix and the shape are run-time data."""
    data = (*_entries(matrix), *_entries(matrix.T), np.zeros(shape))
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


def _entries(matrix: Any) -> tuple[Array, Array]:
    """Each entry's row and column, and its weight: every row's first, then its second, and so on.

    In that order, one short loop does all, and no addition waits for the one before it.
    """
    rows = sparse.csr_array(matrix, dtype=float, copy=True)
    rows.eliminate_zeros()
    row = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
    order = np.argsort(np.arange(len(row)) - rows.indptr[row], kind="stable")
    return np.column_stack([row, rows.indices])[order].ravel().astype(np.uint32), rows.data[order]


@borrowing
def _multiply(places: Array, weights: Array, source: Array, target: Array) -> None:
    for entry in range(len(weights)):
        target[places[2 * entry]] += weights[entry] * source[places[2 * entry + 1]]


@compiled
def _linear(
    x: Array, places: Array, weights: Array, places_back: Array, weights_back: Array, like: Array
) -> tuple[Array, Array]:
    out = np.zeros(like.shape)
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
    out = np.zeros(x.shape)
    _multiply(places_back, weights_back, dense(bar).reshape(bar.size), out.reshape(out.size))
    return (out,)
