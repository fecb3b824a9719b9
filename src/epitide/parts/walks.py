"""Weekly Gaussian random walks of log transmission."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from scipy import linalg, sparse

from epitide.arrays import Array
from epitide.kernels.linear import along_time, linear
from epitide.kernels.op import Tensor
from epitide.parts.parameters import LogScale, coordinates, given, normal_density, parameter
from epitide.parts.priors import HalfNormal, Normal

_POWER = 0.5  # an epidemic's growth rate is about linear in this power of transmission
_KNEE = 0.25  # where that power, far below the guess, gives way to a smooth floor


def free_path(guess: Array, seen: Array, dims: tuple[str, str]) -> Tensor:
    """Log transmission with a flat prior, in coordinates that make growth nearly linear.

    Counts pin the sum of all growth so far. In log coordinates, wiggles that the data cannot see
    would add to that sum, and so bend the posterior. But log coordinates suit the weeks that no
    count has `seen` (0 to 1), where the random walk alone decides.
    """
    power = given(_POWER * seen.clip(0.02)[:, None] * np.ones(guess.shape))
    u = 1 + power * coordinates("path_coordinate", 0.0, dims)
    root = pt.sqrt(u**2 + _KNEE**2)
    pm.Potential("path_jacobian", -pt.log(root))
    return given(guess) + pt.log((u + root) / (1 + np.hypot(1, _KNEE))) / power


def independent(path: Tensor, weeks: int, prior: HalfNormal, names: list[str]) -> None:
    """Give a path, shaped (week, series), the density of Gaussian steps."""
    _gaussian_steps(path, (weeks, len(names)), _volatility(prior, names))


def exchangeable(guess: Array, seen: Array, first: Normal, prior: HalfNormal) -> Tensor:
    """Series that each take a shared step and one of their own, as their mean plus contrasts.

    Both are random walks. Data allow that the contrasts hardly move, which is a narrow funnel.
    A frame follows it only if they are Gaussian, so they stay on the log scale.
    """
    (weeks, count), model = guess.shape, pm.modelcontext(None)
    contrasts = linalg.helmert(count) if count > 1 else np.zeros((1, 1))
    model.add_coords({"mean": ["all"], "contrast": range(len(contrasts))})
    volatility = _volatility(prior, ["shared", "group"])

    mean = free_path(guess.mean(axis=1, keepdims=True), seen, ("week", "mean"))
    step_sd = pt.sqrt(volatility[0] ** 2 + volatility[1] ** 2 / given(count))
    first_week(mean, first.updated(sd=first.sd / count**0.5))
    _gaussian_steps(mean, (weeks, 1), step_sd)

    apart = coordinates("contrast_path", guess @ contrasts.T, ("week", "contrast"))
    first_week(apart, first.updated(mean=0), "first_contrast")
    _gaussian_steps(apart, (weeks, len(contrasts)), volatility[1], "contrast_density")

    by_week = sparse.eye_array(weeks)
    return linear(sparse.kron(by_week, np.ones((count, 1))), mean, guess.shape) + linear(
        sparse.kron(by_week, contrasts.T), apart, guess.shape
    )


def first_week(path: Tensor, prior: Normal, name: str = "first_week") -> None:
    pm.Potential(name, normal_density(path[0] - given(prior.mean), given(prior.sd)))


def _volatility(prior: HalfNormal, names: list[str]) -> Tensor:
    pm.modelcontext(None).add_coord("walk", names)
    return parameter("volatility", prior, min(0.2, 1.5 * prior.sd), "walk", LogScale())


def _gaussian_steps(
    path: Tensor, shape: tuple[int, int], sd: Tensor, name: str = "walk_density"
) -> None:
    weeks, series = shape
    change = sparse.eye_array(weeks - 1, weeks, k=1) - sparse.eye_array(weeks - 1, weeks)
    pm.Potential(name, normal_density(along_time(change, path, series), sd))
