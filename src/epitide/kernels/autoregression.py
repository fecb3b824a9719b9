"""A path that keeps some of its last step, is drawn towards zero, and now and then jumps.

    x[k] = (1 - reversion) x[k - 1] + momentum (x[k - 1] - x[k - 2]) + scale sinh(tails z) / tails

with z standard normal. It starts at rest, from a normal value. `form` holds that value's sd and
`tails`, and `dynamics` the scale, the momentum and the reversion.
"""

import numpy as np

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.op import Differentiable, Kernel, Tensor


def log_density(path: Tensor, dynamics: Tensor, form: Tensor) -> Tensor:
    """Of each value, given those before it."""
    return _DENSITY(path, dynamics, form)[0]


def path_of(noise: Tensor, dynamics: Tensor, form: Tensor) -> Tensor:
    """The path that these values of z give."""
    return _PATH(noise, dynamics, form)


def guided(place: Tensor, dynamics: Tensor, form: Tensor, pull: Tensor) -> tuple[Tensor, Tensor]:
    """The path for which `z + pull x` is `place`, and each value's log Jacobian.

    With no pull, those coordinates are normal however heavy the tails. With much, as suits what
    data pin, they are the path itself.
    """
    both = _GUIDED(place, dynamics, form, pull)[0]
    return both[0], both[1]


def place_of(path: Tensor, dynamics: Tensor, form: Tensor, pull: Tensor) -> Tensor:
    """The inverse of `guided`."""
    return _DENSITY(path, dynamics, form)[1][2] + pull * path


@inlined
def _expected(path: Array, k: int, dynamics: Array) -> float:
    return (1 - dynamics[2]) * path[k - 1] + dynamics[1] * (path[k - 1] - path[max(k - 2, 0)])


@inlined
def _expected_adjoint(
    path: Array, k: int, dynamics: Array, bar: float, path_bar: Array, dynamics_bar: Array
) -> None:
    before = max(k - 2, 0)
    path_bar[k - 1] += bar * (1 - dynamics[2] + dynamics[1])
    path_bar[before] -= bar * dynamics[1]
    dynamics_bar[1] += bar * (path[k - 1] - path[before])
    dynamics_bar[2] -= bar * path[k - 1]


@compiled
def _path(noise: Array, dynamics: Array, form: Array) -> tuple[Array]:
    path = np.empty(len(noise))
    path[0] = form[0] * noise[0]
    for k in range(1, len(noise)):
        path[k] = _expected(path, k, dynamics) + dynamics[0] * np.sinh(form[1] * noise[k]) / form[1]
    return (path,)


@compiled
def _density(path: Array, dynamics: Array, form: Array) -> tuple[Array, Array]:
    """The tape holds each step's surprise, the density's slope in it, and z."""
    out, tape = np.empty(len(path)), np.empty((3, len(path)))
    constant, tails = np.log(2 * np.pi) / 2, form[1]
    tape[2, 0] = path[0] / form[0]
    out[0] = -(tape[2, 0] ** 2) / 2 - np.log(form[0]) - constant
    constant += np.log(dynamics[0])
    for k in range(1, len(path)):
        surprise = path[k] - _expected(path, k, dynamics)
        u = tails * surprise / dynamics[0]
        root = np.sqrt(1 + u * u)
        tape[2, k] = z = np.copysign(np.log(abs(u) + root), u) / tails
        out[k] = -z * z / 2 - np.log(root) - constant
        tape[0, k], tape[1, k] = surprise, -(z + tails * u / root) / (root * dynamics[0])
    return out, tape


@compiled
def _density_adjoint(
    path: Array, dynamics: Array, form: Array, tape: Array, bar: Array
) -> tuple[Array, Array]:
    path_bar, dynamics_bar = np.zeros(len(path)), np.zeros(3)
    path_bar[0] = -bar[0] * path[0] / form[0] ** 2
    for k in range(1, len(path)):
        slope = bar[k] * tape[1, k]
        path_bar[k] += slope
        dynamics_bar[0] -= (slope * tape[0, k] + bar[k]) / dynamics[0]
        _expected_adjoint(path, k, dynamics, -slope, path_bar, dynamics_bar)
    return path_bar, dynamics_bar


@inlined
def _solved(target: float, weight: float) -> float:
    """sinh(y), where y + weight sinh(y) is `target`. Newton's method comes down from above."""
    size = abs(target)
    y = size / (1 + weight)
    if y > 1:
        y = min(y, np.log(1 + 2 * size / weight))
    for _ in range(50):
        up = np.exp(y)
        sinh, cosh = (up - 1 / up) / 2, (up + 1 / up) / 2
        step = (y + weight * sinh - size) / (1 + weight * cosh)
        if step < 1e-6:
            break
        y -= step
    return np.copysign(sinh - step * cosh, target)


@compiled
def _guided(place: Array, dynamics: Array, form: Array, pull: Array) -> tuple[Array, Array]:
    """The tape holds the path, each step's surprise, and that surprise's slope in z."""
    out, tape = np.empty((2, len(place))), np.empty((3, len(place)))
    path, scale, tails = tape[0], dynamics[0], form[1]
    tape[2, 0], path[0] = form[0], place[0] / (1 / form[0] + pull[0])
    for k in range(1, len(place)):
        expected = _expected(path, k, dynamics)
        sinh = _solved(tails * (place[k] - pull[k] * expected), pull[k] * scale)
        tape[1, k], tape[2, k] = scale * sinh / tails, scale * np.sqrt(1 + sinh * sinh)
        path[k] = expected + tape[1, k]
    for k in range(len(place)):
        out[0, k], out[1, k] = path[k], -np.log(1 / tape[2, k] + pull[k])
    return out, tape


@compiled
def _guided_adjoint(
    place: Array, dynamics: Array, form: Array, pull: Array, tape: Array, bar: Array
) -> tuple[Array, Array]:
    place_bar, dynamics_bar, path_bar = np.empty(len(place)), np.zeros(3), bar[0].copy()
    for k in range(len(place) - 1, 0, -1):
        surprise, slope = tape[1, k], tape[2, k]
        stretch = 1 + slope * pull[k]
        by_square = bar[1, k] / (slope * slope * stretch)
        surprise_bar = by_square * form[1] ** 2 * surprise
        shared = (path_bar[k] + surprise_bar) / stretch
        place_bar[k] = shared * slope
        dynamics_bar[0] += by_square * dynamics[0] + shared * surprise / dynamics[0]
        _expected_adjoint(tape[0], k, dynamics, shared - surprise_bar, path_bar, dynamics_bar)
    place_bar[0] = path_bar[0] / (1 / form[0] + pull[0])
    return place_bar, dynamics_bar


_GUIDED = Differentiable(_guided, (2, 2), _guided_adjoint, parameters=2)
_DENSITY = Differentiable(_density, (1, 2), _density_adjoint, parameters=2)
_PATH = Kernel(_path, (1,))
