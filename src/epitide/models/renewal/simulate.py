"""The stochastic renewal model run forwards: from the prior, or onwards from a posterior."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from epitide.arrays import Array
from epitide.models.renewal.settings import Renewal
from epitide.parts.priors import HalfNormal
from epitide.parts.simulation import (
    Values,
    convolved,
    count_law,
    from_prior,
    new_infections,
    observed,
    weighted_past,
)


def draw(data: xr.Dataset, spec: Renewal, rng: np.random.Generator) -> Values:
    values: Values = {"seed": rng.standard_normal()}
    for name, prior in (("step_sd", spec.step_sd), ("noise", spec.noise)):
        if isinstance(prior, HalfNormal):
            values[name] = from_prior(rng, prior)
    steps = rng.normal(
        0, values.get("step_sd", spec.step_sd), len(data.date) - len(data.generation_lag)
    )
    values["r"] = np.exp(rng.normal(0, spec.first_sd) + np.cumsum(np.append(0, steps)))
    if spec.weekday_sd:
        effect = rng.lognormal(0, spec.weekday_sd, 7)
        values["weekday_effect"] = effect / effect.mean()
    return values


def observe(
    data: xr.Dataset, spec: Renewal, values: Values, rng: np.random.Generator
) -> tuple[xr.Dataset, Values]:
    days, initial = data.sizes["date"], data.sizes["generation_lag"] - 1
    seed = float(data.seed_mean) * np.exp(spec.seed_sd * values.get("seed", 0))
    infections = np.zeros(days)
    infections[:initial] = _new(rng, np.full(initial, seed), spec, initial=True)
    _spread(rng, infections, values["r"], data, spec)
    weekday = data.date.dt.weekday.to_numpy()
    delay, reported = (
        data.delay.to_numpy()[weekday],
        data.indexes["date"].get_indexer(data.report_date),
    )
    if spec.method == "exact":
        counts = _detect(rng, infections, delay, 1 - delay.sum(axis=1))[reported]
        return data.assign(count=data["count"].copy(data=counts)), values | {
            "infections": infections
        }
    daily = convolved(infections, delay[0]) * values.get("weekday_effect", np.ones(7))[weekday]
    so_far = np.append(0, np.cumsum(daily))
    mean = so_far[reported + 1] - so_far[reported + 1 - data.covers.to_numpy()]
    counts, fit = observed(data["count"], _law(mean, values.get("noise")), rng)
    return data.assign(count=counts), values | {"infections": infections, "log_likelihood": fit}


def agreement(fit: xr.DataTree, truth: Values) -> Array:
    """The Poisson log likelihood of the counts, under each draw's infections and the true ones.

    Exact detection has no likelihood given its allocation, so calibration ranks this instead.
    """
    data, drawn = fit.constant_data.to_dataset(), fit.posterior["infections"].to_numpy()
    infections = np.vstack([drawn.reshape(-1, drawn.shape[-1]), truth["infections"]]).T
    mean = convolved(infections, data.delay.to_numpy()[data.date.dt.weekday].T)
    mean = mean[data.indexes["date"].get_indexer(data.report_date)]
    return stats.poisson.logpmf(data["count"].to_numpy()[:, None], mean + 1e-9).sum(axis=0)


def predict(
    posterior: xr.Dataset, data: xr.Dataset, spec: Renewal, days: int, rng: np.random.Generator
) -> xr.Dataset:
    """R, infections and daily counts on the next `days` days, for each draw (equation 11)."""
    draws = posterior.stack(sample=("chain", "draw"))
    past, count = data.sizes["date"], draws.sizes["sample"]
    step_sd: Any = draws.step_sd.to_numpy() if "step_sd" in draws else spec.step_sd
    r = draws.r[-1].to_numpy() * np.exp(np.cumsum(rng.normal(0, step_sd, (days, count)), axis=0))
    infections = np.concatenate([draws.infections.to_numpy(), np.zeros((days, count))])
    _spread(rng, infections, r, data, spec)
    dates = pd.date_range(data.indexes["date"][0], periods=past + days)
    delay = data.delay.to_numpy()[dates.day_of_week]
    if spec.method == "exact":
        due = np.arange(len(dates))[:, None] + np.arange(delay.shape[1])
        gone = np.isin(due, data.indexes["date"].get_indexer(data.report_date))
        waiting = np.concatenate([draws.unseen.to_numpy(), infections[past:]])
        waiting[: max(0, past - delay.shape[1])] = 0
        counts = _detect(rng, waiting, delay * ~gone, 1 - delay.sum(axis=1))[past:]
    else:
        mean = convolved(infections, delay[0])[past:]
        if "weekday_effect" in draws:
            mean = mean * draws.weekday_effect.to_numpy()[dates.day_of_week[past:]]
        counts = _law(mean, draws.noise.to_numpy() if "noise" in draws else None).rvs(
            mean.shape, rng
        )
    ahead = {"r": r, "infections": infections[past:], "count": counts}
    shape = (posterior.sizes["chain"], posterior.sizes["draw"], days)
    return xr.Dataset(
        {
            name: (("chain", "draw", "date"), values.T.reshape(shape))
            for name, values in ahead.items()
        },
        {"date": dates[past:]},
    )


def _new(rng: np.random.Generator, mean: Array, spec: Renewal, initial: bool = False) -> Array:
    whole = spec.method == "exact"
    poisson = spec.infection_size is None or (initial and whole)
    return new_infections(rng, mean, 0 if poisson else 1 / (spec.infection_size or 1), whole)


def _spread(
    rng: np.random.Generator, infections: Array, r: Array, data: xr.Dataset, spec: Renewal
) -> None:
    """Fill the last `len(r)` days of `infections`."""
    weights = data.generation_time.to_numpy()
    for day, today in enumerate(r, start=len(infections) - len(r)):
        infections[day] = _new(
            rng, today * (weighted_past(infections, weights, day) + spec.imports), spec
        )


def _detect(rng: np.random.Generator, infections: Array, delay: Array, never: Array) -> Array:
    """Give each infection its own delay, and count detections by day."""
    detections = np.zeros((len(infections) + delay.shape[1], *infections.shape[1:]))
    for day, weights in enumerate(np.column_stack([delay, never.clip(0)])):
        if np.any(infections[day]) and weights.sum() > 0:
            drawn = rng.multinomial(infections[day].astype(int), weights / weights.sum())
            detections[day : day + delay.shape[1]] += drawn[..., :-1].T
    return detections[: len(infections)]


def _law(mean: Array, noise: Array | None) -> Any:
    return (
        count_law(mean, "poisson")
        if noise is None
        else count_law(mean, "negative_binomial", noise**2)
    )
