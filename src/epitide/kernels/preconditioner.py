"""A map from coordinates z, in which a posterior is nearly a standard normal, to its parameters x.

Counts pin a few combinations of an epidemic model's parameters tightly, along ridges that curve,
and leave the rest to priors whose scale is itself unknown. The map follows both, in four steps:

1. `u = shift + inner @ z`. The *leading* entries of u are parameters as they stand. They are
   then measured from `anchor`, after a softplus if they are `kinked`.
2. For each leading parameter that is a log scale, u shrinks or stretches along the `modes` that
   its prior governs, as a Gaussian posterior would.
3. `u += ridge * (u @ bend @ u) / 2` for each curved ridge.
4. `x = centre + outer @ u`, except that the leading parameters keep their values of step 1.

For many regions, `outer` is an arrow: the shared parameters come first, and each later row has
entries only for those and for its own region's block. It is stored without the zeros between.

No step moves a coordinate that it depends on, so only step 2 has a Jacobian that varies, and it is
added to the density. A preconditioner changes the cost of sampling, never its target.
"""

from typing import Any, NamedTuple

import numpy as np

from epitide.arrays import Array
from epitide.kernels.cache import borrowing, compiled, inlined
from epitide.kernels.op import Differentiable, Tensor


class Preconditioner(NamedTuple):
    """Matrices are float32, which halves the memory traffic. An empty one is the identity."""

    shift: Array
    inner: Array  # lower triangular
    centre: Array
    outer: Array  # lower triangular, with rows in the order of u
    order: Array  # the place in x of each entry of u
    anchor: Array
    kinked: Array
    modes: Array  # (log scale, mode, u), orthonormal
    response: Array  # (log scale, mode, 3): the prior's share of precision, its rate, its pull
    ridges: Array  # (ridge, u)
    bends: Array  # (ridge, u, u)
    own: Array  # if `outer` has blocks: how many entries each row has in its own one


@inlined
def _dot(a: Array, b: Array, count: int) -> float:
    total = 0.0
    for index in range(count):
        total += a[index] * b[index]
    return total


@inlined
def _add(target: Array, weight: float, source: Array, count: int) -> None:
    for index in range(count):
        target[index] += weight * source[index]


@borrowing
def _times(matrix: Array, vector: Array, lower: bool, out: Array) -> None:
    """Set `out` to `matrix @ vector`. Four rows at a time share the cost of the loop."""
    last = len(matrix) - 1
    for i in range(0, len(matrix), 4):
        j, k, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        a = b = c = d = 0.0
        for column in range(m + 1 if lower else len(vector)):
            value = vector[column]
            a, b = a + matrix[i, column] * value, b + matrix[j, column] * value
            c, d = c + matrix[k, column] * value, d + matrix[m, column] * value
        out[i], out[j], out[k], out[m] = a, b, c, d


@borrowing
def _add_rows(matrix: Array, weights: Array, lower: bool, out: Array) -> None:
    """Add `weights @ matrix` to `out`, likewise."""
    last = len(matrix) - 1
    for i in range(0, len(matrix), 4):
        j, k, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        a, b, c, d = weights[i], weights[j] * (j > i), weights[k] * (k > j), weights[m] * (m > k)
        for column in range(m + 1 if lower else len(out)):
            first = a * matrix[i, column] + b * matrix[j, column]
            out[column] += first + c * matrix[k, column] + d * matrix[m, column]


@inlined
def _lower(matrix: Array, vector: Array, transposed: bool) -> Array:
    out = np.zeros(len(vector))
    if len(matrix) == 0:
        _add(out, 1.0, vector, len(vector))
    elif transposed:
        _add_rows(matrix, vector, True, out)
    else:
        _times(matrix, vector, True, out)
    return out


@inlined
def _arrow(matrix: Array, own: Array, vector: Array, transposed: bool) -> Array:
    """`_lower`, for a matrix that may have blocks."""
    if len(own) == 0:
        return _lower(matrix, vector, transposed)
    out, shared = np.zeros(len(vector)), 0
    for i in range(len(vector)):
        shared += own[i] == 0
        row, first = matrix[i], i + 1 - own[i]
        if transposed:
            _add(out, vector[i], row, shared)
            _add(out[first:], vector[i], row[shared:], own[i])
        else:
            out[i] = _dot(row, vector, shared) + _dot(row[shared:], vector[first:], own[i])
    return out


