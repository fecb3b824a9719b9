"""A daily Gaussian random walk in coordinates that suit both its prior and its data."""

import numpy as np

from epitide.arrays import Array
from epitide.kernels.cache import compiled
from epitide.kernels.op import Differentiable, Tensor


def guided_walk(
    noise: Tensor, step_sd: Tensor, first_sd: Tensor, guide: Tensor
) -> tuple[Tensor, Tensor]:
    """The walk, which starts around 0, and each noise term's log density, in linear time.

    `guide` stacks a rough path and its pull, as in `epitide.kernels.renewal.stochastic`.
    """
    both = _WALK(noise, step_sd, first_sd, guide)[0]
    return both[0], both[1]


@compiled
def _walk(noise: Array, step_sd: Array, first_sd: Array, guide: Array) -> tuple[Array, Array]:
    result, innovations, level = np.empty((2, len(noise))), np.empty(len(noise)), 0.0
    for t in range(len(noise)):
        sd, pull = step_sd.item() if t else first_sd.item(), guide[1, t]
        stretch = 1 + sd * pull
        innovations[t] = (noise[t] + pull * (guide[0, t] - level)) / stretch
        result[0, t] = level = level + sd * innovations[t]
        result[1, t] = -(innovations[t] ** 2 + np.log(2 * np.pi * stretch**2)) / 2
    return result, innovations


@compiled
def _walk_adjoint(
    noise: Array, step_sd: Array, first_sd: Array, guide: Array, innovations: Array, bar: Array
) -> tuple[Array, Array]:
    noise_bar, sd_bar, level_bar = np.empty(len(noise)), np.empty(1), 0.0
    sd_bar[0] = 0.0
    for t in range(len(noise) - 1, -1, -1):
        sd, pull = step_sd.item() if t else first_sd.item(), guide[1, t]
        stretch = 1 + sd * pull
        level_bar += bar[0, t]
        noise_bar[t] = (level_bar * sd - bar[1, t] * innovations[t]) / stretch
        level_bar -= noise_bar[t] * pull
        if t:
            sd_bar[0] += level_bar * innovations[t] - bar[1, t] * pull / stretch
    return noise_bar, sd_bar


_WALK = Differentiable(_walk, (2, 1), _walk_adjoint, parameters=2)
