"""Reporting triangles drawn from the nowcast's own model."""

import numpy as np
import xarray as xr

from epitide.models.nowcast.settings import Nowcast
from epitide.parts.simulation import Values, count_law, from_prior, observed


def draw(data: xr.Dataset, spec: Nowcast, rng: np.random.Generator) -> Values:
    (days, delays), priors = data.reports.shape, spec.priors
    volatility = from_prior(rng, priors.volatility)
    steps = np.append(from_prior(rng, priors.level), rng.normal(0, volatility, days - 1))
    return {
        "volatility": volatility,
        "level": np.cumsum(steps),
        "delay_step": from_prior(rng, priors.delay_step, delays - 1),
        "drift": from_prior(rng, priors.drift, (days - 1) // 7),
        "weekday_effect": from_prior(rng, priors.weekday, 14),
        "noise": from_prior(rng, priors.noise),
    }


def observe(
    data: xr.Dataset, spec: Nowcast, values: Values, rng: np.random.Generator
) -> tuple[xr.Dataset, Values]:
    delay, weekday = data.delay.to_numpy(), data.date.dt.weekday.to_numpy()[:, None]
    weeks_back = np.arange(data.sizes["date"])[::-1, None] // 7
    tilt = np.cumsum(np.append(0, values["drift"]))[::-1][weeks_back]
    of_event, of_report = values["weekday_effect"].reshape(2, 7)
    mean = np.exp(
        values["level"][:, None]
        + np.cumsum(np.append(0, values["delay_step"]))
        + tilt * (3 * delay / delay[-1] - 1)
        + of_event[weekday]
        + of_report[(weekday + delay) % 7]
    )
    reports, fit = observed(
        data.reports, count_law(mean, "negative_binomial", values["noise"] ** 2), rng
    )
    return data.assign(reports=reports), values | {
        "expected": mean.sum(axis=1),
        "log_likelihood": fit,
    }
