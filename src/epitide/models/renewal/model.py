"""The stochastic renewal model with continuous infections, for raw counts.

Infections are log-normal, with the mean and variance that Künsch and Sigrist's have. Counts are
independent given the infections. That adds Poisson noise which exact detection does not have, so
this is an approximation; the module `exact` samples the paper's own model.
"""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from scipy import sparse

from epitide.kernels.convolution import convolve
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.models.censoring import bounds_in
from epitide.models.renewal.data import reporting
from epitide.models.renewal.settings import Renewal
from epitide.models.renewal.start import starts
from epitide.parts import walks
from epitide.parts.counts import observe_counts
from epitide.parts.infections import random_infections
from epitide.parts.parameters import (
    new_model,
    parameter,
)
from epitide.parts.priors import HalfNormal, Normal


def build(data: xr.Dataset, spec: Renewal) -> pm.Model:
    days, initial = data.sizes["date"], data.sizes["generation_lag"] - 1
    coords = {"r_date": data.date[initial:].to_numpy(), "series": ["all"]}
    with new_model(data, starts(data, spec), **coords) as model:
        log_r = walks.walk("log_path", Normal(mean=0, sd=spec.first_sd), _step_sd(spec), "r_date")
        log_seed = as_data(spec.seed_sd) * parameter("seed", Normal(mean=0, sd=1))
        infections = random_infections(
            linear(sparse.eye_array(days, days - initial, k=-initial), log_r, (days, 1)),
            ("date", "series"),
            generation_time=data.generation_time.to_numpy(),
            seed=(as_data(data.seed_mean) * pt.exp(log_seed))[None],
            first_day=np.array([0]),
            seed_days=initial,
            overdispersion=as_data(1 / (spec.infection_size or np.inf)),
            imports=spec.imports,
        )
        pm.Deterministic("infections", infections[:, 0], dims="date")
        pm.Deterministic("r", pt.exp(log_r), dims="r_date")
        detections = convolve(infections, as_data(data.delay[0]))
        _observe(data, spec, detections * _weekdays(data, spec) if spec.weekday_sd else detections)
    return model


def _step_sd(spec: Renewal) -> Tensor:
    """Tau, which is either known or estimated."""
    estimated = isinstance(spec.step_sd, HalfNormal)
    return parameter("step_sd", spec.step_sd) if estimated else as_data(spec.step_sd)


def _weekdays(data: xr.Dataset, spec: Renewal) -> Tensor:
    """Each day's factor. The seven of them average 1."""
    pm.modelcontext(None).add_coord("weekday", range(7))
    effect = pt.exp(parameter("log_weekday", Normal(mean=0, sd=spec.weekday_sd), "weekday"))
    effect = effect / linear(np.full((7, 7), 1 / 7), effect, (7,))
    pm.Deterministic("weekday_effect", effect, dims="weekday")
    return linear(lookup(data.date.dt.weekday.to_numpy(), 7), effect, (data.sizes["date"], 1))


def _observe(data: xr.Dataset, spec: Renewal, detections: Tensor) -> None:
    """Each count is of the detections on the days that it covers."""
    mean = linear(reporting(data), detections, (data.sizes["report_date"], 1))
    extra = parameter("noise", spec.noise) ** 2 if spec.noise else None
    counts, family = (
        data["count"].to_numpy()[:, None],
        "negative_binomial" if spec.noise else "poisson",
    )
    observe_counts(
        "count",
        counts,
        mean,
        family,
        extra,
        dims=("report_date", "series"),
        bounds=bounds_in(data, "count"),
    )
