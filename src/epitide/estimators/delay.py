"""A delay from pairs of dates, by maximum likelihood.

Both events are known only to the day. And a case is on the list only if its second event has
happened, so recent cases with long delays are missing, the more so the faster an epidemic grows.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from epitide.arrays import Array

DISTRIBUTIONS = ("gamma", "lognormal", "weibull")
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)  # over the first event's time of day
_LONGEST, _NEGLIGIBLE_TAIL = 365, 1e-3
_BOUNDS = [(np.log(0.02), np.log(_LONGEST)), (np.log(0.03), np.log(5))]
_STEP = 0.01


@dataclass(frozen=True)
class DelayFit:
    """`mean` and `sd` are of the time between events, and `weights` of that between dates."""

    distribution: str
    mean: float
    sd: float
    mean_se: float
    sd_se: float
    log_likelihood: float
    weights: Array


def fit_delay(days: Array, longest: Array, cases: Array, distribution: str) -> DelayFit:
    """So many `cases` had a delay of `days`, and one over `longest` would have been missed."""
    delays, limits = np.bincount(days, cases), np.bincount(longest.clip(max=4 * _LONGEST), cases)

    def loss(logs: Array) -> float:
        so_far = _by_day(_law(distribution, logs), max(len(delays), len(limits)))
        each = np.diff(so_far, prepend=0)[: len(delays)].clip(1e-300)
        return float(limits @ np.log(so_far[: len(limits)].clip(1e-300)) - delays @ np.log(each))

    start = np.log([np.average(days, weights=cases) + 0.1, 0.7]).clip(*np.transpose(_BOUNDS))
    options = {"xatol": 1e-5, "fatol": 1e-7}
    best = optimize.minimize(loss, start, method="Nelder-Mead", bounds=_BOUNDS, options=options)
    mean, sd = np.exp(np.cumsum(best.x))
    slopes = np.array([[mean, 0], [sd, sd]])
    errors = np.sqrt(np.diag(slopes @ _covariance(loss, best.x) @ slopes.T))
    so_far = _by_day(_law(distribution, best.x), _LONGEST + 1)
    weights = np.diff(so_far[: np.searchsorted(so_far, 1 - _NEGLIGIBLE_TAIL) + 1], prepend=0).clip(
        0
    )
    return DelayFit(
        distribution, mean, sd, errors[0], errors[1], -best.fun, weights / weights.sum()
    )


def _law(distribution: str, logs: Array) -> Any:
    """From the logs of the mean and of the coefficient of variation."""
    mean, variation = np.exp(logs)
    if distribution == "gamma":
        return stats.gamma(variation**-2, scale=mean * variation**2)
    if distribution == "lognormal":
        return stats.lognorm(np.sqrt(np.log1p(variation**2)), scale=mean / np.hypot(1, variation))

    def excess(shape: float) -> float:
        second, first = special.gammaln([1 + 2 / shape, 1 + 1 / shape])
        return float(second - 2 * first - np.log1p(variation**2))

    shape = optimize.brentq(excess, 0.1, 200)
    return stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))


def _by_day(law: Any, size: int) -> Array:
    """The chance that the dates are at most 0, 1, ... days apart."""
    return law.cdf(np.arange(size)[:, None] + (1 + _NODES) / 2) @ _WEIGHTS / 2


def _covariance(loss: Any, at: Array) -> Array:
    """The inverse of the curvature, with a large variance in any direction that is flat."""
    steps = _STEP * np.eye(2)
    curvature = [
        [loss(at + a + b) - loss(at + a - b) - loss(at - a + b) + loss(at - a - b) for a in steps]
        for b in steps
    ]
    values, axes = np.linalg.eigh(np.array(curvature) / (2 * _STEP) ** 2)
    return axes / values.clip(0.1) @ axes.T
