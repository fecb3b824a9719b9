"""Reporting triangles drawn from the adaptive nowcast's own model."""

import numpy as np
import xarray as xr
from scipy import signal, special

from epitide.arrays import Array
from epitide.models.nowcast_adaptive.settings import FIRST_EFFORT, FIRST_SLOPE, NowcastAdaptive
from epitide.parts.simulation import Values, count_law, from_prior, observed


def draw(data: xr.Dataset, spec: NowcastAdaptive, rng: np.random.Generator) -> Values:
    (days, delays), priors = data.reports.shape, spec.priors
    names = ("volatility", "drift", "batches", "pace", "noise")
    values = {name: from_prior(rng, getattr(priors, name)) for name in names}

    def walk(first: Array, step_sd: float, length: int) -> Array:
        return np.cumsum([first, *rng.normal(0, step_sd, (length - 1, *np.shape(first)))], axis=0)

    weeks, first_slopes = data.sizes["week"], from_prior(rng, FIRST_SLOPE, data.sizes["band"])
    return values | {
        "level_path": walk(from_prior(rng, priors.level), values["volatility"], days),
        "slope_path": walk(first_slopes, values["drift"], weeks),
        "effort_path": walk(from_prior(rng, FIRST_EFFORT), values["pace"], data.sizes["knot"]),
        "delay_step": from_prior(rng, priors.delay_step, delays - 1),
        "weekday_effect": from_prior(rng, priors.weekday, (4, 7)),
        "batch_noise": rng.normal(0, values["batches"], days),
        "later_batch_noise": rng.normal(size=delays - 1),
        "shift_noise": rng.normal(),
    }


def observe(
    data: xr.Dataset, spec: NowcastAdaptive, values: Values, rng: np.random.Generator
) -> tuple[xr.Dataset, Values]:
    day, delay = np.indices(data.reports.shape)
    weekday, weeks = data.date.dt.weekday.to_numpy(), (data.week - data.date[0]).dt.days

    def by_day(weekly: Array) -> Array:
        return np.interp(day[:, 0], weeks, weekly)

    of_event, of_report, at_once, next_day = values["weekday_effect"]
    events = np.exp(values["level_path"] + of_event[weekday])

    slopes = signal.lfilter([1], [1, -spec.momentum], values["slope_path"], axis=0).cumsum(axis=1)
    tilts = [np.interp(delay[0], np.append(0, data.band), np.append(0, row)) for row in slopes]
    batches = np.append(values["batch_noise"], values["batches"] * values["later_batch_noise"])
    reported_on = (weekday[day] + delay) % 7
    weights = (
        np.cumsum(np.append(0, values["delay_step"]))
        + np.apply_along_axis(by_day, 0, tilts)
        + batches[day + delay]
        + np.interp(day + delay, (data.knot - data.date[0]).dt.days, values["effort_path"])
        + of_report[reported_on]
        + np.select([delay == 0, delay == 1], [at_once[reported_on], next_day[reported_on]])
    )
    shift = spec.doubt * values["drift"] * values["shift_noise"] * (day + delay >= len(day))
    mean = events[:, None] * special.softmax(weights, axis=1) * np.exp(shift)
    law = count_law(mean, "negative_binomial", values["noise"] ** 2)
    reports, fit = observed(data.reports, law, rng)
    return data.assign(reports=reports), values | {
        "expected": mean.sum(axis=1),
        "log_likelihood": fit,
    }
