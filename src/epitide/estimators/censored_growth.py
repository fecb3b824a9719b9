"""The growth rate of counts of which some are known only by a range."""

import numpy as np
from scipy import optimize, special, stats

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.estimators.early_growth import Growth, fit_growth

_LOG_OVERDISPERSION = (-14.0, 4.0)
_FEWEST_SHOWN = 3
_STEP = 1e-3  # for the curvature


def fit_censored_growth(lower: Array, upper: Array, first: Array, last: Array) -> Growth:
    """Negative binomial regression by maximum likelihood, with the arguments of `fit_growth`.

    The interval is Wald's, widened as for least squares since the overdispersion is estimated.
    """
    if np.sum((lower == upper) & (lower > 0)) < _FEWEST_SHOWN:  # else the likelihood may be flat
        raise InputError(
            "A growth rate needs three counts above zero that are not hidden; give a longer series."
        )
    start = fit_growth((lower + upper) / 2, first, last)
    scale, offsets = max(np.std(first), 1), np.arange(np.max(last - first) + 1)
    days = ((first - first.mean())[:, None] + offsets) / scale
    covered = offsets <= (last - first)[:, None]
    counts = lower[:, None] + np.arange(np.max(upper - lower) + 1)

    def means(level: float, slope: float) -> Array:
        return (np.exp(np.clip(level + slope * days, -200, 200)) * covered).sum(axis=1)

    def deviance(point: Array) -> float:
        size = np.exp(-point[2])
        logs = stats.nbinom.logpmf(counts, size, size / (size + means(*point[:2])[:, None] + 1e-9))
        return -special.logsumexp(logs, axis=1, b=counts <= upper[:, None]).sum()

    slope = start.rate * scale
    guess = [np.log(start.fitted.sum() / means(0, slope).sum()), slope, -3]
    limits = [(None, None), (None, None), _LOG_OVERDISPERSION]
    best = optimize.minimize(deviance, guess, method="Nelder-Mead", bounds=limits, tol=1e-7).x
    steps = _STEP * np.eye(3)[:2]
    curvature = [
        [
            sum(i * j * deviance(best + i * a + j * b) for i in (1, -1) for j in (1, -1))
            for a in steps
        ]
        for b in steps
    ]
    variance = np.linalg.inv(np.array(curvature) / (2 * _STEP) ** 2)[1, 1]
    freedom = len(lower) - 2
    margin = float(special.stdtrit(freedom, 0.975) * np.sqrt(variance * len(lower) / freedom))
    rate, least, most = (float(best[1] + each) / scale for each in (0, -margin, margin))
    return Growth(rate, least, most, means(*best[:2]))
