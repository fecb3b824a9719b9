"""Proper scores and coverage. Draws are shaped (sample, ...), and NaN truths give NaN."""

import numpy as np
import scoringrules

from epitide.arrays import Array


def interval(draws: Array, level: float = 0.95) -> tuple[Array, Array]:
    lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)
    return lower, upper


def width(draws: Array) -> float:
    """The mean width of the 95% intervals."""
    return float(np.diff(interval(draws), axis=0).mean())


def covers(lower: Array, upper: Array, truth: Array) -> Array:
    return np.where(np.isnan(truth), np.nan, (lower <= truth) & (truth <= upper))


def coverage(draws: Array, truth: Array, level: float = 0.95) -> float:
    return float(np.nanmean(covers(*interval(draws, level), truth)))


def interval_score(lower: Array, upper: Array, truth: Array, penalty: float = 2 / 0.05) -> Array:
    """Width plus a penalty on misses (Gneiting and Raftery 2007). It is proper for 2 / alpha."""
    return upper - lower + penalty * (np.maximum(lower - truth, 0) + np.maximum(truth - upper, 0))


def crps(draws: Array, truth: Array) -> Array:
    """That of the draws' own distribution: E|X - y| - E|X - X'| / 2, over all pairs of draws."""
    observed, ensemble = np.asarray(truth, float), draws.astype(float)
    return np.asarray(scoringrules.crps_ensemble(observed, ensemble, m_axis=0, estimator="qd"))


def log_crps(draws: Array, truth: Array) -> Array:
    """The CRPS of log(1 + count), which scores relative errors (Bosse et al. 2023)."""
    return crps(np.log1p(draws), np.log1p(truth))


def wis(quantiles: Array, levels: Array, truth: Array) -> Array:
    """The weighted interval score of quantiles shaped (level, forecast)."""
    return 2 * np.asarray(scoringrules.quantile_score(truth, quantiles, levels[:, None])).mean(0)


def bias(quantiles: Array, truth: Array) -> Array:
    """From 1 if every quantile is above the truth, to -1 if every one is below."""
    return np.sign(quantiles - truth).mean(axis=0)
