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
from epitide.models.nowcast.settings import Nowcast
from scipy import sparse

from epitide.kernels.linear import linear, lookup
from epitide.models import guesses as rough
from epitide.parts.counts import observe
from epitide.parts.parameters import (
    LogScale,
    coordinates,
    given,
    new_model,
    normal_density,
    parameter,
    report,
)


def build(data: xr.Dataset, spec: Nowcast) -> pm.Model:
    counts, priors = data.reports.to_numpy(), spec.priors
    (days, delays), (day, delay) = counts.shape, np.indices(counts.shape).reshape(2, -1)
    weeks, weekday = -(-days // 7), data.date.dt.weekday.to_numpy()[day]
    by_delay = np.log(np.nanmean(counts, axis=0) + 0.3)
    scaled = np.nansum(counts, axis=1) / (np.isfinite(counts) @ np.exp(by_delay - by_delay[0]))
    coords = {"step": range(1, delays), "week": range(1, weeks), "weekday": range(14)}
    with new_model(data, **coords) as model:
        level = coordinates("level", np.log(rough.smooth_counts(scaled[:, None], 2))[:, 0], "date")
        volatility = parameter("volatility", priors.volatility, 0.1, transform=LogScale())
        steps = linear(np.diff(np.eye(days), axis=0), level, (days - 1,))
        pm.Potential("walk_density", normal_density(steps, volatility))
        first = level[0] - given(priors.level.mean)
        pm.Potential("first_level", normal_density(first, given(priors.level.sd)))

        shape_steps = parameter("delay_step", priors.delay_step, np.diff(by_delay), "step")
        drift = parameter("drift", priors.drift, 0, "week")
        effects = [
            level,
            linear(np.tri(delays, delays - 1, -1), shape_steps, (delays,)),
            linear(np.tri(weeks, weeks - 1, -1), drift, (weeks,)),
            parameter("weekday_effect", priors.weekday, 0, "weekday"),
        ]
        week = (day + -days % 7) // 7  # the last week is whole
        design = [
            lookup(day),
            lookup(delay),
            lookup(week) * (3 * delay / (delays - 1) - 1)[:, None],
            lookup(weekday, 14) + lookup(7 + (weekday + delay) % 7, 14),
        ]
        matrix = sparse.hstack(design)
        mean = pt.exp(linear(matrix, pt.concatenate(effects), counts.shape))
        report("expected", mean.sum(axis=1), "date")
        report(
            "reported_share",
            (mean * given(np.isfinite(counts))).sum(axis=1) / mean.sum(axis=1),
            "date",
        )
        noise = parameter("noise", priors.noise, 0.3)
        observe("reports", counts, mean, "negative_binomial", noise**2, ("date", "delay"))
    return model
