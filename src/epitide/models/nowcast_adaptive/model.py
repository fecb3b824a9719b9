"""The adaptive nowcast. docs/models.md gives its equations."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from scipy import sparse

from epitide.kernels.linear import along_time, linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.models.knots import between
from epitide.models.nowcast_adaptive.data import KINDS
from epitide.models.nowcast_adaptive.settings import FIRST_EFFORT, FIRST_SLOPE, NowcastAdaptive
from epitide.models.nowcast_adaptive.start import starts
from epitide.parts import walks
from epitide.parts.counts import observe_counts
from epitide.parts.distributions import StandardNoise
from epitide.parts.parameters import new_model, notes, parameter, variable


def build(data: xr.Dataset, spec: NowcastAdaptive) -> pm.Model:
    counts, priors, (days, delays) = data.reports, spec.priors, data.reports.shape
    coords = {"step": range(1, delays), "weekday": range(7), "kind": KINDS}
    with new_model(data, starts(data, spec), **coords) as model:
        notes().straight = True
        weekdays = parameter("weekday_effect", priors.weekday, ("kind", "weekday"))
        events, drift = _events(data, spec, weekdays), parameter("drift", priors.drift)
        weights = pt.exp(_delay(data, spec, drift) + _report_days(data, spec, weekdays))
        of_day = lookup(np.repeat(np.arange(days), delays))
        mean = weights * linear(of_day, events / linear(of_day.T, weights, (days,)), counts.shape)
        shift = as_data(spec.doubt) * drift * variable(StandardNoise, "shift_noise")
        reported, later = mean * as_data(counts.notnull()), mean * as_data(counts.isnull())
        mean = reported + later * pt.exp(shift)

        expected = pm.Deterministic("expected", mean.sum(axis=1), dims="date")
        pm.Deterministic("reported_share", reported.sum(axis=1) / expected, dims="date")
        noise = parameter("noise", priors.noise)
        observe_counts(
            "reports", counts, mean, "negative_binomial", noise**2, dims=("date", "delay")
        )
    return model


def _events(data: xr.Dataset, spec: NowcastAdaptive, weekdays: Tensor) -> Tensor:
    priors, days = spec.priors, data.sizes["date"]
    volatility = parameter("volatility", priors.volatility)
    return pt.exp(
        walks.walk("level_path", priors.level, volatility, "date")
        + linear(lookup(data.date.dt.weekday.to_numpy(), 7 * len(KINDS)), weekdays, (days,))
    )


def _delay(data: xr.Dataset, spec: NowcastAdaptive, drift: Tensor) -> Tensor:
    """The log weight of each day's delays, up to a constant for that day."""
    shape, weeks, bands = data.reports.shape, np.arange(data.sizes["week"]), data.sizes["band"]
    days, delays = shape
    steps = parameter("delay_step", spec.priors.delay_step, "step")
    usual = linear(np.tri(delays, delays - 1, -1), steps, (delays,))
    slopes = walks.walk("slope_path", FIRST_SLOPE, drift, ("week", "band"))
    carried = np.tril(spec.momentum ** np.abs(weeks[:, None] - weeks))
    across = between(np.append(0, data.band), np.arange(delays)) @ np.tri(bands + 1, bands, -1)
    by_week = linear(sparse.kron(sparse.coo_array(carried), across), slopes, (len(weeks), delays))
    to_days = between(7 * (weeks - weeks[-1]), np.arange(1 - days, 1))
    by_day = along_time(to_days, by_week, delays)
    return by_day + linear(lookup(np.tile(np.arange(delays), days)), usual, shape)


def _report_days(data: xr.Dataset, spec: NowcastAdaptive, weekdays: Tensor) -> Tensor:
    """What the day of a cell's report adds to its log weight."""
    shape, spread = data.reports.shape, parameter("batches", spec.priors.batches)
    day, delay = np.indices(shape).reshape(2, -1)
    so_far = variable(pm.Normal, "batch_noise", "report_date", sigma=spread)
    effort = walks.walk("effort_path", FIRST_EFFORT, parameter("pace", spec.priors.pace), "knot")
    knots = (data.knot - data.date[0]).dt.days.to_numpy()
    later = spread * variable(StandardNoise, "later_batch_noise", "later_date")
    reports, size = lookup(day + delay).tocsc(), 7 * len(KINDS)
    weekday = (data.date.dt.weekday.to_numpy()[day] + delay) % 7
    early = lookup(7 * (2 + delay.clip(max=1)) + weekday, size) * (delay < 2)[:, None]
    return (
        linear(reports[:, : shape[0]], so_far, shape)
        + linear(reports[:, shape[0] :], later, shape)
        + linear(between(knots, day + delay), effort, shape)
        + linear(lookup(7 + weekday, size) + early, weekdays, shape)
    )
