"""A delay from pairs of dates, by maximum likelihood.

Both events are known only to the day. And a case is on the list only if its second event has
happened, so recent cases with long delays are missing, the more so the faster an epidemic grows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from epitide.arrays import Array

DISTRIBUTIONS = ("gamma", "lognormal", "weibull")
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)  # over the first event's time of day
_LONGEST, _NEGLIGIBLE_TAIL = 365, 1e-3
_BOUNDS = [(np.log(0.02), np.log(_LONGEST)), (np.log(0.03), np.log(5))]
_STEP = 0.01


@dataclass(frozen=True)
class DelayFit:
    """`mean` and `sd` are of the time between events, and `weights` of that between dates.

    The weights begin on `first_day`, which is negative if the second event may come first.
    """

    distribution: str
    mean: float
    sd: float
    mean_se: float
    sd_se: float
    log_likelihood: float
    weights: Array
    first_day: int


def fit_delay(
    days: Array,
    longest: Array,
    cases: Array,
    distribution: str,
    *,
    shift: int = 0,
    without_zero: bool = False,
) -> DelayFit:
    """So many `cases` had a delay of `days`, and one over `longest` would have been missed.

    The `distribution` is of the delay plus `shift` days. `without_zero` says that the cases whose
    dates are the same were left out.
    """
    delays = np.bincount(days + shift, cases)
    limits = np.bincount(longest.clip(max=4 * _LONGEST) + shift, cases)

    def loss(logs: Array) -> float:
        each = by_day(distribution, logs, max(len(delays), len(limits), shift + 1))
        each[shift] *= not without_zero
        so_far, each = each.cumsum()[: len(limits)], each[: len(delays)]
        return float(limits @ np.log(so_far.clip(1e-300)) - delays @ np.log(each.clip(1e-300)))

    best = minimised(loss, days + shift, cases, 1e-5)
    mean, sd = np.exp(np.cumsum(best.x))
    slopes = np.array([[mean, 0], [sd, sd]])
    mean_se, sd_se = np.sqrt(np.diag(slopes @ _covariance(loss, best.x) @ slopes.T))
    weights = by_day(distribution, best.x, _LONGEST + shift + 1)
    first, last = np.searchsorted(weights.cumsum(), [_NEGLIGIBLE_TAIL, 1 - _NEGLIGIBLE_TAIL])
    first = min(first, shift)
    weights = weights[first : last + 1] / weights[first : last + 1].sum()
    return DelayFit(
        distribution, mean - shift, sd, mean_se, sd_se, -best.fun, weights, int(first - shift)
    )


def minimised(loss: Callable[[Array], float], days: Array, cases: Array, within: float) -> Any:
    """Over the logs of the mean and of the coefficient of variation, from those of the `days`."""
    mean = np.average(days, weights=cases) + 0.1
    variation = np.sqrt(np.average((days - mean) ** 2, weights=cases)) / mean
    low, high = np.transpose(_BOUNDS)
    start = np.log([mean, variation + 0.01]).clip(low, high - 0.3)
    options = {"xatol": within, "fatol": within, "initial_simplex": start + 0.2 * np.eye(3, 2)}
    return optimize.minimize(loss, start, method="Nelder-Mead", bounds=_BOUNDS, options=options)


def by_day(distribution: str, logs: Array, size: int) -> Array:
    """The chance that the dates are 0, 1, ... days apart."""
    mean, variation = np.exp(logs)
    times = (np.arange(size)[:, None] + (1 + _NODES) / 2) / mean
    if distribution == "gamma":
        beyond = special.gammaincc(variation**-2, times / variation**2)
    elif distribution == "lognormal":
        spread = np.sqrt(np.log1p(variation**2))
        beyond = special.ndtr(-np.log(times) / spread - spread / 2)
    else:

        def excess(shape: float) -> float:
            second, first = special.gammaln([1 + 2 / shape, 1 + 1 / shape])
            return float(second - 2 * first - np.log1p(variation**2))

        shape = optimize.brentq(excess, 0.1, 200)
        beyond = np.exp(-((times * special.gamma(1 + 1 / shape)) ** shape))
    return np.asarray(-np.diff(beyond @ _WEIGHTS / 2, prepend=1)).clip(0)


def _covariance(loss: Any, at: Array) -> Array:
    """The inverse of the curvature, with a large variance in any direction that is flat."""
    steps = _STEP * np.eye(2)
    curvature = [
        [loss(at + a + b) - loss(at + a - b) - loss(at - a + b) + loss(at - a - b) for a in steps]
        for b in steps
    ]
    values, axes = np.linalg.eigh(np.array(curvature) / (2 * _STEP) ** 2)
    return axes / values.clip(0.1) @ axes.T
