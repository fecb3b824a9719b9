"""Deaths in several countries, with effects of measures on R (Flaxman et al. 2020)."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr

from epitide.kernels import renewal
from epitide.kernels.convolution import convolve
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.models.flaxman.settings import Flaxman
from epitide.models.flaxman.start import starts
from epitide.parts.counts import observe_counts
from epitide.parts.delays import weights_of
from epitide.parts.distributions import PositiveNormal
from epitide.parts.parameters import (
    new_model,
    parameter,
    positive_parameter,
    variable,
)

_BY_DAY = ("date", "region")


def build(data: xr.Dataset, spec: Flaxman) -> pm.Model:
    priors = spec.priors
    with new_model(data, starts(data)) as model:
        around = {"mu": as_data(priors.r0_mean), "sigma": parameter("r0_sd", priors.r0_sd)}
        r0 = variable(PositiveNormal, "r0", "region", **around, renormalised=False)
        regional_sd = parameter("regional_sd", priors.regional_sd)
        regional = variable(pm.Normal, "regional_effect", "region", sigma=regional_sd)
        r = _reproduction(data, r0, _effects(data, spec), regional)
        pm.Deterministic("r", r, dims=_BY_DAY)

        seed_mean = parameter("seed_mean", priors.seed_mean)
        seed = variable(pm.Exponential, "seed", "region", scale=seed_mean)
        infections = pm.Deterministic("infections", _infections(data, spec, r, seed), dims=_BY_DAY)

        ifr = as_data(data.ifr) * positive_parameter("ifr_factor", priors.ifr_factor, "region")
        delay = as_data(weights_of(spec.death_delay))
        mean = pm.Deterministic("expected_deaths", ifr * convolve(infections, delay), dims=_BY_DAY)
        size = parameter("size", priors.size)
        observe_counts("deaths", data.deaths, mean, "negative_binomial", 1 / size, dims=_BY_DAY)

        unchecked = _infections(data, spec, r0 * as_data(np.ones(data.deaths.shape)), seed)
        total = ifr * convolve(unchecked, delay).sum(axis=0)
        pm.Deterministic("deaths_without_measures", total, dims="region")
    return model


def _effects(data: xr.Dataset, spec: Flaxman) -> Tensor:
    """Alpha. The published prior lets all measures together raise R by 5% at most."""
    if spec.effects == "symmetric":
        return parameter("effect", spec.priors.symmetric_effect, "measure")
    shifted = parameter("shifted_effect", spec.priors.effect, "measure")
    shift = as_data(np.log(1.05) / data.sizes["measure"])
    return pm.Deterministic("effect", shifted - shift, dims="measure")


def _reproduction(data: xr.Dataset, r0: Tensor, effects: Tensor, regional: Tensor) -> Tensor:
    """R by day and country. It takes few values, so each is computed once and then looked up."""
    shape, countries = data.deaths.shape, np.eye(data.sizes["region"])
    own = np.broadcast_to(countries, (shape[0], *countries.shape))
    design = np.concatenate(
        [own, -data.in_force, -own * data.after_last.to_numpy()[..., None]], axis=2
    )
    distinct, row = np.unique(design.reshape(-1, design.shape[2]), axis=0, return_inverse=True)
    log_r = linear(distinct, pt.concatenate([pt.log(r0), effects, regional]), (len(distinct),))
    return linear(lookup(row), pt.exp(log_r), shape)


def _infections(data: xr.Dataset, spec: Flaxman, r: Tensor, seed: Tensor) -> Tensor:
    """Seeded for some days, and then by the renewal equation with depletion of susceptibles."""
    days = as_data(data.start, np.int64), as_data(data.start + spec.seed_days, np.int64)
    return renewal.deterministic(
        r, seed, as_data(data.generation_time), *days, as_data(data.population)
    )
