"""The extended hierarchical model. docs/models.md gives its equations."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from scipy import sparse

from epitide.kernels import weekly_renewal
from epitide.kernels.convolution import convolve
from epitide.kernels.counts import QUADRATIC
from epitide.kernels.linear import along_time, linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.models.censoring import bounds_in
from epitide.models.hierarchical.model import observe_concentrations, seeds
from epitide.models.hierarchical_extended.data import days_of, is_early, r0_prior, seasons
from epitide.models.hierarchical_extended.settings import (
    DRIFTS,
    WASTEWATER_SD,
    HierarchicalExtended,
)
from epitide.models.hierarchical_extended.start import starts
from epitide.models.knots import between
from epitide.parts import walks
from epitide.parts.counts import Counts, observe_cells
from epitide.parts.parameters import new_model, notes, parameter, start_of, variable
from epitide.parts.priors import Normal
from epitide.parts.weekly import Course

_BY_DAY, _BY_WEEK = ("date", "region"), ("week", "region")


def build(data: xr.Dataset, spec: HierarchicalExtended) -> pm.Model:
    with new_model(data, starts(data, spec), weekday=range(7), wave=["cos", "sin"]) as model:
        notes().straight, notes().apart = True, "region"
        infections = _infections(data, spec, _baseline(data, spec))
        onsets = convolve(infections, as_data(data.incubation))
        for name in spec.drifts():
            parameter(name, spec.priors.drift)
        for name in spec.streams.present():
            _observe(name, data, spec, onsets)
    return model


def _baseline(data: xr.Dataset, spec: HierarchicalExtended) -> Tensor:
    """Log R as far as R0, the measures, the covariates and the season explain it."""
    priors, (days, regions, measures) = spec.priors, data.in_force.shape
    shape, effect = (days, regions), parameter("effect", priors.effect, "measure")
    if regions > 1:
        spread = parameter("effect_sd", priors.effect_sd, "measure")
        dims = ("region", "measure")
        effect = variable(pm.Normal, "regional_effect", dims, mu=effect, sigma=spread)
    in_force = data.in_force.to_numpy().reshape(-1, measures)
    own = lookup(np.tile(np.arange(regions), days)).tocsr()
    design = sparse.kron(own, np.ones((1, measures))).multiply(np.tile(in_force, regions))
    log_r = pt.log(parameter("r0", r0_prior(data, spec), "region")) - linear(design, effect, shape)
    if spec.covariates:
        slope = parameter("covariate_effect", priors.covariate_effect, "covariate")
        log_r -= linear(data.covariates.to_numpy().reshape(days * regions, -1), slope, shape)
    if spec.season:
        waves = np.repeat(seasons(data), regions, axis=0)
        log_r += linear(waves, parameter("season", priors.season, "wave"), shape)
    return log_r


def _infections(data: xr.Dataset, spec: HierarchicalExtended, baseline: Tensor) -> Tensor:
    priors, regions, start = spec.priors, data.sizes["region"], data.start.to_numpy()
    to_days = between(days_of(data, "week"), np.arange(data.sizes["date"]))
    early = as_data(is_early(data, spec))
    others = [
        early + (1 - early) * parameter("lasting", priors.lasting),
        baseline,
        seeds(data, priors.seed),
        as_data(data.generation_time),
        as_data(start, np.int64),
        as_data(start + spec.seed_days, np.int64),
        people := as_data(data.population),
        as_data(start_of("log_path").guide),
    ]
    # With the weekly baseline as its offset, the course is what the counts know best: all of log R.
    offset = along_time((to_days / to_days.sum(axis=0)).T, baseline, regions)
    step_sd = (1 - early) * parameter("volatility", priors.volatility)
    step_sd += early * parameter("early_volatility", priors.early_volatility)
    course = variable(Course, "log_path", _BY_WEEK, step_sd=step_sd, offset=offset, others=others)
    infections, departure, surprise = weekly_renewal.infections(course - offset, *others)
    pm.Deterministic("surprise", surprise, dims=_BY_WEEK)
    left = 1 - (infections.cumsum(axis=0) - infections) / people
    log_r = baseline + along_time(to_days, departure, regions)
    pm.Deterministic("r", left * pt.exp(log_r), dims=_BY_DAY)
    return pm.Deterministic("infections", infections, dims=_BY_DAY)


def _observe(name: str, data: xr.Dataset, spec: HierarchicalExtended, onsets: Tensor) -> None:
    """A stream is the onsets after its own delay, times a ratio on the day that it is counted."""
    day, regions = data[f"{name}_day"].to_numpy(), data.sizes["region"]
    region = np.broadcast_to(np.arange(regions), day.shape)
    due = convolve(
        onsets * as_data(data.ifr) if name == "deaths" else onsets, as_data(data[f"{name}_delay"])
    )
    covered = sum(
        lookup((day - back).clip(0) * regions + region, data.reported_share.size)
        for back in range(spec.days_in(name))
    )
    if name == "cases":
        covered = covered @ sparse.diags_array(data.reported_share.to_numpy().ravel())
    to_days = between(days_of(data, "knot"), np.arange(data.sizes["date"]))
    at_cells = sparse.kron(to_days, sparse.eye_array(regions)).tocsr()[
        (day * regions + region).ravel()
    ]
    log_ratio = linear(at_cells, _log_ratio(name, data, spec), day.shape)
    if spec.has_weekdays(name):
        prior = Normal(mean=0, sd=spec.priors.weekday_sd)
        effect = parameter(f"{name}_log_weekday", prior, ("weekday", "region"))
        centred = np.eye(7)[data.date.dt.weekday] - 1 / 7
        log_ratio += along_time(centred, effect, regions)
    mean = linear(covered, due, day.shape) * pt.exp(log_ratio)
    if name == "wastewater":
        median = mean * as_data(data.wastewater_unit)
        observe_concentrations(data, median, parameter("wastewater_sd", WASTEWATER_SD))
        return
    xi = parameter(f"{name}_xi", spec.priors.noise, "region")
    extra, family = linear(lookup(region), xi**2, day.shape), as_data(QUADRATIC, np.int64)
    counts = data[name].to_numpy()
    observe_cells(
        name,
        counts,
        np.isfinite(counts),
        tuple(map(str, data[name].dims)),
        lambda pick: Counts.dist(pick(mean), pick(extra), family),
        bounds_in(data, name),
    )


def _log_ratio(name: str, data: xr.Dataset, spec: HierarchicalExtended) -> Tensor:
    """At the knots. That of deaths averages 0, so the given fatality ratio sets the level."""
    priors, dims = spec.priors, ("knot", "region")
    first = Normal(mean=np.log(priors.ratio.median), sd=priors.ratio.sd)
    step_sd = pm.modelcontext(None)[DRIFTS[name]] * as_data(spec.drift_weeks**0.5)
    path = walks.walk(f"{name}_path", first, step_sd, dims)
    if name == "deaths":
        path -= path.mean(axis=0)
    pm.Deterministic(f"{name}_ratio", pt.exp(path), dims=dims)
    return path
