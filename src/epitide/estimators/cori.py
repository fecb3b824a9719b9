"""The reproduction number over a sliding window (Cori et al. 2013), as EpiEstim computes it."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from epitide.arrays import Array
from epitide.estimators.validation import checked_counts, checked_generation_time, require_positive
from epitide.parts.delays import mean_delay


def cori(
    incidence: Array,
    generation_time: Array,
    window: int = 7,
    prior_mean: float = 5.0,
    prior_sd: float = 5.0,
) -> pd.DataFrame:
    """The gamma posterior of an R that is constant over the `window` days that end on `day`.

    A row is NaN until the window clears day 0 and a mean generation time has passed, and
    wherever a count is missing in the window or among its possible infectors.
    """
    incidence = checked_counts(incidence, shortest=1, gaps=True)
    generation_time = checked_generation_time(generation_time)
    require_positive(window, "window")
    require_positive(prior_mean, "prior mean")
    require_positive(prior_sd, "prior sd")
    shape, rate = gamma_posterior(incidence, generation_time, window, prior_mean, prior_sd)
    quantiles = {"median": 0.5, "lower": 0.025, "upper": 0.975}
    return pd.DataFrame(
        {
            "day": np.arange(len(incidence)),
            "shape": shape,
            "rate": rate,
            "mean": shape / rate,
            "sd": np.sqrt(shape) / rate,
            **{name: special.gammaincinv(shape, q) / rate for name, q in quantiles.items()},
        }
    )


def gamma_posterior(
    incidence: Array, generation_time: Array, window: int, prior_mean: float, prior_sd: float
) -> tuple[Array, Array]:
    """The posterior's shape and rate for any number of series, with days on the last axis."""
    infectivity = _lagged_sum(incidence, generation_time)
    shape = (prior_mean / prior_sd) ** 2 + _lagged_sum(incidence, np.ones(window))
    rate = prior_mean / prior_sd**2 + _lagged_sum(infectivity, np.ones(window))
    day = np.arange(incidence.shape[-1])
    known = (day >= window) & (day + 1 > mean_delay(generation_time)) & ~np.isnan(shape + rate)
    return np.where(known, shape, np.nan), np.where(known, rate, np.nan)


def _lagged_sum(series: Array, weights: Array) -> Array:
    weights = np.trim_zeros(weights, "b")  # or a gap would reach further than any infector
    padded = np.pad(series, [(0, 0)] * (series.ndim - 1) + [(len(weights) - 1, 0)])
    return sliding_window_view(padded, len(weights), axis=-1) @ weights[::-1]
