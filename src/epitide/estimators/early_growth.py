"""The exponential growth rate of a series of counts, and the R0 that it implies."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.estimators.growth import gamma_reproduction_number
from epitide.estimators.reproduction import R0Estimate, critical_coverage
from epitide.estimators.validation import checked_counts

_NEWTON_STEPS = 500
_LOG_TINY = -200.0  # keeps a fitted count, which divides, above 0


@dataclass(frozen=True)
class Growth:
    """A daily growth rate with its 95% confidence interval, and the fitted counts."""

    rate: float
    lower: float
    upper: float
    fitted: Array


class _Regression(NamedTuple):
    line: Array  # intercept and slope of the log of the daily mean
    slope_se: float
    pearson: float


def two_point_growth(counts: Array, above: float, days: int = 14) -> tuple[int, float]:
    """The first day on which the total is `above` a level, and its growth rate over `days`."""
    total = np.cumsum(counts)
    starts = np.flatnonzero(total[:-days] > above)
    if not len(starts):
        raise InputError(
            f"The total does not pass {above:g} with {days} days to spare; "
            "lower the threshold or give a longer series."
        )
    start = int(starts[0])
    return start, float(np.log(total[start + days] / total[start]) / days)


def fit_growth(counts: Array, first: Array | None = None, last: Array | None = None) -> Growth:
    """Negative binomial regression of new counts on time, skipping those that are NaN.

    Count i is the total of days `first[i]` to `last[i]`, by default of day i alone. The
    overdispersion is what brings Pearson's statistic down to its degrees of freedom.
    """
    counts = checked_counts(counts, shortest=3, gaps=True)
    first = np.arange(len(counts)) if first is None else np.asarray(first)
    last = first if last is None else np.asarray(last)
    seen = ~np.isnan(counts)
    if seen.sum() < 3 or np.sum(counts > 0) < 2:
        raise InputError(
            "A growth rate needs three counts, two of them above zero; give a longer series."
        )
    # Each row lists the days that a count covers, padded with NaN.
    offsets = np.arange(np.max(last - first) + 1)
    days = (first - first[seen].mean())[:, None] + offsets
    days[offsets > (last - first)[:, None]] = np.nan
    regress, freedom = partial(_regress, counts[seen], days[seen]), seen.sum() - 2

    # Search downwards, since one wild count can throw a fit with too little overdispersion.
    overdispersion, stride = 100.0 * seen.sum(), 8.0
    fit = regress(overdispersion, np.array([np.log(np.nanmean(counts)), 0.0]))
    while stride > 1.0001 and overdispersion * np.nanmax(counts) > 1e-6:
        trial = regress(overdispersion / stride, fit.line)
        if trial.pearson <= freedom:
            overdispersion, fit = overdispersion / stride, trial
        else:
            stride = np.sqrt(stride)

    level, rate = fit.line.tolist()
    margin = float(special.stdtrit(freedom, 0.975) * fit.slope_se)
    return Growth(rate, rate - margin, rate + margin, np.nansum(np.exp(level + rate * days), 1))


def estimate_from_growth(
    growth: Growth, mean: float, sd: float, efficacy: float = 1.0
) -> R0Estimate:
    """R0 and the critical coverage, under a gamma generation time that is taken as known."""
    r0s = [
        gamma_reproduction_number(rate, mean, sd)
        for rate in (growth.rate, growth.lower, growth.upper)
    ]
    return R0Estimate(*r0s, *(critical_coverage(r0, efficacy) for r0 in r0s))


def _regress(counts: Array, days: Array, overdispersion: float, line: Array) -> _Regression:
    """Newton's method from `line`, for counts with variance mean (1 + overdispersion mean)."""
    for _ in range(_NEWTON_STEPS):
        daily = np.exp(np.maximum(line[0] + line[1] * days, _LOG_TINY))
        mean = np.nansum(daily, axis=1)
        design = np.column_stack([np.ones_like(mean), np.nansum(daily * days, axis=1) / mean])
        excess = 1 + overdispersion * mean
        curvature = design.T * (mean * (1 + overdispersion * counts) / excess**2) @ design
        step = np.linalg.solve(curvature, design.T @ ((counts - mean) / excess))
        change = np.abs(design @ step).max()
        if change < 1e-7:
            covariance = np.linalg.inv(design.T * (mean / excess) @ design)
            pearson = np.sum((counts - mean) ** 2 / (mean * excess))
            return _Regression(line, np.sqrt(covariance[1, 1]), pearson)
        line = line + step * np.log1p(change) / change  # long steps overshoot, so shorten them
    raise InputError("No exponential curve fits these counts; choose a steadier stretch.")
