"""Normal weights in coordinates that follow their prior's sds, whatever the data know of them.

With prior sds S and a guess H of the data's precision, weights over their sds have the posterior
precision `C C' = S H S + I`. Their coordinates are those times C'. So the weights that the data pin
are centred, those that they cannot see are not, and the border moves with S.
"""

import numpy as np

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.op import Differentiable, Tensor


def standard_weights(coordinates: Tensor, log_sd: Tensor, known: Tensor) -> tuple[Tensor, Tensor]:
    """Weights over their sds, and each one's log Jacobian, shaped (weight, series)."""
    both = _STANDARD(coordinates, log_sd, known)[0]
    return both[0], both[1]


@inlined
def _dot(a: Array, b: Array, count: int) -> float:
    total = 0.0
    for index in range(count):
        total += a[index] * b[index]
    return total


@compiled
def _standard(coordinates: Array, log_sd: Array, known: Array) -> tuple[Array, Array]:
    """The tape holds C, and then the sds."""
    count, series = coordinates.shape
    result, tape = np.empty((2, count, series)), np.zeros((count + 1, count))
    sd = tape[count]
    for i in range(count):
        sd[i] = np.exp(log_sd[i])
        for j in range(i + 1):
            rest = sd[i] * known[i, j] * sd[j] - _dot(tape[i], tape[j], j)
            tape[i, j] = rest / tape[j, j] if j < i else np.sqrt(1 + rest)
    for i in range(count - 1, -1, -1):
        log_jacobian = -np.log(tape[i, i])
        for s in range(series):
            rest = coordinates[i, s]
            for j in range(i + 1, count):
                rest -= tape[j, i] * result[0, j, s]
            result[0, i, s], result[1, i, s] = rest / tape[i, i], log_jacobian
    return result, tape


@compiled
def _standard_adjoint(
    coordinates: Array, log_sd: Array, known: Array, tape: Array, bar: Array
) -> tuple[Array, Array]:
    count, series = coordinates.shape
    coordinates_bar, log_sd_bar = np.empty((count, series)), np.zeros(count)
    factor_bar, standard, sd = np.zeros((count, count)), np.empty(count), tape[count]
    for s in range(series):
        for i in range(count - 1, -1, -1):
            rest = coordinates[i, s]
            for j in range(i + 1, count):
                rest -= tape[j, i] * standard[j]
            standard[i] = rest / tape[i, i]
        for i in range(count):
            rest = bar[0, i, s]
            for j in range(i):
                rest -= tape[i, j] * coordinates_bar[j, s]
            coordinates_bar[i, s] = rest / tape[i, i]
            factor_bar[i, i] -= bar[1, i, s] / tape[i, i]
            for j in range(i + 1):
                factor_bar[i, j] -= standard[i] * coordinates_bar[j, s]
    for i in range(count - 1, -1, -1):
        for j in range(i, -1, -1):
            rest_bar = factor_bar[i, j] / (tape[j, j] if j < i else 2 * tape[i, i])
            if j < i:
                factor_bar[j, j] -= rest_bar * tape[i, j]
            for k in range(j):
                factor_bar[i, k] -= rest_bar * tape[j, k]
                factor_bar[j, k] -= rest_bar * tape[i, k]
            change = rest_bar * sd[i] * known[i, j] * sd[j]
            log_sd_bar[i] += change
            log_sd_bar[j] += change
    return coordinates_bar, log_sd_bar


_STANDARD = Differentiable(_standard, (3, 2), _standard_adjoint, parameters=2)
