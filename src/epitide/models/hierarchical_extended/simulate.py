"""The extended model run forwards: from the prior, or onwards from a posterior.

Inside, arrays are shaped (time, region, draw).
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from scipy import interpolate, stats

from epitide.arrays import Array
from epitide.models.hierarchical.simulate import as_draws, draw_seeds, extended
from epitide.models.hierarchical_extended.data import (
    days_of,
    is_early,
    r0_prior,
    seasons,
    with_calendar,
)
from epitide.models.hierarchical_extended.settings import (
    DRIFTS,
    WASTEWATER_SD,
    HierarchicalExtended,
)
from epitide.parts.simulation import (
    Values,
    convolved,
    count_law,
    from_prior,
    observed,
    weighted_past,
)


def draw(data: xr.Dataset, spec: HierarchicalExtended, rng: np.random.Generator) -> Values:
    priors, regions, measures = spec.priors, data.sizes["region"], len(spec.measures)
    values = {
        "effect": from_prior(rng, priors.effect, measures),
        "r0": from_prior(rng, r0_prior(data, spec), regions),
        "seed": draw_seeds(data, priors.seed, rng),
        "volatility": from_prior(rng, priors.volatility),
        "early_volatility": from_prior(rng, priors.early_volatility),
        "lasting": from_prior(rng, priors.lasting),
    }
    if regions > 1:
        values["effect_sd"] = from_prior(rng, priors.effect_sd, measures)
        shape = (regions, measures)
        values["regional_effect"] = rng.normal(values["effect"], values["effect_sd"], shape)
    if spec.covariates:
        values["covariate_effect"] = from_prior(rng, priors.covariate_effect, len(spec.covariates))
    if spec.season:
        values["season"] = from_prior(rng, priors.season, 2)
    values |= {name: from_prior(rng, priors.drift) for name in spec.drifts()}
    for name in spec.streams.present():
        if name == "wastewater":
            values["wastewater_sd"] = from_prior(rng, WASTEWATER_SD)
        else:
            values[f"{name}_xi"] = from_prior(rng, priors.noise, regions)
        if spec.has_weekdays(name):
            values[f"{name}_log_weekday"] = rng.normal(0, priors.weekday_sd, (7, regions))
    return values


def observe(
    data: xr.Dataset, spec: HierarchicalExtended, values: Values, rng: np.random.Generator
) -> tuple[xr.Dataset, Values]:
    """The surprises and the drift are drawn here unless `values` has them."""
    shape, paths = (data.sizes["week"], data.sizes["region"]), {}
    paths["surprise"] = _surprises(rng, is_early(data, spec), values, shape)
    for name in spec.streams.present():
        steps = rng.normal(
            0, values[DRIFTS[name]] * spec.drift_weeks**0.5, (data.sizes["knot"], shape[1])
        )
        steps[0] = np.log(from_prior(rng, spec.priors.ratio, shape[1]))
        path = steps.cumsum(axis=0)
        paths[f"{name}_ratio"] = np.exp(path - (name == "deaths") * path.mean(axis=0))
    values = paths | values
    one = {name: np.asarray(value, dtype=float)[..., None] for name, value in values.items()}
    (r, infections), fit = _spread(data, spec, one), 0.0
    for name, mean in _means(data, spec, one, infections).items():
        cells = np.take_along_axis(mean[..., 0], data[f"{name}_day"].to_numpy(), axis=0)
        series, more = observed(data[name], _law(name, cells, values), rng)
        if name == "wastewater":  # the model's likelihood is that of the logarithms
            more += np.nansum(np.log(series))
        data, fit = data.assign({name: series}), fit + more
    return data, values | {"r": r[..., 0], "infections": infections[..., 0], "log_likelihood": fit}


def project(
    posterior: xr.Dataset,
    data: xr.Dataset,
    spec: HierarchicalExtended,
    days: int,
    seed: int,
    changes: Mapping[str, float] | None = None,
) -> xr.Dataset:
    """Infections and every stream on the next `days` days, for each draw.

    Covariates stay as on the last day, except the measures in `changes`. Scenarios with one seed
    share their surprises and drift, so they differ by the measures alone.
    """
    rng, past = np.random.default_rng(seed), data.sizes["date"]
    knots = -(-days // (7 * spec.drift_weeks))
    weeks, daily = knots * spec.drift_weeks, data.drop_dims(["week", "knot"])
    longer = with_calendar(extended(daily, spec, 7 * weeks, changes), spec)
    values = {str(k): v.to_numpy() for k, v in posterior.stack(sample=("chain", "draw")).items()}
    shape = values["r0"].shape

    def go_on(name: str, later: Array) -> None:
        values[name] = np.concatenate([values[name], later])

    early = is_early(longer, spec)[-weeks:, :, None]
    go_on("surprise", _surprises(rng, early, values, (weeks, *shape)))
    for name in spec.streams.present():
        steps = rng.normal(0, values[DRIFTS[name]] * spec.drift_weeks**0.5, (knots, *shape))
        go_on(f"{name}_ratio", values[f"{name}_ratio"][-1] * np.exp(steps.cumsum(axis=0)))
    (r, infections), wanted = _spread(longer, spec, values), slice(past, past + days)
    ahead = {"r": r[wanted], "infections": infections[wanted]}
    for name, mean in _means(longer, spec, values, infections).items():
        beds = spec.streams.present()[name].counts == "occupancy"
        staying, new = _staying(rng, data, name, mean, days) if beds else (0, mean[wanted])
        ahead[name] = staying + _law(name, new, values).rvs(new.shape, rng)
    return as_draws(ahead, posterior, longer.isel(date=wanted))


def _law(name: str, mean: Array, values: Values) -> Any:
    if name == "wastewater":
        return stats.lognorm(values["wastewater_sd"], scale=mean + 1e-300)
    return count_law(mean, "negative_binomial", np.asarray(values[f"{name}_xi"]) ** 2)


def _staying(
    rng: np.random.Generator, data: xr.Dataset, name: str, mean: Array, days: int
) -> tuple[Array, Array]:
    """Those of the last week's patients who are still in a bed, and the mean of all others."""
    weights, counted = data[f"{name}_delay"].to_numpy(), data[name][-1].to_numpy()
    day, later = data[f"{name}_day"][-1].to_numpy(), data.sizes["date"] + np.arange(days)
    padded = np.pad(weights, (0, days + 7))
    shifted = padded[(later[:, None] - day)[..., None] + np.arange(len(weights))]
    then = mean[day, np.arange(len(day))].clip(1e-9)
    stay = np.minimum(weights, shifted).sum(axis=-1) * np.isfinite(counted)
    stay = np.minimum(stay[..., None], mean[later] / then)
    staying = rng.binomial(np.nan_to_num(counted).astype(int)[:, None], stay)
    return staying, mean[later] - stay * then