@compiled
def place(preconditioner: Preconditioner, z: Array) -> tuple[Array, float, Any]:
    """The parameters at z, the log Jacobian, and a tape for `pull_back`."""
    size, leading = len(z), len(preconditioner.anchor)
    x, u = np.empty(size), _lower(preconditioner.inner, z, False)
    _add(u, 1.0, preconditioner.shift, size)
    for j in range(leading):
        x[preconditioner.order[j]] = u[j]
        u[j] = (
            np.logaddexp(0.0, u[j]) if preconditioner.kinked[j] else u[j]
        ) - preconditioner.anchor[j]

    stretches, log_jacobian = np.empty(preconditioner.response.shape), 0.0
    along = np.empty(preconditioner.modes.shape[1])
    for j in range(len(preconditioner.modes)):
        _times(preconditioner.modes[j], u, False, along)
        rate = tighter = np.nan
        for k in range(len(along)):
            share, pull = preconditioner.response[j, k, 0], preconditioner.response[j, k, 2]
            if preconditioner.response[j, k, 1] != rate:  # most modes have the same
                rate = preconditioner.response[j, k, 1]
                tighter = np.exp(-2 * rate * u[j])
            variance = 1 / (1 - share + share * tighter)
            sd, log_slope = np.sqrt(variance), share * rate * tighter * variance
            mean = pull * (1 - tighter) / (2 * rate) * variance
            log_jacobian += np.log(sd)
            stretches[j, k, 0], stretches[j, k, 1] = sd, log_slope
            stretches[j, k, 2] = log_slope * (sd * along[k] + 2 * mean) + pull * tighter * variance
            along[k] = (sd - 1) * along[k] + mean
        _add_rows(preconditioner.modes[j], along, False, u)

    slopes = np.empty((len(preconditioner.bends), size))
    for k in range(len(preconditioner.bends)):
        _times(preconditioner.bends[k], u, False, slopes[k])
    for k in range(len(preconditioner.bends)):
        _add(u, _dot(slopes[k], u, size) / 2, preconditioner.ridges[k], size)

    moved = _arrow(preconditioner.outer, preconditioner.own, u, False)
    for i in range(leading, size):
        x[preconditioner.order[i]] = preconditioner.centre[i] + moved[i]
    return x, log_jacobian, (stretches, slopes)


@compiled
def pull_back(preconditioner: Preconditioner, x: Array, tape: Any, gradient: Array) -> Array:
    """From the gradient of a log density in x to that in z, the log Jacobian's included."""
    (stretches, slopes), size, leading = tape, len(x), len(preconditioner.anchor)
    bar = np.empty(size)
    for i in range(size):
        bar[i] = gradient[preconditioner.order[i]] if i >= leading else 0.0
    bar = _arrow(preconditioner.outer, preconditioner.own, bar, True)
    for k in range(len(preconditioner.bends)):
        _add(bar, _dot(preconditioner.ridges[k], bar, size), slopes[k], size)
    along = np.empty(preconditioner.modes.shape[1])
    for j in range(len(preconditioner.modes) - 1, -1, -1):
        _times(preconditioner.modes[j], bar, False, along)
        for k in range(len(along)):
            bar[j] += along[k] * stretches[j, k, 2] + stretches[j, k, 1]
            along[k] *= stretches[j, k, 0] - 1
        _add_rows(preconditioner.modes[j], along, False, bar)
    for j in range(leading):
        slope = 1 / (1 + np.exp(-x[preconditioner.order[j]])) if preconditioner.kinked[j] else 1.0
        bar[j] = bar[j] * slope + gradient[preconditioner.order[j]]
    return _lower(preconditioner.inner, bar, True)


def packed(preconditioner: Preconditioner) -> Array:
    """One vector: each field's shape on three axes, then their values.

    Nutpie needs seconds to compile each replaceable array, so it gets just this one.
    """
    shapes = [(1,) * (3 - field.ndim) + field.shape for field in preconditioner]
    return np.concatenate([np.ravel(shapes), *map(np.ravel, preconditioner)], dtype=float)


_HEADER = 3 * len(Preconditioner._fields)


@compiled
def _unpacked(vector: Array) -> Preconditioner:
    fields, start = [], _HEADER
    for at in range(0, _HEADER, 3):
        a, b, c = int(vector[at]), int(vector[at + 1]), int(vector[at + 2])
        fields.append(vector[start : start + a * b * c].reshape(a, b, c))
        start += a * b * c
    shift, inner, centre, outer, order, anchor, kinked, modes, response, ridges, bends, own = fields
    return Preconditioner(
        shift[0, 0],
        inner[0],
        centre[0, 0],
        outer[0],
        order[0, 0].astype(np.int64),
        anchor[0, 0],
        kinked[0, 0],
        modes,
        response,
        ridges[0],
        bends,
        own[0, 0].astype(np.int64),
    )


def placed(z: Tensor, vector: Tensor) -> tuple[Tensor, Tensor]:
    """The parameters at z and the log Jacobian, in a graph, from a `packed` preconditioner."""
    both = _PLACED(z, vector)[0]
    return both[:-1], both[-1]


@compiled
def _placed(z: Array, vector: Array) -> tuple[Array, Array]:
    x, log_jacobian, _ = place(_unpacked(np.ascontiguousarray(vector)), z)
    both = np.empty(len(z) + 1)
    for i in range(len(z)):
        both[i] = x[i]
    both[-1] = log_jacobian
    return both, np.empty(0)


@compiled
def _placed_adjoint(z: Array, vector: Array, _: Array, bar: Array) -> tuple[Array]:
    """For a log density to which the log Jacobian is added, so that its cotangent is 1."""
    preconditioner = _unpacked(np.ascontiguousarray(vector))
    x, _log_jacobian, tape = place(preconditioner, z)
    return (pull_back(preconditioner, x, tape, bar),)


_PLACED = Differentiable(_placed, (1, 1), _placed_adjoint, parameters=1)
