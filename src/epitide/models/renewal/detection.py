"""The paper's own model run forwards: whole infections, each of which is detected after a delay."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from epitide.arrays import Array
from epitide.models.renewal.settings import Renewal
from epitide.parts.infections.process import renew
from epitide.parts.priors import HalfNormal
from epitide.parts.simulation import (
    Values,
    convolved,
    from_prior,
    new_infections,
)


def simulate(
    data: xr.Dataset, spec: Renewal, rng: np.random.Generator, truth: Mapping[str, Any]
) -> tuple[xr.Dataset, Values]:
    """R is drawn from its prior, unless the `truth` has it."""
    values, days, initial = dict(truth), data.sizes["date"], data.sizes["generation_lag"] - 1
    if "r" not in values:
        if isinstance(spec.step_sd, HalfNormal):
            values["step_sd"] = from_prior(rng, spec.step_sd)
        steps = rng.normal(0, values.get("step_sd", spec.step_sd), days - initial - 1)
        values["r"] = np.exp(rng.normal(0, spec.first_sd) + np.cumsum(np.append(0, steps)))
    infections = np.zeros(days)
    infections[:initial] = new_infections(
        rng, np.full(initial, float(data.seed_mean)), 0, whole=True
    )
    _spread(rng, infections, values["r"], data, spec)
    delay = data.delay.to_numpy()[data.date.dt.weekday]
    counts = _detect(rng, infections, delay, 1 - delay.sum(axis=1))
    counts = counts[data.indexes["date"].get_indexer(data.report_date)]
    return data.assign(count=data["count"].copy(data=counts)), values | {"infections": infections}


def agreement(fit: xr.DataTree, truth: Values) -> Array:
    """The Poisson log likelihood of the counts, under each draw's infections and the true ones.

    Exact detection has no likelihood given its allocation, so calibration ranks this instead.
    """
    data, drawn = fit.constant_data.to_dataset(), fit.posterior["infections"].to_numpy()
    infections = np.vstack([drawn.reshape(-1, drawn.shape[-1]), truth["infections"]]).T
    mean = convolved(infections, data.delay.to_numpy()[data.date.dt.weekday].T)
    mean = mean[data.indexes["date"].get_indexer(data.report_date)]
    return stats.poisson.logpmf(data["count"].to_numpy()[:, None], mean + 1e-9).sum(axis=0)


def forecast(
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
    due = np.arange(len(dates))[:, None] + np.arange(delay.shape[1])
    gone = np.isin(due, data.indexes["date"].get_indexer(data.report_date))
    waiting = np.concatenate([draws.unseen.to_numpy(), infections[past:]])
    waiting[: max(0, past - delay.shape[1])] = 0
    counts = _detect(rng, waiting, delay * ~gone, 1 - delay.sum(axis=1))[past:]
    ahead = {"r": r, "infections": infections[past:], "count": counts}
    shape = (posterior.sizes["chain"], posterior.sizes["draw"], days)
    return xr.Dataset(
        {
            name: (("chain", "draw", "date"), values.T.reshape(shape))
            for name, values in ahead.items()
        },
        {"date": dates[past:]},
    )


def _spread(
    rng: np.random.Generator, infections: Array, r: Array, data: xr.Dataset, spec: Renewal
) -> None:
    """Fill the last `len(r)` days of `infections`."""
    first, overdispersion = len(infections) - len(r), 1 / (spec.infection_size or np.inf)

    def offspring(day: int, r: Array, infectiousness: Array) -> Array:
        return new_infections(rng, r * (infectiousness + spec.imports), overdispersion, whole=True)

    by_day = np.concatenate([np.zeros((first, *r.shape[1:])), r])
    renew(infections, by_day, data.generation_time.to_numpy(), range(first, len(by_day)), offspring)


def _detect(rng: np.random.Generator, infections: Array, delay: Array, never: Array) -> Array:
    """Give each infection its own delay, and count detections by day."""
    detections = np.zeros((len(infections) + delay.shape[1], *infections.shape[1:]))
    for day, weights in enumerate(np.column_stack([delay, never.clip(0)])):
        if np.any(infections[day]) and weights.sum() > 0:
            drawn = rng.multinomial(infections[day].astype(int), weights / weights.sum())
            detections[day : day + delay.shape[1]] += drawn[..., :-1].T
    return detections[: len(infections)]
