"""A nowcast: each cell of the reporting triangle is a count around a log-linear mean.

That is

    log mean[t, d] = level[t] + shape[d] + tilt[week of t] * d' + weekdays of event and of report

The level is a random walk, the delay's shape a walk over d, and d' = 3 d / longest - 1.
The cells after the cut-off are missing counts, and so are predicted.
"""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from scipy import sparse

from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.models.nowcast.settings import Nowcast
from epitide.models.nowcast.start import starts
from epitide.parts import walks
from epitide.parts.counts import observe_counts
from epitide.parts.parameters import (
    new_model,
    parameter,
)


def build(data: xr.Dataset, spec: Nowcast) -> pm.Model:
    counts, priors = data.reports, spec.priors
    delays, weeks = data.sizes["delay"], -(-data.sizes["date"] // 7)
    coords = {"step": range(1, delays), "week": range(1, weeks), "weekday": range(14)}
    with new_model(data, starts(data), **coords) as model:
        volatility = parameter("volatility", priors.volatility)
        level = walks.walk("level", priors.level, volatility, "date")
        shape = _summed(parameter("delay_step", priors.delay_step, "step"), delays)
        tilt = _summed(parameter("drift", priors.drift, "week"), weeks)
        weekdays = parameter("weekday_effect", priors.weekday, "weekday")
        effects = pt.concatenate([level, shape, tilt, weekdays])
        mean = pt.exp(linear(_design(data), effects, counts.shape))

        expected = pm.Deterministic("expected", mean.sum(axis=1), dims="date")
        reported = (mean * as_data(counts.notnull())).sum(axis=1)
        pm.Deterministic("reported_share", reported / expected, dims="date")
        noise = parameter("noise", priors.noise)
        observe_counts(
            "reports", counts, mean, "negative_binomial", noise**2, dims=("date", "delay")
        )
    return model


def _summed(steps: Tensor, length: int) -> Tensor:
    """A walk from 0."""
    return linear(np.tri(length, length - 1, -1), steps, (length,))


def _design(data: xr.Dataset) -> sparse.coo_array:
    """From the level, the shape, the tilt and the weekday effects to each cell's log mean."""
    (days, delays), (day, delay) = data.reports.shape, np.indices(data.reports.shape).reshape(2, -1)
    week, weekday = (
        (day + -days % 7) // 7,
        data.date.dt.weekday.to_numpy()[day],
    )  # the last week is whole
    tilt = lookup(week) * (3 * delay / (delays - 1) - 1)[:, None]
    weekdays = lookup(weekday, 14) + lookup(7 + (weekday + delay) % 7, 14)
    return sparse.hstack([lookup(day), lookup(delay), tilt, weekdays])
