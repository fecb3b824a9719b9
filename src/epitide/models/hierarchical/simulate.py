"""The hierarchical model run forwards: from the prior, or onwards from a posterior.

Inside, arrays are shaped (day, region, draw).
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special, stats

from epitide.arrays import Array
from epitide.models.hierarchical.settings import Hierarchical, OfStreams
from epitide.models.hierarchical.streams import PER_PEOPLE, USUAL_SHARE, stream_delay
from epitide.models.hierarchical.under_way import EARLIER_R, anchor, in_lead_in, seed_factor
from epitide.parts.priors import Normal, Prior
from epitide.parts.simulation import (
    Values,
    convolved,
    count_law,
    from_prior,
    new_infections,
    observed,
    weighted_past,
)


def draw(data: xr.Dataset, spec: Hierarchical, rng: np.random.Generator) -> Values:
    priors, regions, streams = spec.priors, data.sizes["region"], spec.streams.present()
    values = {
        "effect": from_prior(rng, priors.effect, len(spec.measures)),
        "seed": draw_seeds(data, priors.seed, rng),
        "r0": from_prior(rng, priors.r0, regions, positive=True),
    }
    if regions > 1:
        values["r0_mean"], values["r0_sd"] = values["r0"][0], from_prior(rng, priors.r0_sd)
        around = Normal(mean=values["r0_mean"], sd=values["r0_sd"])
        values["r0"] = from_prior(rng, around, regions, positive=True)
    if "lead_in" in data:
        values["earlier_r"] = from_prior(rng, EARLIER_R, regions)
    for name in ("infections", *streams):
        if name == "wastewater":
            values["shedding"] = from_prior(rng, priors.shedding, regions)
            values["wastewater_sd"] = from_prior(rng, priors.wastewater_sd)
        else:
            values[f"{name}_xi"] = from_prior(rng, priors.noise)
        if name in ("hospital", "icu"):
            values[f"{name}_share"] = from_prior(rng, priors.care, regions)
    if "cases" in streams:
        values["reporting"] = from_prior(rng, priors.reporting, (data.sizes["period"], regions))
    if anchoring := anchor(data, spec):
        share = values["reporting" if anchoring == "cases" else f"{anchoring}_share"]
        first = share[data.period_of_day[0], range(regions)] if anchoring == "cases" else share
        values["seed"] *= USUAL_SHARE[anchoring] / first
    if spec.reporting_covariates:
        values["reporting_effect"] = from_prior(
            rng, priors.reporting_effect, data.sizes["covariate"]
        )
    return values


def draw_seeds(data: xr.Dataset, prior: Prior, rng: np.random.Generator) -> Array:
    if "seed_level" not in data:
        return from_prior(rng, prior, data.sizes["region"])
    return from_prior(rng, seed_factor(data), data.sizes["region"]) * data.seed_level.to_numpy()


def observe(
    data: xr.Dataset,
    spec: Hierarchical,
    values: Values,
    rng: np.random.Generator,
    whole: bool = False,
) -> tuple[xr.Dataset, Values]:
    """With `whole`, infections are negative binomial counts, as on the slides."""
    one = {name: np.asarray(value, dtype=float)[..., None] for name, value in values.items()}
    infections = np.zeros((*data.period_of_day.shape, 1))
    r = _spread(rng, infections, 0, data, spec, one, whole)
    fit = 0.0
    for name, law in _laws(data, spec, one, infections).items():
        series, more = observed(data[name].expand_dims("draw", -1), law, rng)
        data, fit = data.assign({name: series.squeeze("draw")}), fit + more
        if name == "wastewater":  # the model's likelihood is that of the logarithms
            fit += np.nansum(np.log(series))
    return data, values | {"r": r[..., 0], "infections": infections[..., 0], "log_likelihood": fit}


def project(
    posterior: xr.Dataset,
    data: xr.Dataset,
    spec: Hierarchical,
    days: int,
    seed: int,
    changes: Mapping[str, float] | None = None,
) -> xr.Dataset:
    """Infections and every stream on the next `days` days, for each draw.

    Covariates stay as on the last day, except the measures in `changes`. Scenarios with one seed
    share their random infections, so they differ by the measures alone.
    """
    rng, past = np.random.default_rng(seed), data.sizes["date"]
    longer = extended(data, spec, days, changes)
    draws = {str(k): v.to_numpy() for k, v in posterior.stack(sample=("chain", "draw")).items()}
    infections = np.pad(draws["infections"], ((0, days), (0, 0), (0, 0)))
    r = _spread(rng, infections, past, longer, spec, draws, whole=False)
    ahead = {"r": r[past:], "infections": infections[past:]}
    for name, law in _laws(longer, spec, draws, infections, past).items():
        ahead[name] = law.rvs(ahead["r"].shape, rng)
    return as_draws(ahead, posterior, longer.isel(date=slice(past, None)))


def extended(
    data: xr.Dataset, spec: OfStreams, days: int, changes: Mapping[str, float] | None
) -> xr.Dataset:
    """With so many more days, which are like the last but for the measures in `changes`."""
    spec.require_measures(changes or {})
    past = data.sizes["date"]
    dates = pd.date_range(data.indexes["date"][0], periods=past + days)
    longer = data.reindex(date=dates, method="ffill")
    longer["reported_share"][past:] = 1
    for name, value in (changes or {}).items():
        longer["in_force"][past:, :, spec.measures.index(name)] = value
    return longer


def as_draws(ahead: Values, posterior: xr.Dataset, later: xr.Dataset) -> xr.Dataset:
    """Arrays shaped (day, region, draw), labelled by the `later` days' data."""
    dims = ("date", "region", "chain", "draw")
    shape = [{**posterior.sizes, **later.sizes}[dim] for dim in dims]
    return xr.Dataset(
        {name: (dims, values.reshape(shape)) for name, values in ahead.items()},
        {"date": later.date, "region": later.region},
    ).transpose("chain", "draw", ...)


