"""Fitting `epitide.kernels.preconditioner` to a posterior, by derivatives and by pilot draws."""

from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.kernels.preconditioner import Preconditioner, place

type LogDensity = Callable[[Array], tuple[float, Array]]

_MOST_DENSE = 1200  # parameters; beyond, a dense factor costs more than the steps it saves
MOST_STRETCHED = {False: 250, True: 500}  # by whether the posterior is straight
_BEND_BUDGET = 150_000  # matrix entries, which take half as long as a typical gradient
_MOST_RIDGES = 14
WIDEST = 10.0  # sd on the unconstrained scale, for directions in which the density is flat
_STEP = 0.3  # in posterior sds; a wide difference sees past an adaptive solver's noise
_MOST_ROUNDS, _SETTLED = 8, np.log(4)  # settled once a round changes no variance by this factor
_SHRINKAGE = 0.2  # towards the preconditioner so far, in draws for each parameter
_DISPERSION = 2.0  # of the chains' starts, in approximate posterior sds


def fit_preconditioner(
    density: LogDensity, start: Array, scales: Array, kinked: Array, straight: bool = False
) -> Preconditioner:
    """Laplace's approximation and its next terms, around the leading parameters' `start`.

    `scales` and `kinked` are the places of the log scales and of the kinked parameters. A
    `straight` posterior is spared the search for curved ridges.
    """
    require_probability(density, start)
    size, leading = len(start), np.concatenate([scales, kinked])
    order, count = np.append(leading, np.setdiff1d(np.arange(size), leading)), len(leading)
    is_kinked = np.isin(leading, kinked)
    anchor = np.where(is_kinked, np.logaddexp(0, start[leading]), start[leading])

    def ordered(values: Array) -> tuple[float, Array]:
        """The density with the leading parameters first, and the kinked after their softplus."""
        x, slope = np.empty(size), np.ones(size)
        x[order] = values
        if len(kinked):
            x[kinked] = np.log(np.expm1(x[kinked].clip(1e-9)))
            slope[kinked] = special.expit(x[kinked])
        value, gradient = density(x)
        return value, (gradient / slope)[order]

    centre, outer = _laplace(ordered, np.append(anchor, start[order[count:]]), count)
    whitened = _along(ordered, centre, outer)
    stretched = len(scales) if size <= MOST_STRETCHED[straight] else 0
    alone = outer.copy()  # in which a leading parameter moves without the mode
    alone[count:, :count] = 0
    modes, response = _stretches(_along(ordered, centre, alone), size, stretched, count)
    for j in range(stretched):  # the mode follows a scale ever more slowly, so step 2 takes it over
        response[j, :, 2] = modes[j, :, count:] @ np.linalg.solve(
            outer[count:, count:], outer[count:, j]
        )
        outer[:, j] -= outer @ (response[j, :, 2] @ modes[j])
    most = 0 if straight else _MOST_RIDGES
    ridges, bends = _bends(whitened, outer, size, len(scales), count, most)
    spread = np.append(np.where(is_kinked, 3.0, 0.3), np.ones(size - count))
    spread[:stretched] /= np.sqrt(np.abs(response[..., 1]).max(axis=1, initial=1))
    return Preconditioner(
        shift=np.append(start[leading], np.zeros(size - count)),
        inner=_single(np.diag(spread) if count and len(outer) else np.zeros((0, 0))),
        centre=centre,
        outer=_single(outer),
        order=order,
        anchor=anchor,
        kinked=is_kinked,
        modes=modes,
        response=response,
        ridges=ridges,
        bends=_single(bends),
        own=np.zeros(0, np.int64),
    )


def require_probability(density: LogDensity, start: Array) -> None:
    if not np.isfinite(density(start)[0]):
        raise InputError(
            "The model gives the data no probability at its starting point. Check that counts, "
            "population and priors are of a plausible size, and that the solver has enough steps."
        )


def unchanged(centre: Array) -> Preconditioner:
    """The preconditioner that only moves the origin."""
    size = len(centre)
    return Preconditioner(
        shift=np.zeros(size),
        inner=_single(np.zeros((0, 0))),
        centre=centre,
        outer=_single(np.zeros((0, 0))),
        order=np.arange(size),
        anchor=np.zeros(0),
        kinked=np.zeros(0, bool),
        modes=np.zeros((0, 0, size)),
        response=np.zeros((0, 0, 3)),
        ridges=np.zeros((0, size)),
        bends=_single(np.zeros((0, size, size))),
        own=np.zeros(0, np.int64),
    )


