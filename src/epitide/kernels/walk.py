"""Gaussian random walks: their density, and coordinates that suit both their prior and data."""

import numpy as np
from numpy import ascontiguousarray as dense

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.op import Differentiable, Tensor


def log_density(path: Tensor, first_mean: Tensor, first_sd: Tensor, step_sd: Tensor) -> Tensor:
    """Of each value along the first axis, given the one before it.

    The three parameters are vectors, with one element for all series or one for each.
    """
    operation = Differentiable(_density, (path.ndim, 2), _density_adjoint, parameters=4)
    return operation(path, first_mean, first_sd, step_sd)[0]


def guided_walk(
    noise: Tensor, step_sd: Tensor, first_sd: Tensor, guess: Tensor, pulls: Tensor
) -> tuple[Tensor, Tensor]:
    """The walk, which starts around 0, and each step's log Jacobian, in linear time.

    `guess` is a path and `pulls` what the data know of it, as in `renewal.stochastic`.
    """
    both = _WALK(noise, step_sd, first_sd, guess, pulls)[0]
    return both[0], both[1]


@inlined
def _by_series(values: Array) -> Array:
    return dense(values).reshape((len(values), values.size // len(values)))


@compiled
def _density(
    path: Array, first_mean: Array, first_sd: Array, step_sd: Array
) -> tuple[Array, Array]:
    result = np.empty(path.shape)
    rows, out = _by_series(path), _by_series(result)
    scores = np.empty(rows.shape)
    for j in range(rows.shape[1]):
        before, sd = first_mean[min(j, len(first_mean) - 1)], first_sd[min(j, len(first_sd) - 1)]
        scale = 0.0
        for t in range(len(rows)):
            if t < 2:
                sd = step_sd[min(j, len(step_sd) - 1)] if t else sd
                scale = np.log(np.sqrt(2 * np.pi) * sd)
            scores[t, j] = (rows[t, j] - before) / sd
            out[t, j], before = -(scores[t, j] ** 2) / 2 - scale, rows[t, j]
    return result, scores


@compiled
def _density_adjoint(
    path: Array, first_mean: Array, first_sd: Array, step_sd: Array, scores: Array, bar: Array
) -> tuple[Array, Array, Array, Array]:
    path_bar, mean_bar = np.empty(path.shape), np.zeros(len(first_mean))
    first_bar, step_bar = np.zeros(len(first_sd)), np.zeros(len(step_sd))
    rows_bar, weights = _by_series(path_bar), _by_series(bar)
    for j in range(scores.shape[1]):
        first, step, later = min(j, len(first_sd) - 1), min(j, len(step_sd) - 1), 0.0
        for t in range(len(scores) - 1, -1, -1):
            weight = weights[t, j] / (step_sd[step] if t else first_sd[first])
            rows_bar[t, j], later = later - weight * scores[t, j], weight * scores[t, j]
            if t:
                step_bar[step] += weight * (scores[t, j] ** 2 - 1)
            else:
                first_bar[first] += weight * (scores[t, j] ** 2 - 1)
        mean_bar[min(j, len(first_mean) - 1)] += later
    return path_bar, mean_bar, first_bar, step_bar


@compiled
def _walk(
    noise: Array, step_sd: Array, first_sd: Array, guess: Array, pulls: Array
) -> tuple[Array, Array]:
    result, innovations, level = np.empty((2, len(noise))), np.empty(len(noise)), 0.0
    for t in range(len(noise)):
        sd, pull = step_sd.item() if t else first_sd.item(), pulls[t]
        stretch = 1 + sd * pull
        innovations[t] = (noise[t] + pull * (guess[t] - level)) / stretch
        result[0, t] = level = level + sd * innovations[t]
        result[1, t] = np.log(sd / stretch)
    return result, innovations


@compiled
def _walk_adjoint(
    noise: Array,
    step_sd: Array,
    first_sd: Array,
    guess: Array,
    pulls: Array,
    innovations: Array,
    bar: Array,
) -> tuple[Array, Array]:
    noise_bar, sd_bar, level_bar = np.empty(len(noise)), np.empty(1), 0.0
    sd_bar[0] = 0.0
    for t in range(len(noise) - 1, -1, -1):
        sd, pull = step_sd.item() if t else first_sd.item(), pulls[t]
        stretch = 1 + sd * pull
        level_bar += bar[0, t]
        noise_bar[t] = level_bar * sd / stretch
        level_bar -= noise_bar[t] * pull
        if t:
            sd_bar[0] += level_bar * innovations[t] + bar[1, t] / (sd * stretch)
    return noise_bar, sd_bar


_WALK = Differentiable(_walk, (2, 1), _walk_adjoint, parameters=2)
