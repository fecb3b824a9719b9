"""Guesses from the data. They choose starting points and coordinates, never the posterior."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from epitide.arrays import Array


def smooth_counts(counts: Array, width: float) -> Array:
    """A positive smooth of (time, column) counts, which bridges missing ones."""
    seen = np.isfinite(counts)
    total, weight = (
        gaussian_filter1d(values, width, axis=0, mode="constant")
        for values in (np.where(seen, counts, 0.0), seen.astype(float))
    )
    time, smooth = np.arange(len(counts)), np.ones(counts.shape)
    for column, near in enumerate((weight > 0.02).T):
        if near.any():
            level = total[near, column] / weight[near, column] + 0.5 / (1 + width)
            smooth[:, column] = np.exp(np.interp(time, time[near], np.log(level)))
    return smooth


def earlier(series: Array, lag: float) -> Array:
    """A (time, column) series moved back by `lag`, and held constant at its ends."""
    time = np.arange(len(series))
    return np.column_stack([np.interp(time + lag, time, column) for column in series.T])


def growth(series: Array, width: float) -> Array:
    """The smoothed growth rate of a positive (time, column) series."""
    return gaussian_filter1d(np.gradient(np.log(series), axis=0), width, axis=0, mode="nearest")


def dispersion(counts: Array) -> float:
    """The variance of (time, column) counts over their mean, and at least 1.

    Twice a count's root has about that variance. Its fourth differences have 70 times as much, and
    little of the trend. Those around small counts say little, so they weigh less.
    """
    squares = np.diff(2 * np.sqrt(counts), 4, axis=0) ** 2 / 70
    weights = np.minimum(smooth_counts(counts, 2)[2:-2], 50)
    seen = np.isfinite(squares)
    return max(1.0, np.average(squares[seen], weights=weights[seen])) if seen.any() else 1.0
