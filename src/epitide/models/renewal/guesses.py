"""What the exact sampler and Cori's estimator read off the counts before they start."""

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.reports import reporting
from epitide.parts import guesses
from epitide.parts.delays import delayed, mean_delay


def guess_infections(data: xr.Dataset) -> Array:
    """Smoothed daily counts, moved back by the mean delay."""
    daily = reporting(data).T @ (data["count"] / data.covers).to_numpy()
    daily[reporting(data).sum(axis=0) == 0] = np.nan
    delay = data.delay.mean("weekday").to_numpy()
    guess = guesses.earlier(guesses.smooth_counts(daily[:, None], 3.5), mean_delay(delay))[:, 0]
    return guess / delay.sum()


def earlier_infections(data: xr.Dataset) -> Array:
    """Infections on the days before the first count, if its first two weeks' growth went back."""
    day = data.indexes["date"].get_indexer(data.report_date[:14])
    slope, level = np.polyfit(day - day[0], np.log(data["count"][:14] + 0.5), 1)
    before = np.arange(-day[0], 0) + mean_delay(data.delay[0].to_numpy())
    return np.exp(level + np.clip(slope, -0.1, 0.3) * before)


def guess_log_r(data: xr.Dataset, infections: Array) -> Array:
    initial = data.sizes["generation_lag"] - 1
    return np.log(
        infections[initial:] / delayed(infections, data.generation_time.to_numpy())[initial:]
    )
