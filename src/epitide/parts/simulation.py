"""Priors and count distributions, from NumPy and SciPy rather than from the models' own code."""

from typing import Any

import numpy as np
import xarray as xr
from scipy import stats

from epitide.arrays import Array
from epitide.parts import priors

type Values = dict[str, Any]  # parameters and what follows from them, named as in a posterior

_SMALLEST_MEAN, _LARGEST_MEAN = 1e-9, 1e15  # NumPy draws no count beyond an int64


def from_prior(
    rng: np.random.Generator, prior: priors.Uncertain, size: Any = None, *, positive: bool = False
) -> Any:
    match prior:
        case priors.Normal(mean=mean, sd=sd) if positive:
            return stats.truncnorm(-mean / sd, np.inf, mean, sd).rvs(size, rng)
        case priors.Normal(mean=mean, sd=sd):
            return rng.normal(mean, sd, size)
        case priors.HalfNormal(sd=sd):
            return np.abs(rng.normal(0, sd, size))
        case priors.Exponential(mean=mean):
            return rng.exponential(mean, size)
        case priors.Gamma(shape=shape, rate=rate):
            return rng.gamma(shape, 1 / rate, size)
        case priors.InverseGamma(shape=shape, scale=scale):
            return scale / rng.gamma(shape, 1, size)
        case priors.Beta(a=a, b=b):
            return rng.beta(a, b, size)
        case priors.LogNormal(median=median, sd=sd):
            return rng.lognormal(np.log(median), sd, size)
        case priors.Shared():
            return from_prior(rng, prior.prior, size, positive=positive)
    return np.full(size or (), priors.centre(prior))


def count_law(mean: Array, family: str, overdispersion: Any = None) -> Any:
    mean = np.clip(mean, _SMALLEST_MEAN, _LARGEST_MEAN)
    if family == "poisson":
        return stats.poisson(mean)
    size = (mean if family == "quasi_poisson" else 1) / np.maximum(overdispersion, 1e-12)
    return stats.nbinom(size, size / (size + mean))


def observed(
    template: xr.DataArray, law: Any, rng: np.random.Generator
) -> tuple[xr.DataArray, float]:
    """New values wherever the template has some, and their log likelihood."""
    seen, drawn = template.notnull().to_numpy(), law.rvs(template.shape, rng)
    density = law.logpmf if hasattr(law.dist, "logpmf") else law.logpdf
    return template.copy(data=np.where(seen, drawn, np.nan)), density(drawn)[seen].sum()


def new_infections(
    rng: np.random.Generator, mean: Array, overdispersion: Any, whole: bool
) -> Array:
    """Of variance `mean + overdispersion * mean^2`: negative binomial if `whole`, or log-normal."""
    mean = np.minimum(mean, _LARGEST_MEAN)
    if whole:
        size = 1 / np.maximum(overdispersion, 1e-12)
        return 1.0 * rng.poisson(rng.gamma(size, mean / size))
    variance = np.log1p(1 / np.maximum(mean, 1e-300) + overdispersion)
    return mean * np.exp(rng.normal(-variance / 2, np.sqrt(variance)))


def weighted_past(series: Array, weights: Array, day: int) -> Array:
    """`sum_k weights[k] * series[day - k]`, along the first axis. Weights may differ by draw."""
    reach = min(len(weights), day + 1)
    weights, days = weights[:reach][::-1], series[day + 1 - reach : day + 1]
    return np.tensordot(weights, days, 1) if weights.ndim == 1 else (weights * days).sum(axis=0)


def interpolated(path: Array, first: int, spacing: int, day: Array) -> Array:
    """A (knot, region, draw) path on the days in `day`. It is flat beyond its ends."""
    place = ((day - first) / spacing).clip(0, len(path) - 1)
    left, region = place.astype(int), np.arange(day.shape[1]) % path.shape[1]
    lower, upper = path[left, region], path[(left + 1).clip(max=len(path) - 1), region]
    return lower + (place - left)[..., None] * (upper - lower)


def convolved(series: Array, weights: Array) -> Array:
    """Along the first axis. Weights with more axes depend on the day that the delay starts."""
    total = np.zeros(series.shape)
    for lag, weight in enumerate(weights[: len(series)]):
        weight = np.reshape(weight, np.shape(weight) + (1,) * (series.ndim - np.ndim(weight)))
        total[lag:] += (weight * series)[: len(series) - lag]
    return total
