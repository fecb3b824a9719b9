"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr
from scipy.linalg import expm

from epitide.arrays import Array
from epitide.discovery import optional
from epitide.models.seir.data import WEEK, r0_per_rho
from epitide.models.seir.settings import Seir
from epitide.parts import guesses, processes
from epitide.parts.coordinates import (
    Softplus,
    SoftplusOfLog1p,
)
from epitide.parts.parameters import (
    Start,
    Starts,
)


def starts(data: xr.Dataset, spec: Seir) -> Starts:
    rho, process = _guess_rho(data, spec), optional(f"{processes.__name__}.{spec.process}.start")
    own = process.starts(rho, **dict(spec.process_settings)) if process else {}
    first = own.pop("first", Start(rho[0].mean(), Softplus(0.2)))
    return {
        "r0": Start(r0_per_rho(data, spec) * first.value, first.coordinates),
        "extra_infectious": Start(1.0, SoftplusOfLog1p(0.3)),
        "initial_immune": Start(0.15),
        "initial_infected": Start(1 / _guess_ascertainment(data)),
        "initial_exposed": Start(0.5),
        "ascertainment": Start(_guess_ascertainment(data)),
        "overdispersion": Start(4.0 if spec.counts == "quasi_poisson" else 0.1),
        "response": Start(guide=_guess_response(data, spec)),
        **own,
    }


def _guess_ascertainment(data: xr.Dataset) -> Array:
    """One ratio a group, from the survey that found most; never so low as to infect everyone."""
    cases = np.nancumsum(data.cases, axis=0)
    ratio = np.full(data.sizes["group"], 0.4)
    if "survey" in data.dims and (data.tests > 0).any():
        survey = data.isel(survey=data.positives.sum("group").argmax("survey"))
        infected = (data.population * (survey.positives + 1) / (survey.tests + 2)).to_numpy()
        ratio = survey.survey_weight.to_numpy() @ cases / infected
    return np.maximum(ratio, 1.5 * cases[-1] / data.population.to_numpy()).clip(0.02, 0.9)


def _guess_rho(data: xr.Dataset, spec: Seir) -> Array:
    cases = data.cases.to_numpy()
    latent, infectious = spec.latent_days / WEEK, spec.infectious_days / WEEK
    smooth = guesses.smooth_counts(cases, 0.8)
    total = smooth.sum(axis=1, keepdims=True)
    rate = guesses.earlier(guesses.growth(total, 0.8), latent + infectious).clip(-0.6, 1.5)
    infected = np.cumsum(smooth / _guess_ascertainment(data), axis=0).sum(axis=1, keepdims=True)
    susceptible = (1 - infected / float(data.population.sum())).clip(0.3)
    r = (1 + rate * latent).clip(0.3) * (1 + rate * infectious).clip(0.3) / susceptible
    return np.tile(r / r0_per_rho(data, spec), data.sizes["group"])


def _guess_response(data: xr.Dataset, spec: Seir) -> Array:
    """How each week's cases, in sds, move with each week's log rho.

    The equations of log S, log E and log I are linearised along the smoothed counts.
    """
    cases = data.cases.to_numpy()
    smooth = guesses.smooth_counts(cases, 0.8)
    tau, gamma = WEEK / spec.latent_days, WEEK / spec.infectious_days
    rates = guesses.growth(smooth.sum(axis=1, keepdims=True), 0.8)[:, 0]
    rates = rates.clip(-min(tau, gamma) / 2, 1.5)
    removed = (smooth / _guess_ascertainment(data)).sum(axis=1) / float(data.population.sum())
    infected = removed * (1 + rates / tau) * (1 + rates / gamma)
    hazards = infected / (1 - np.cumsum(infected)).clip(0.1)

    weeks = len(smooth)
    moved, response = np.zeros((3, weeks)), np.zeros((weeks, weeks))
    for week, (rate, hazard) in enumerate(zip(rates, hazards, strict=True)):
        entering, ripening = tau + rate, gamma + rate
        slopes = [  # by log S, log E, log I, log rho and the week's mean of log I
            [0, 0, -hazard, -hazard, 0],
            [entering, -entering, entering, entering, 0],
            [0, ripening, -ripening, 0, 0],
            [0, 0, 0, 0, 0],
            [0, 0, 1, 0, 0],
        ]
        after = expm(slopes)[:, :4] @ np.vstack([moved, np.arange(weeks) == week])
        moved, response[week] = after[:3], after[4]
    noise = 1 if spec.counts == "poisson" else guesses.dispersion(cases)
    precision = np.isfinite(cases).mean(axis=1) * smooth.mean(axis=1) / noise
    return np.sqrt(precision)[:, None] * response
