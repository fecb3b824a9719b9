"""Random infections behind cases, deaths, hospital data and wastewater (Rehms et al.).

NUTS needs continuous infections, so they are log-normal with the negative binomial's mean and
variance. The interventions study measures what that changes.
"""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr

from epitide.kernels.convolution import convolve
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.models.censoring import bounds_in
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.hierarchical.start import starts
from epitide.models.hierarchical.streams import PER_PEOPLE, USUAL_SHARE, stream_delay
from epitide.models.hierarchical.under_way import EARLIER_R, anchor, in_lead_in, seed_factor
from epitide.parts.counts import observe_counts
from epitide.parts.distributions import PositiveNormal
from epitide.parts.infections import random_infections
from epitide.parts.parameters import (
    new_model,
    notes,
    parameter,
    positive_parameter,
    variable,
)
from epitide.parts.priors import Prior

_BY_DAY = ("date", "region")
_MOST_DAYS_TOGETHER = 1000  # over all regions; up to here, one dense preconditioner mixes better


def build(data: xr.Dataset, spec: Hierarchical) -> pm.Model:
    priors, shape = spec.priors, data.period_of_day.shape
    with new_model(data, starts(data, spec)) as model:
        if data.sizes["region"] > 1 and data.period_of_day.size > _MOST_DAYS_TOGETHER:
            notes().apart = "region"
        effect = parameter("effect", priors.effect, "measure")
        in_force = data.in_force.to_numpy().reshape(-1, len(spec.measures))
        log_r = pt.log(_r0(data, spec)) - linear(in_force, effect, shape)
        if "lead_in" in data:
            log_r += as_data(in_lead_in(data)) * parameter("earlier_r", EARLIER_R, "region")
        pm.Deterministic("r", pt.exp(log_r), dims=_BY_DAY)
        infections = random_infections(
            log_r,
            _BY_DAY,
            generation_time=data.generation_time.to_numpy(),
            seed=seeds(data, priors.seed, _unseen(data, spec)),
            first_day=data.start.to_numpy(),
            seed_days=spec.seed_days,
            overdispersion=parameter("infections_xi", priors.noise) ** 2,
        )
        pm.Deterministic("infections", infections, dims=_BY_DAY)
        onsets = convolve(infections, as_data(data.incubation))
        for name in spec.streams.present():
            _observe(name, data, spec, onsets)
    return model


def seeds(data: xr.Dataset, prior: Prior, scale: Tensor | float = 1) -> Tensor:
    """Each region's daily infections in its first days."""
    if "seed_level" not in data:
        return parameter("seed", prior, "region")
    factor = parameter("seed_factor", seed_factor(data), "region")
    return pm.Deterministic("seed", scale * factor * as_data(data.seed_level), dims="region")


def _unseen(data: xr.Dataset, spec: Hierarchical) -> Tensor | float:
    """By how much more than usual the anchoring stream understates infections at the start."""
    if not (name := anchor(data, spec)):
        return 1
    share = _share(name, spec)
    if name == "cases":
        regions = data.sizes["region"]
        first = data.period_of_day[0].to_numpy() * regions + np.arange(regions)
        share = linear(lookup(first, data.sizes["period"] * regions), share, (regions,))
    return as_data(USUAL_SHARE[name]) / share


def _share(name: str, spec: Hierarchical) -> Tensor:
    """Of onsets, in a stream of counts. It is made when it is first needed."""
    key, model = "reporting" if name == "cases" else f"{name}_share", pm.modelcontext(None)
    if key in model.named_vars:
        return model[key]
    if name == "cases":
        return parameter(key, spec.priors.reporting, ("period", "region"))
    return parameter(key, spec.priors.care, "region")


def _r0(data: xr.Dataset, spec: Hierarchical) -> Tensor:
    """Several regions' R0 scatter around a common mean."""
    if data.sizes["region"] == 1:
        return positive_parameter("r0", spec.priors.r0, "region")
    mean, sd = positive_parameter("r0_mean", spec.priors.r0), parameter("r0_sd", spec.priors.r0_sd)
    return variable(PositiveNormal, "r0", "region", mu=mean, sigma=sd)


def _observe(name: str, data: xr.Dataset, spec: Hierarchical, onsets: Tensor) -> None:
    """A stream is a share of the onsets, after its own delay."""
    if name == "deaths":
        onsets = onsets * as_data(data.ifr)
    due = convolve(onsets, as_data(stream_delay(data, spec, name)))
    if name == "wastewater":
        _observe_wastewater(data, spec, due)
        return
    if name == "cases":
        due = due * _reporting(data, spec)
    elif name != "deaths":
        due = due * _share(name, spec)
    overdispersion = parameter(f"{name}_xi", spec.priors.noise) ** 2
    observe_counts(
        name,
        data[name],
        due,
        "negative_binomial",
        overdispersion,
        dims=_BY_DAY,
        bounds=bounds_in(data, name),
    )


def _reporting(data: xr.Dataset, spec: Hierarchical) -> Tensor:
    """Rho by day: constant within a period but for covariates, times the share reported so far."""
    regions, shape = data.sizes["region"], data.period_of_day.shape
    by_period = _share("cases", spec)
    places = data.period_of_day.to_numpy() * regions + np.arange(regions)
    ratio = linear(lookup(places, data.sizes["period"] * regions), by_period, shape)
    if spec.reporting_covariates:
        effect = parameter("reporting_effect", spec.priors.reporting_effect, "covariate")
        design = data.reporting_covariates.to_numpy().reshape(-1, data.sizes["covariate"])
        ratio = ratio / (ratio + (1 - ratio) * pt.exp(-linear(design, effect, shape)))
    return ratio * as_data(data.reported_share)


def _observe_wastewater(data: xr.Dataset, spec: Hierarchical, due: Tensor) -> None:
    """A concentration is log-normal around the shedding of the onsets in 100,000 people."""
    shedding = parameter("shedding", spec.priors.shedding, "region")
    median = due * shedding * as_data(PER_PEOPLE * data.get("relative", 1) / data.population)
    observe_concentrations(data, median, parameter("wastewater_sd", spec.priors.wastewater_sd))


def observe_concentrations(data: xr.Dataset, median: Tensor, sd: Tensor) -> None:
    """`median` is by day and region, and `sd` is of the logarithms."""
    seen = data.wastewater.to_numpy()
    sampled = np.flatnonzero(np.isfinite(seen))
    pm.modelcontext(None).add_coord("wastewater_sample", sampled)
    centre = pt.log(linear(lookup(sampled, seen.size), median, sampled.shape))
    logs = as_data(np.log(seen.ravel()[sampled]))
    pm.Normal("log_wastewater", centre, sd, observed=logs, dims="wastewater_sample")
