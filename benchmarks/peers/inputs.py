"""Each model's data and priors as plain numbers, named as in the Stan programs' data blocks.

Indices start at 1. Whatever depends on no parameter is worked out here, so no peer pays for it.
"""

import json
from typing import Any

import numpy as np
import xarray as xr
from scipy import linalg

from benchmarks.cases import Case
from epitide.arrays import Array
from epitide.models.flaxman.settings import Flaxman
from epitide.models.seeiir import constants as seeiir
from epitide.models.seeiir.settings import Seeiir
from epitide.models.seir.data import WEEK
from epitide.models.seir.settings import Seir
from epitide.parts.delays import weights_of
from epitide.parts.priors import Prior
from epitide.parts.processes.spline.basis import basis, knots

type Inputs = dict[str, Any]


def inputs(case: Case) -> Inputs:
    spec = case.plan.model
    return {"seir": _seir, "seeiir": _seeiir, "flaxman": _flaxman}[spec.family](case.data, spec)


def to_json(value: Any) -> str:
    return json.dumps(value, default=lambda array: np.asarray(array).tolist())


def _seir(data: xr.Dataset, spec: Seir) -> Inputs:
    data, priors = data.squeeze(["group", "contact_group"]), spec.priors
    weeks, steps = data.sizes["date"], spec.solver.steps
    spaced = spec.spline.first_knot, spec.spline.spacing
    ends = np.unique(knots(*spaced, weeks).clip(max=weeks)).astype(int)
    to_nodes = basis(*spaced, weeks, np.linspace(0, weeks, weeks * steps + 1))
    within = np.linspace(0, 1, 4)  # four values in a piece's first week fix its cubic
    through = np.linalg.inv(np.vander(within, increasing=True))
    to_cubics = [through @ basis(*spaced, weeks, start + within) for start in ends[:-1]]
    daily_rate = spec.reference_probability * float(data.contacts)
    return {
        "weeks": weeks,
        "steps": steps,
        "splines": to_nodes.shape[1],
        "pieces": len(to_cubics),
        "periods": data.sizes["period"],
        "surveys": data.sizes["survey"],
        "solver": 0,
        "tolerance": 0.0,
        "people": float(data.population),
        "contact_rate": WEEK * daily_rate / float(data.population),
        "onset_rate": WEEK / spec.latent_days,
        "recovery_rate": WEEK / spec.infectious_days,
        "r0_per_rho": daily_rate * spec.infectious_days,
        "sensitivity": spec.sensitivity,
        "specificity": spec.specificity,
        "to_nodes": to_nodes,
        "to_cubics": np.vstack(to_cubics),
        "piece_weeks": np.diff(ends),
        "cases": data.cases.to_numpy().astype(int),
        "period": data.period_of_week.to_numpy() + 1,
        "tests": data.tests.to_numpy(),
        "positives": data.positives.to_numpy(),
        "survey_weight": data.survey_weight.to_numpy(),
        "r0_prior": _numbers(priors.r0),
        "coefficient_prior": _numbers(spec.spline.coefficient),
        "extra_infectious_prior": _numbers(priors.extra_infectious),
        "ascertainment_prior": _numbers(priors.ascertainment),
        "overdispersion_mean": priors.quasi_poisson.mean,
    }


def _seeiir(data: xr.Dataset, spec: Seeiir) -> Inputs:
    (days, groups), priors = data.deaths.shape, spec.priors
    week = np.arange(days) // WEEK + 1
    return {
        "days": days,
        "weeks": week[-1],
        "groups": groups,
        "onset_rate": 2 / spec.latent_days,
        "recovery_rate": 2 / spec.infectious_days,
        "contact_sd": priors.contact_sd,
        "people": data.population.to_numpy(),
        "ifr": data.ifr.to_numpy(),
        "contact_factor": seeiir.contact_factor(data),
        "row_of_day": np.append(1, week[1:] + 1),
        "delay": _convolution(seeiir.death_delay(spec), days)[1:],
        "deaths": data.deaths.to_numpy()[1:].T.astype(int),
        "first_day_prior": _numbers(priors.first_day),
        "first_week_prior": _numbers(priors.first_week),
        "initial_share_prior": _numbers(priors.initial_share),
        "volatility_sd": priors.volatility.sd,
        "overdispersion_mean": priors.overdispersion.mean,
    }


def _flaxman(data: xr.Dataset, spec: Flaxman) -> Inputs:
    (days, regions, measures), priors = data.in_force.shape, spec.priors
    region = np.broadcast_to(np.arange(regions) + 1, (days, regions))
    by_day = np.dstack([region, data.after_last, data.in_force]).reshape(days * regions, -1)
    settings, setting = np.unique(by_day, axis=0, return_inverse=True)
    deaths = data.deaths.to_numpy().ravel(order="F")
    counted = np.flatnonzero(~np.isnan(deaths))
    return {
        "days": days,
        "regions": regions,
        "measures": measures,
        "counts": len(counted),
        "seed_days": spec.seed_days,
        "start": data.start.to_numpy() + 1,
        "people": data.population.to_numpy(),
        "ifr": data.ifr.to_numpy(),
        "generation_time": np.pad(data.generation_time[1:], (0, days))[:days],
        "delay": _convolution(weights_of(spec.death_delay), days),
        "settings": len(settings),
        "setting": setting.reshape(days, regions).T + 1,
        "region": settings[:, 0].astype(int),
        "after_last": settings[:, 1],
        "in_force": settings[:, 2:],
        "deaths": deaths[counted].astype(int),
        "place": counted + 1,
        "effect_prior": _numbers(priors.effect),
        "ifr_factor_prior": _numbers(priors.ifr_factor),
        "effect_shift": np.log(1.05) / measures,
        "r0_mean": priors.r0_mean,
        "r0_sd_sd": priors.r0_sd.sd,
        "regional_sd_sd": priors.regional_sd.sd,
        "seed_mean_mean": priors.seed_mean.mean,
        "size_sd": priors.size.sd,
    }


def _numbers(prior: Prior) -> list[float]:
    return list(prior.model_dump().values())


def _convolution(weights: Array, days: int) -> Array:
    """The matrix that delays a daily series."""
    return linalg.toeplitz(np.pad(weights, (0, days))[:days], np.zeros(days))