def _surprises(
    rng: np.random.Generator, early: Array, values: Values, shape: tuple[int, ...]
) -> Array:
    sd = early * values["early_volatility"] + ~early * values["volatility"]
    return stats.hypsecant(scale=2 / np.pi * sd).rvs(shape, rng)


def _spread(data: xr.Dataset, spec: HierarchicalExtended, values: Values) -> tuple[Array, Array]:
    """R and the infections."""
    effect = values.get("regional_effect", values["effect"][None])
    log_r = np.log(values["r0"]) - np.einsum("trm,rmd->trd", data.in_force, effect)
    if spec.covariates:
        log_r -= data.covariates.to_numpy() @ values["covariate_effect"]
    if spec.season:
        log_r += (seasons(data) @ values["season"])[:, None]
    lasting = np.where(is_early(data, spec)[..., None], 1, values["lasting"]) * values["surprise"]
    log_r += _by_day(
        data, days_of(data, "week"), lasting.cumsum(axis=0) - lasting + values["surprise"]
    )
    start, people = data.start.to_numpy()[:, None], data.population.to_numpy()[:, None]
    r, infections, left = np.exp(log_r), np.zeros(log_r.shape), np.ones(log_r.shape[1:])
    weights = data.generation_time.to_numpy()
    for day in range(len(r)):
        caught = (
            people * left * -np.expm1(-r[day] * weighted_past(infections, weights, day) / people)
        )
        seeds = (day >= start) * values["seed"]
        infections[day] = np.where(day >= start + spec.seed_days, caught, seeds)
        r[day], left = r[day] * left, left - infections[day] / people
    return r, infections


def _means(
    data: xr.Dataset, spec: HierarchicalExtended, values: Values, infections: Array
) -> dict[str, Array]:
    """Of each stream on every day."""
    onsets, means = convolved(infections, data.incubation.to_numpy()), {}
    for name in spec.streams.present():
        source = onsets * data.ifr.to_numpy()[..., None] if name == "deaths" else onsets
        due = convolved(source, data[f"{name}_delay"].to_numpy())
        due *= data.reported_share.to_numpy()[..., None] if name == "cases" else 1
        due *= data.wastewater_unit.to_numpy()[:, None] if name == "wastewater" else 1
        log_ratio = _by_day(data, days_of(data, "knot"), np.log(values[f"{name}_ratio"]))
        if spec.has_weekdays(name):
            effect = values[f"{name}_log_weekday"]
            log_ratio += (effect - effect.mean(axis=0))[data.date.dt.weekday]
        means[name] = convolved(due, np.ones(spec.days_in(name))) * np.exp(log_ratio)
    return means


def _by_day(data: xr.Dataset, knots: Array, values: Array) -> Array:
    days = np.arange(data.sizes["date"]).clip(knots[0])
    return interpolate.make_interp_spline(knots, values, k=1, check_finite=False)(days)
