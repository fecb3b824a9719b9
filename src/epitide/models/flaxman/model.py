"""Deaths in several countries, with effects of measures on R (Flaxman et al. 2020)."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from epitide.models.flaxman.settings import Flaxman

from epitide.kernels import renewal
from epitide.kernels.convolution import convolve
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor
from epitide.parts.counts import observe
from epitide.parts.delays import weights_of
from epitide.parts.parameters import (
    KinkedSoftplus,
    LogScale,
    given,
    new_model,
    parameter,
    report,
    variable,
)

_BY_DAY = ("date", "region")


def build(data: xr.Dataset, spec: Flaxman) -> pm.Model:
    priors, shape = spec.priors, data.deaths.shape
    with new_model(data) as model:
        r0_sd = parameter("r0_sd", priors.r0_sd, 0.6, transform=LogScale())
        positive = {"default_transform": pm.distributions.transforms.log}
        r0 = variable(
            pm.Normal, "r0", 3.5, "region", mu=given(priors.r0_mean), sigma=r0_sd, **positive
        )
        regional_sd = parameter("regional_sd", priors.regional_sd, 0.25, transform=LogScale())
        regional = variable(pm.Normal, "regional_effect", 0, "region", sigma=regional_sd)
        r = report("r", _reproduction(data, r0, _effects(data, spec), regional), *_BY_DAY)

        seed_mean = parameter("seed_mean", priors.seed_mean, 40)
        seed = variable(pm.Exponential, "seed", 40, "region", scale=seed_mean)
        ifr = given(data.ifr) * parameter(
            "ifr_factor", priors.ifr_factor, 1, "region", positive=True
        )
        start, delay = given(data.start, np.int64), given(weights_of(spec.death_delay))
        seeded = given(data.start + spec.seed_days, np.int64)
        fixed = (given(data.generation_time), start, seeded, given(data.population))
        infections = report("infections", renewal.deterministic(r, seed, *fixed), *_BY_DAY)
        expected = report("expected_deaths", ifr * convolve(infections, delay), *_BY_DAY)
        size = parameter("size", priors.size, 4)
        observe("deaths", data.deaths.to_numpy(), expected, "negative_binomial", 1 / size, _BY_DAY)

        unchecked = renewal.deterministic(r0 * given(np.ones(shape)), seed, *fixed)
        report("deaths_without_measures", ifr * convolve(unchecked, delay).sum(axis=0), "region")
    return model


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


def _effects(data: xr.Dataset, spec: Flaxman) -> Tensor:
    """Alpha. The search starts with the whole effect on the measure that came last."""
    days_in_force = data.in_force.sum(("date", "region")).to_numpy()
    start = np.where(days_in_force == days_in_force.min(), 1.4, 0.03)
    if spec.effects == "symmetric":
        return parameter("effect", spec.priors.symmetric_effect, start, "measure")
    shifted = parameter(
        "shifted_effect", spec.priors.effect, start, "measure", KinkedSoftplus(0.02)
    )
    return report("effect", shifted - given(np.log(1.05) / len(start)), "measure")
