"""Delays: convolutions along the first axis of (time, column) series, with their adjoints."""

import numpy as np
from numpy import ascontiguousarray as dense

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.lanes import WIDTH, load, store, zeros
from epitide.kernels.op import Differentiable, Tensor, is_computed

_BLOCK = 4 * WIDTH  # days whose sums stay in registers


def convolve(series: Tensor, weights: Tensor) -> Tensor:
    """`out[t] = sum_k weights[k] * series[t - k]`, with nothing before the first day.

    Weights shaped (lag, time, column) depend on the day and column that the delay starts from.
    Those are data, and have no gradient.
    """
    by_lag = _FITTED if is_computed(weights) else _FIXED
    return (by_lag if weights.ndim == 1 else _VARYING)(series, weights)[0]


@inlined
def _convolved(series: Array, weights: Array, backwards: bool) -> Array:
    """The convolution, or its transpose, which is the same with time running backwards."""
    days, columns = series.shape
    lags, first, step = min(len(weights), days), (days - 1) * backwards, 1 - 2 * backwards
    out, room = np.empty((days, columns)), np.zeros(2 * days + 3 * _BLOCK)
    padded, sums = room[: days + 2 * _BLOCK], room[days + 2 * _BLOCK :]
    for column in range(columns):
        for day in range(days):
            padded[_BLOCK + day] = series[first + step * day, column]
        for day in range(0, days, _BLOCK):
            _sum_block(padded, _BLOCK + day, weights[: min(lags, day + _BLOCK)], sums[day:])
        for day in range(days):
            out[first + step * day, column] = sums[day]
    return out


@inlined
def _sum_block(series: Array, start: int, weights: Array, out: Array) -> None:
    """A block of days. Lags that are `WIDTH` apart reuse three of the four vectors loaded."""
    a = b = c = d = zeros(WIDTH)
    for offset in range(min(WIDTH, len(weights))):
        at = start - offset
        x, y, z = (
            load(series, at + WIDTH),
            load(series, at + 2 * WIDTH),
            load(series, at + 3 * WIDTH),
        )
        for lag in range(offset, len(weights), WIDTH):
            weight, w = weights[np.uint64(lag)], load(series, start - lag)
            a, b, c, d = a + weight * w, b + weight * x, c + weight * y, d + weight * z
            x, y, z = w, x, y
    store(out, 0, a)
    store(out, WIDTH, b)
    store(out, 2 * WIDTH, c)
    store(out, 3 * WIDTH, d)


@compiled
def _fixed(series: Array, weights: Array) -> tuple[Array, Array]:
    return _convolved(series, weights, False), np.empty(0)


@compiled
def _fixed_adjoint(series: Array, weights: Array, tape: Array, bar: Array) -> tuple[Array]:
    return (_convolved(bar, weights, True),)


@compiled
def _fitted_adjoint(series: Array, weights: Array, tape: Array, bar: Array) -> tuple[Array, Array]:
    weights_bar = np.zeros(len(weights))
    for lag in range(min(len(weights), len(series))):
        for day in range(lag, len(series)):
            for column in range(series.shape[1]):
                weights_bar[lag] += bar[day, column] * series[day - lag, column]
    return _convolved(bar, weights, True), weights_bar


@inlined
def _shift_and_scale(series: Array, weights: Array, transposed: bool) -> Array:
    out, size = np.empty(series.shape), series.size
    out.fill(0.0)
    source, flat = dense(series).reshape(size), out.reshape(size)
    for lag in range(min(len(weights), len(series))):
        shift, scale = lag * series.shape[1], dense(weights[lag]).reshape(size)
        read, written = (source[shift:], flat) if transposed else (source, flat[shift:])
        for index in range(size - shift):
            written[index] += scale[index] * read[index]
    return out


@compiled
def _varying(series: Array, weights: Array) -> tuple[Array, Array]:
    return _shift_and_scale(series, weights, False), np.empty(0)


@compiled
def _varying_adjoint(series: Array, weights: Array, tape: Array, bar: Array) -> tuple[Array]:
    return (_shift_and_scale(bar, weights, True),)


_FIXED = Differentiable(_fixed, (2, 1), _fixed_adjoint, parameters=1)
_FITTED = Differentiable(_fixed, (2, 1), _fitted_adjoint, parameters=2)
_VARYING = Differentiable(_varying, (2, 1), _varying_adjoint, parameters=1)