def refined(preconditioner: Preconditioner, z: Array, gradients: Array) -> Preconditioner:
    """Move and reshape the map to fit draws and their gradients, as nutpie's adaptation does.

    The new covariance is the geometric mean of the draws' and the inverse of the gradients'.
    """
    guess = _SHRINKAGE * z.shape[1] * np.eye(z.shape[1])
    spread, steepness = (len(z) * np.cov(each.T) + guess for each in (z, gradients))
    root = _power(steepness, 0.5)
    factor = np.linalg.solve(root, _power(root @ spread @ root, 0.25))
    if not (len(preconditioner.inner) or len(preconditioner.bends)):  # linear, so one matrix does
        centre = preconditioner.centre + preconditioner.outer @ z.mean(axis=0)
        return preconditioner._replace(
            centre=centre, outer=_single(_triangle(preconditioner.outer @ factor))
        )
    inner = preconditioner.inner if len(preconditioner.inner) else np.eye(len(factor))
    shift = preconditioner.shift + inner @ z.mean(axis=0)
    return preconditioner._replace(shift=shift, inner=_single(_triangle(inner @ factor)))


def positions(preconditioner: Preconditioner, z: Array) -> Array:
    """The parameters at each z along the last axis."""
    rows = [place(preconditioner, np.array(row))[0] for row in z.reshape(-1, z.shape[-1])]
    return np.reshape(rows, z.shape)


def middle(preconditioner: Preconditioner, z: Array) -> Array:
    """A typical position among draws, with kinked parameters on the sloping side of their knee."""
    drawn = positions(preconditioner, z)
    kinked = preconditioner.order[: len(preconditioner.kinked)][preconditioner.kinked]
    typical = np.median(drawn, axis=0)
    typical[kinked] = np.log(np.expm1(np.logaddexp(0, drawn[:, kinked]).mean(axis=0) + 0.5))
    return typical


def dispersed(preconditioner: Preconditioner, density: LogDensity, seed: int) -> Array:
    """A random z that is wider than the posterior, but not off a cliff."""
    size = len(preconditioner.centre)
    z = _DISPERSION * np.random.default_rng(seed).standard_normal(size)
    lowest = density(positions(preconditioner, 0 * z))[0] - 2 * _DISPERSION**2 * size
    while density(positions(preconditioner, z))[0] < lowest:
        z /= 1.25
    return z


def _laplace(density: LogDensity, centre: Array, held: int) -> tuple[Array, Array]:
    """The mode and a factor of the covariance, given the first `held` parameters.

    The factor's first columns say how the mode moves with those. Each round climbs and measures
    the curvature in the coordinates that the one before it found, until they agree. A mode on a
    kink, such as a cap on transmission, needs more rounds than a smooth one. On a curved ridge they
    may never agree, and drift ever further apart, so the round that changed least is kept.
    """
    size = len(centre)
    if size > _MOST_DENSE:
        return climb(density, centre, held, 3000), np.zeros((0, 0))
    centre, factor, origin = climb(density, centre, held, 150), np.eye(size), np.zeros(size)
    rounds: list[tuple[float, Array, Array]] = []
    for step in (1e-3, 0.1, *[_STEP] * _MOST_ROUNDS):
        curvature = _curvature(_along(density, centre, factor), origin, step, held)
        values, axes = np.linalg.eigh(curvature[held:, held:])
        free = factor[:, held:]
        precision = axes * np.abs(values) @ axes.T + free.T @ free / WIDEST**2
        drift = np.linalg.solve(precision, curvature[held:, :held])
        stretch = np.abs(np.log(np.linalg.eigvalsh(precision)))
        change = np.append(stretch, np.log1p(np.linalg.norm(drift, axis=0))).max()
        if rounds and not np.isfinite(change):
            break
        factor[:, :held] -= free @ drift
        factor[held:, held:] = _triangle(free[held:] @ _power(precision, -0.5))
        centre = centre + factor @ climb(_along(density, centre, factor), origin, held, 150)
        if step == _STEP:
            rounds.append((change, centre, factor.copy()))
            if change < _SETTLED:
                break
    return min(rounds, key=lambda each: each[0])[1:]


