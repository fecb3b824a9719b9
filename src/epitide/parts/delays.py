"""Delay distributions in whole days. Element k of each array is the probability of k days."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from scipy import special

from epitide.arrays import Array
from epitide.parts.settings import GammaDelay, Weights

type Cdf = Callable[[Array], Array]

_NEGLIGIBLE_TAIL = 1e-3


def gamma_cdf(mean: float, sd: float) -> Cdf:
    """The gamma distribution function; an sd of 0 is a fixed delay."""
    if sd == 0:
        return lambda days: (np.asarray(days) >= mean).astype(float)
    return lambda days: special.gammainc((mean / sd) ** 2, np.maximum(days, 0) * mean / sd**2)


def sum_cdf(first: Cdf, second: Cdf, steps: int = 2000) -> Cdf:
    """The distribution function of the sum of two independent delays, by the midpoint rule."""

    def cdf(days: Array) -> Array:
        edges = np.asarray(days, dtype=float)[..., None] * np.linspace(0, 1, steps + 1)
        middles = (edges[..., 1:] + edges[..., :-1]) / 2
        return np.sum(np.diff(first(edges)) * second(edges[..., -1:] - middles), axis=-1)

    return cdf


def discretise(cdf: Cdf, longest: int, *, normalise: bool = True) -> Array:
    """Round a delay to 1..`longest` days: day 1 takes F(1.5), day k F(k + 0.5) - F(k - 0.5)."""
    weights = np.diff(cdf(np.arange(1, longest + 1) + 0.5), prepend=[0.0, 0.0])
    return weights / weights.sum() if normalise else weights


def gamma_delay(mean: float, sd: float, longest: int | None = None) -> Array:
    """A discretised gamma delay, by default cut where 0.1% of it is left."""
    if longest is None:
        end = mean
        if sd > 0:
            end = special.gammainccinv((mean / sd) ** 2, _NEGLIGIBLE_TAIL) * sd**2 / mean
        longest = max(1, int(np.ceil(end)))
    return discretise(gamma_cdf(mean, sd), longest)


def between_dates(cdf: Cdf, longest: int) -> Array:
    """The days from 0 between two dates, if the first event is at any hour. It keeps the mean."""
    hours = (np.arange(200) + 0.5) / 200
    weights = np.diff(cdf(np.arange(longest + 1)[:, None] + hours).mean(axis=1), prepend=0)
    return np.asarray(weights / weights.sum())


def mean_delay(weights: Array) -> float:
    return float(np.arange(len(weights)) @ weights / weights.sum())


def moments(weights: Array) -> tuple[float, float]:
    """The mean and the sd."""
    mean = mean_delay(weights)
    return mean, float(np.sqrt((np.arange(len(weights)) - mean) ** 2 @ weights / weights.sum()))


def delayed(series: Array, weights: Array) -> Array:
    """Convolve a series with a delay, keeping its length. Nothing precedes the first day."""
    return np.convolve(series, weights)[: len(series)]


def weights_of(delay: GammaDelay | Weights) -> Array:
    """The weights of a delay as a specification states it."""
    if not isinstance(delay, GammaDelay):
        return np.array(delay, dtype=float) / sum(delay)
    return discretise(reduce(sum_cdf, (gamma_cdf(*part) for part in delay.parts)), delay.longest)


def by_weekday(
    weights: Array, shares: Weights | None = None, shifts: tuple[Weights, ...] | None = None
) -> Array:
    """A delay for each weekday of infection, Monday first (Künsch and Sigrist, appendix E).

    Either `shares[d]` of all detections fall on weekday d, or a detection due on weekday d comes
    k days later with probability `shifts[d][k]`.
    """
    lags = np.arange(len(weights))
    due = (np.arange(7)[:, None] + lags) % 7
    if shares is not None:
        same_weekday = np.bincount(lags % 7, weights)[lags % 7]
        scaled = np.array(shares)[due] * weights / np.where(same_weekday > 0, same_weekday, 1)
        return scaled / scaled.sum(axis=1, keepdims=True) * weights.sum()
    if shifts is None:
        return np.tile(weights, (7, 1))
    moved = np.zeros((7, len(weights) + max(map(len, shifts)) - 1))
    for (weekday, lag), day in np.ndenumerate(due):
        moved[weekday, lag : lag + len(shifts[day])] += weights[lag] * np.array(shifts[day])
    return moved
