"""Random infections behind cases, deaths, hospital data and wastewater (Rehms et al.).

NUTS needs continuous infections, so they are log-normal with the negative binomial's mean and
variance. `epitide.checks.discrete` measures what that changes.
"""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr

from epitide.arrays import Array
from epitide.kernels import renewal
from epitide.kernels.convolution import convolve
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor
from epitide.models import guesses as rough
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.hierarchical.streams import PER_PEOPLE, stream_delay
from epitide.parts.counts import observe
from epitide.parts.delays import mean_delay
from epitide.parts.parameters import (
    Softplus,
    coordinates,
    given,
    new_model,
    parameter,
    report,
    variable,
)
from epitide.parts.priors import HalfNormal

_BY_DAY = ("date", "region")
_USUAL_SHARE = {"cases": 0.3, "hospital": 0.05, "icu": 0.02}  # of onsets, for the first guess
_USUAL_VARIANCE = 0.1  # of a log count, beyond Poisson
_FEWEST_IMPORTS = 1e-6  # keeps a dying epidemic's logarithm finite


def build(data: xr.Dataset, spec: Hierarchical) -> pm.Model:
    guess, shape = _rough_infections(data, spec), data.period_of_day.shape
    with new_model(data) as model:
        effect = parameter("effect", spec.priors.effect, 0.1, "measure")
        design = data.in_force.to_numpy().reshape(-1, len(spec.measures))
        log_r = pt.log(_r0(data, spec)) - linear(design, effect, shape)
        report("r", pt.exp(log_r), *_BY_DAY)
        infections, density = renewal.stochastic(
            log_r,
            coordinates("infection_noise", 0.0, _BY_DAY),
            seed=parameter("seed", spec.priors.seed, 20, "region"),
            overdispersion=_overdispersion("infections", spec.priors.noise)[None],
            generation_time=given(data.generation_time),
            start=given(data.start, np.int64),
            seeded=given(data.start + spec.seed_days, np.int64),
            guide=given([np.log(guess), _pull(data, spec, guess)]),
            imports=given(_FEWEST_IMPORTS),
        )
        pm.Potential("infection_density", density)
        onsets = convolve(report("infections", infections, *_BY_DAY), given(data.incubation))
        for name in spec.streams.present():
            _observe(name, data, spec, onsets, guess)
    return model


def _overdispersion(name: str, prior: HalfNormal) -> Tensor:
    return parameter(f"{name}_xi", prior, 1.5 * prior.sd, transform=Softplus(0.03)) ** 2


def _r0(data: xr.Dataset, spec: Hierarchical) -> Tensor:
    if data.sizes["region"] == 1:
        return parameter("r0", spec.priors.r0, 2, "region", positive=True)
    mean = parameter("r0_mean", spec.priors.r0, 2, positive=True)
    sd = parameter("r0_sd", spec.priors.r0_sd, 0.3)
    log = pm.distributions.transforms.log
    above_zero = pt.erfc(-mean / sd / np.sqrt(2)) / 2
    pm.Potential("r0_cut_at_zero", -given(data.sizes["region"]) * pt.log(above_zero))
    return variable(pm.Normal, "r0", 2, "region", mu=mean, sigma=sd, default_transform=log)


def _observe(name: str, data: xr.Dataset, spec: Hierarchical, onsets: Tensor, guess: Array) -> None:
    seen, priors = data[name].to_numpy(), spec.priors
    if name == "deaths":
        onsets = onsets * given(data.ifr)
    due = convolve(onsets, given(stream_delay(data, spec, name)))
    ratio = (np.nansum(seen, axis=0) + 1) / (np.isfinite(seen) * guess + 1e-3).sum(axis=0)
    ratio /= 7 if spec.streams.present()[name].counts == "sum_7d" else 1
    if name == "wastewater":
        per_onset = PER_PEOPLE / data.population.to_numpy()
        shedding = parameter("shedding", priors.shedding, ratio / per_onset, "region")
        _observe_wastewater(seen, spec, due * shedding * given(per_onset))
        return
    if name == "cases":
        due = due * _reporting(data, spec, ratio.clip(0.02, 0.9))
    elif name != "deaths":
        due = due * parameter(f"{name}_share", priors.care, ratio.clip(1e-3, 0.9), "region")
    observe(name, seen, due, "negative_binomial", _overdispersion(name, priors.noise), _BY_DAY)


def _reporting(data: xr.Dataset, spec: Hierarchical, start: Array) -> Tensor:
    """Rho by day: constant within a period but for covariates, times the share reported so far."""
    regions, shape = data.sizes["region"], data.period_of_day.shape
    by_period = parameter("reporting", spec.priors.reporting, start, ("period", "region"))
    places = data.period_of_day.to_numpy() * regions + np.arange(regions)
    ratio = linear(lookup(places, data.sizes["period"] * regions), by_period, shape)
    if spec.reporting_covariates:
        effect = parameter("reporting_effect", spec.priors.reporting_effect, 0, "covariate")
        design = data.reporting_covariates.to_numpy().reshape(-1, data.sizes["covariate"])
        ratio = ratio / (ratio + (1 - ratio) * pt.exp(-linear(design, effect, shape)))
    return ratio * given(data.reported_share)


def _observe_wastewater(seen: Array, spec: Hierarchical, median: Tensor) -> None:
    sampled = np.flatnonzero(np.isfinite(seen))
    pm.modelcontext(None).add_coord("wastewater_sample", sampled)
    centre = pt.log(linear(lookup(sampled, seen.size), median, sampled.shape))
    sd = parameter("wastewater_sd", spec.priors.wastewater_sd, 0.5)
    logs = given(np.log(seen.ravel()[sampled]))
    pm.Normal("log_wastewater", centre, sd, observed=logs, dims="wastewater_sample")


def _rough_infections(data: xr.Dataset, spec: Hierarchical) -> Array:
    """The first stream's curve, at the level that deaths imply, growing out of the seeds."""
    name, stream = next(iter(spec.streams.present().items()))
    lag = mean_delay(data.incubation.to_numpy()) + mean_delay(data[f"{name}_delay"][0].to_numpy())
    guess = rough.earlier(rough.smooth_counts(data[name].to_numpy(), 4), lag)
    guess /= _USUAL_SHARE.get(name, 1) * (7 if stream.counts == "sum_7d" else 1)
    if "deaths" in data:
        deaths = rough.smooth_counts(data.deaths.to_numpy(), 4) / data.ifr.to_numpy()
        guess *= rough.earlier(deaths, 20).sum(axis=0) / guess.sum(axis=0)
    since_seeding = (np.arange(len(guess))[:, None] - data.start.to_numpy() - spec.seed_days).clip(
        0
    )
    return np.minimum(guess, 40 * np.exp(np.minimum(0.4 * since_seeding, 30)))


def _pull(data: xr.Dataset, spec: Hierarchical, guess: Array) -> Array:
    """The square root of what the streams know of each day's log infections."""
    lag = mean_delay(data.incubation.to_numpy()) + 3
    seen = ((len(guess) - np.arange(len(guess))) / lag - 0.5).clip(0, 1)[:, None]
    return np.sqrt(seen / (1 / (_USUAL_SHARE["cases"] * guess) + _USUAL_VARIANCE))