def _stretches(whitened: LogDensity, size: int, scales: int, held: int) -> tuple[Array, Array]:
    """For each log scale, the eigenvectors and eigenvalues of its effect on the curvature."""
    effects = [_curvature_change(whitened, axis, 0.02, held) for axis in np.eye(scales, size)]
    parts = [np.linalg.eigh(effect[held:, held:] / -2) for effect in effects]
    count = max((int((np.abs(values) > 0.03).sum()) for values, _ in parts), default=0)
    modes, response = np.zeros((scales, count, size)), np.zeros((scales, count, 3))
    for index, (values, axes) in enumerate(parts):
        largest = np.argsort(-np.abs(values))[:count]
        modes[index, :, held:] = axes[:, largest].T
        share = np.abs(values[largest]).clip(1e-9, 1)
        response[index, :, 0] = share
        response[index, :, 1] = np.copysign(np.abs(values[largest]).clip(1), values[largest])
    return modes, response


def _bends(
    whitened: LogDensity, outer: Array, size: int, scales: int, held: int, most: int
) -> tuple[Array, Array]:
    """The tightest directions, and how the ridge across each of them curves.

    Across a ridge t = q(w) the log density is `-(t - q(w))^2 / 2`, so the second derivatives of q
    are the rate at which the curvature in w falls along t.
    """
    count = min(most, _BEND_BUDGET // size**2, (size - held) // 2)
    if not count:
        return np.zeros((0, size)), np.zeros((0, size, size))
    ridges = np.zeros((count, size))
    ridges[:, held:] = np.linalg.svd(outer[held:, held:]).Vh[-count:]
    along = np.eye(size) - ridges.T @ ridges
    along[:scales] = 0
    bends = np.array([-along @ _curvature_change(whitened, t, _STEP, held) @ along for t in ridges])
    turn, strength, _ = np.linalg.svd(bends.reshape(count, -1), full_matrices=False)
    curved = turn.T[strength > 0.5]
    return curved @ ridges, np.tensordot(curved, bends, 1)


def _along(density: LogDensity, centre: Array, factor: Array) -> LogDensity:
    def of_u(u: Array) -> tuple[float, Array]:
        value, gradient = density(centre + factor @ u)
        return value, gradient @ factor

    return of_u


def climb(density: LogDensity, start: Array, held: int, iterations: int) -> Array:
    """Towards the mode, given the first `held` parameters."""
    first = density(start)[0]

    def loss(free: Array) -> tuple[float, Array]:
        value, gradient = density(np.append(start[:held], free))
        drop = first - value  # a logarithm tames cliffs, which stall the line search
        if drop <= 0:
            return drop, -gradient[held:]
        return (np.log1p(drop), -gradient[held:] / (1 + drop)) if drop < np.inf else (1e3, 0 * free)

    options = {"maxiter": iterations, "maxfun": 3 * iterations, "ftol": 1e-10, "gtol": 1e-2}
    best = optimize.minimize(loss, start[held:], jac=True, method="L-BFGS-B", options=options)
    return np.append(start[:held], best.x) if best.fun < 0 else start


def _curvature(density: LogDensity, at: Array, step: float, held: int) -> Array:
    """Minus the Hessian, by differences of gradients over steps that stay on the hill."""
    rows = []
    for index, axis in enumerate(np.eye(len(at))):
        for size in min(step, 0.05 if index < held else step) * 0.25 ** np.arange(8):
            (down, before), (up, beyond) = density(at - size * axis), density(at + size * axis)
            if np.isfinite(down + up) and (before - beyond) @ axis * size < 20:
                break
        rows.append((before - beyond) / (2 * size))
    return (np.array(rows) + np.array(rows).T) / 2


def _curvature_change(density: LogDensity, direction: Array, step: float, held: int) -> Array:
    before, beyond = (_curvature(density, s * direction, _STEP, held) for s in (-step, step))
    return (beyond - before) / (2 * step)


def _triangle(spread: Array) -> Array:
    """A lower triangular factor of `spread @ spread.T`."""
    return np.linalg.qr(spread.T, mode="r").T


def _power(matrix: Array, exponent: float) -> Array:
    values, axes = np.linalg.eigh(matrix)
    return axes * values.clip(1e-12) ** exponent @ axes.T


def _single(matrix: Array) -> Array:
    return np.ascontiguousarray(matrix, np.float32)