def _spread(
    rng: np.random.Generator,
    infections: Array,
    first: int,
    data: xr.Dataset,
    spec: Hierarchical,
    values: Values,
    whole: bool,
) -> Array:
    """Fill `infections` from day `first` on, and return R."""
    r = values["r0"] * np.exp(-data.in_force.to_numpy() @ values["effect"])
    if "lead_in" in data:
        r *= np.exp(in_lead_in(data)[..., None] * values["earlier_r"])
    start, weights = data.start.to_numpy()[:, None], data.generation_time.to_numpy()
    for day in range(first, len(r)):
        mean = r[day] * weighted_past(infections, weights, day)
        mean = np.where(day < start + spec.seed_days, values["seed"], mean)
        infections[day] = (day >= start) * new_infections(
            rng, mean, values["infections_xi"] ** 2, whole
        )
    return r


def _laws(
    data: xr.Dataset, spec: Hierarchical, values: Values, infections: Array, first: int = 0
) -> dict[str, Any]:
    """Each stream's distribution from day `first` on."""
    onsets, laws = convolved(infections, data.incubation.to_numpy()), {}
    for name in spec.streams.present():
        source = onsets * data.ifr.to_numpy()[..., None] if name == "deaths" else onsets
        mean = convolved(source, stream_delay(data, spec, name))
        if name == "cases":
            ratio = values["reporting"][data.period_of_day, np.arange(data.sizes["region"])]
            if spec.reporting_covariates:
                shift = data.reporting_covariates.to_numpy() @ values["reporting_effect"]
                ratio = special.expit(special.logit(ratio) + shift)
            mean *= ratio * data.reported_share.to_numpy()[..., None]
        if name == "wastewater":
            people = data.population / data.get("relative", 1)
            mean *= values["shedding"] * PER_PEOPLE / people.to_numpy()[:, None]
            laws[name] = stats.lognorm(values["wastewater_sd"], scale=mean[first:] + 1e-300)
        else:
            mean *= values.get(f"{name}_share", 1)
            laws[name] = count_law(mean[first:], "negative_binomial", values[f"{name}_xi"] ** 2)
    return laws
