"""The Euler-Lotka equation, R E[exp(-growth G)] = 1, in both directions.

Growth rates are per unit of the generation time G: a day, or one lag of a discrete distribution.
"""

import numpy as np
from scipy import special

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.estimators.validation import checked_delay, require_positive

_NEWTON_STEPS = 100


def reproduction_number(growth: Array | float, generation_time: Array) -> Array:
    """R for each growth rate, under a generation time indexed by lag."""
    lags, log_weights = _support(generation_time)
    return np.exp(-special.logsumexp(log_weights - np.multiply.outer(growth, lags), axis=-1))


def growth_rate(r: Array | float, generation_time: Array) -> Array:
    """The growth rate for each R: the inverse of `reproduction_number`. NaN stays NaN."""
    r = np.asarray(r, dtype=float)
    lags, log_weights = _support(generation_time)
    if np.any(r < 0):
        raise InputError(f"A reproduction number is {np.nanmin(r):g}; give 0 or more.")
    if lags[0] == 0 and (len(lags) == 1 or np.any(r * np.exp(log_weights[0]) >= 1)):
        raise InputError(
            "No growth rate fits a generation time with so much weight on day 0; "
            "use a finer time step, or move that weight to day 1."
        )
    solvable = (r > 0) & np.isfinite(r)
    log_r = np.log(np.where(solvable, r, 1))
    growth = np.zeros_like(log_r)
    for _ in range(_NEWTON_STEPS):  # on the log of the equation, which is convex and monotone
        terms = log_weights - np.multiply.outer(growth, lags)
        excess = log_r + special.logsumexp(terms, axis=-1)
        growth = growth + excess / (special.softmax(terms, axis=-1) @ lags)
        if np.all(np.abs(excess) < 1e-12):
            break
    return np.select([solvable, r == 0], [growth, -np.inf], default=r)


def gamma_reproduction_number(growth: float, mean: float, sd: float) -> float:
    """R under a gamma generation time. An sd of 0 is a fixed one."""
    scale = _gamma_scale(mean, sd)
    if growth * scale <= -1:  # a faster decline than with no transmission at all
        return 0.0
    return float(np.exp(mean * (np.log1p(growth * scale) / scale if scale else growth)))


def gamma_growth_rate(r: float, mean: float, sd: float) -> float:
    """The inverse of `gamma_reproduction_number`."""
    require_positive(r, "reproduction number")
    scale, if_fixed = _gamma_scale(mean, sd), np.log(r) / mean
    return float(np.expm1(if_fixed * scale) / scale if scale else if_fixed)


def _gamma_scale(mean: float, sd: float) -> float:
    require_positive(mean, "mean generation time")
    require_positive(sd, "generation time's sd", or_zero=True)
    return sd**2 / mean


def _support(generation_time: Array) -> tuple[Array, Array]:
    weights = checked_delay(generation_time, "generation time")
    lags = np.flatnonzero(weights)
    return lags, np.log(weights[lags])
