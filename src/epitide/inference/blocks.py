"""Fitting the preconditioner to a model of many regions, which meet only in shared parameters.

The curvature is then an arrow: a block for each region, and rows for what they share. One gradient
measures a column of every block, so the cost is that of one region, however many there are.

The map is first fitted at the mode, given the scales. After each pilot run it is fitted to the mean
curvature at some of the draws, which a scale's funnel cannot mislead as it does a joint mode.
"""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.inference import laplace
from epitide.inference.laplace import LogDensity
from epitide.kernels.preconditioner import Preconditioner, place, pull_back

_HELD_SD = 0.1  # of a scale, until a pilot run has found it
_DRAWS = 12  # at which the curvature is measured
_STEPS = (1e-5, 0.01, 0.01, 0.01)  # of the differences, in each round of the search for the mode


@dataclass(frozen=True)
class _Arrow:
    """A matrix, as its columns for the shared parameters and its square blocks."""

    columns: Array  # (parameter, shared)
    blocks: Array  # (region, own, own)

    @property
    def corner(self) -> Array:
        return self.columns[: self.columns.shape[1]]

    @property
    def sides(self) -> Array:
        return self.columns[len(self.corner) :].reshape(*self.blocks.shape[:2], -1)

    @classmethod
    def of(cls, corner: Array, sides: Array, blocks: Array) -> "_Arrow":
        return cls(np.vstack([corner, *sides]), blocks)

    def __matmul__(self, other: "_Arrow") -> "_Arrow":
        """For two that are lower triangular."""
        sides = self.sides @ other.corner + self.blocks @ other.sides
        return _Arrow.of(self.corner @ other.corner, sides, self.blocks @ other.blocks)


def at_the_mode(density: LogDensity, start: Array, blocks: Array, scales: Array) -> Preconditioner:
    """`blocks` has each parameter's region, or -1. Every region has as many parameters."""
    laplace.require_probability(density, start)
    free = ~np.isin(np.arange(len(start)), scales)
    order, regions = np.lexsort((free, blocks)), blocks.max() + 1
    free, shared, own = free[order], int((blocks < 0).sum()), int((blocks == 0).sum())
    sds = np.where(free, 1, _HELD_SD)
    factor = _Arrow(
        np.eye(len(start), shared) * sds[:shared],
        sds[shared:].reshape(regions, own, 1) * np.eye(own),
    )
    found, origin = _preconditioner(start[order], factor, order), np.zeros(len(start))
    for step in _STEPS:
        curvature = _curvature(_whitened(density, found, free), origin, factor, step)
        factor = factor @ _root_of_inverse(curvature, factor, ~free)
        found = _preconditioner(found.centre, factor, order)
        best = laplace.climb(_whitened(density, found, free), origin, 0, 150)
        found = found._replace(centre=laplace.positions(found, best)[order])
    return found


def refined(density: LogDensity, found: Preconditioner, z: Array) -> Preconditioner:
    """From a pilot run's draws."""
    shared, own = int((found.own == 0).sum()), found.own.max()
    matrix, everything = found.outer.astype(float), np.ones(z.shape[1], bool)
    factor = _Arrow(matrix[:, :shared], matrix[shared:, shared:].reshape(-1, own, own))
    whitened = _whitened(density, found, everything)
    measured = [
        _curvature(whitened, z[draw], factor, 0.01)
        for draw in np.linspace(0, len(z) - 1, _DRAWS).astype(int)
    ]
    mean = _Arrow(
        np.mean([each.columns for each in measured], axis=0),
        np.mean([each.blocks for each in measured], axis=0),
    )
    centre = laplace.positions(found, z.mean(axis=0))[found.order]
    factor = factor @ _root_of_inverse(mean, factor, ~everything)
    return _preconditioner(centre, factor, found.order)


def _preconditioner(centre: Array, factor: _Arrow, order: Array) -> Preconditioner:
    (regions, own, _), shared = factor.blocks.shape, len(factor.corner)
    outer = np.hstack([factor.columns, np.vstack([np.zeros((shared, own)), *factor.blocks])])
    return laplace.unchanged(centre)._replace(
        outer=np.ascontiguousarray(outer, np.float32),
        order=order,
        own=np.append(np.zeros(shared, np.int64), np.tile(np.arange(1, own + 1), regions)),
    )


def _whitened(density: LogDensity, found: Preconditioner, free: Array) -> LogDensity:
    def of_z(z: Array) -> tuple[float, Array]:
        x, _, tape = place(found, z * free)
        value, gradient = density(x)
        return value, pull_back(found, x, tape, gradient) * free

    return of_z


def _curvature(density: LogDensity, at: Array, like: _Arrow, step: float) -> _Arrow:
    """Minus the Hessian, by differences of gradients."""
    (regions, own, _), shared, here = like.blocks.shape, len(like.corner), density(at)[1]
    column = np.append(np.arange(shared), shared + np.tile(np.arange(own), regions))
    changes = np.column_stack(
        [here - density(at + step * (column == each))[1] for each in range(shared + own)]
    )
    blocks = changes[shared:, shared:].reshape(regions, own, own)
    return _Arrow(changes[:, :shared] / step, blocks / step)


def _root_of_inverse(curvature: _Arrow, factor: _Arrow, held: Array) -> _Arrow:
    """A lower triangular factor of the covariance. What is `held` keeps its spread."""

    def inverse(matrix: Array, so_far: Array, fixed: Array) -> Array:
        values, axes = np.linalg.eigh((matrix + matrix.mT) / 2)
        precision = axes * np.abs(values)[..., None, :] @ axes.mT
        precision += so_far.mT @ so_far / laplace.WIDEST**2
        return np.linalg.inv(precision + fixed[..., None] * np.eye(fixed.shape[-1]))

    shared, sides = len(factor.corner), curvature.sides
    within = inverse(curvature.blocks, factor.blocks, held[shared:].reshape(sides.shape[:2]))
    left = curvature.corner - (sides.mT @ within @ sides).sum(axis=0)
    corner = np.linalg.cholesky(inverse(left, factor.corner, held[:shared]))
    return _Arrow.of(corner, -within @ sides @ corner, np.linalg.cholesky(within))
