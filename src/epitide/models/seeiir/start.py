"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr
from scipy import special

from epitide.arrays import Array
from epitide.models.seeiir.constants import (
    death_delay,
    infectious_period,
    last_count,
    most_infections,
    step_starts,
)
from epitide.models.seeiir.settings import Seeiir
from epitide.parts import guesses, walks
from epitide.parts.delays import mean_delay
from epitide.parts.feedback import Feedback
from epitide.parts.parameters import (
    Start,
    Starts,
)

_FEW_DEATHS = 300


def starts(data: xr.Dataset, spec: Seeiir) -> Starts:
    infected = _guess_infections(data, spec)
    path = _guess_log_beta(data, spec, infected)[step_starts(data, spec)]
    path = special.logit(np.exp(path).clip(max=0.9)) if spec.link == "logit" else path
    exposed = spec.latent_days * 3 * infected[0].sum() / float(data.population.sum())
    driving = path if spec.walks == "mbm" else path.mean(axis=1, keepdims=True)
    start = _with_feedback(data, spec, driving, infected)
    if spec.walks == "exchangeable":
        paths = walks.exchangeable_starts(path, start, spec.priors.volatility)
    else:
        paths = {"volatility": walks.volatility_start(spec.priors.volatility), "log_path": start}
    return {
        "first_day": Start(0.0),
        **paths,
        "contact_noise": Start(0.0),
        "initial_share": Start(exposed.clip(1e-7, 0.05)),
        "ifr_factor": Start(1.0),
        "overdispersion": Start(0.5),
    }


def _with_feedback(data: xr.Dataset, spec: Seeiir, guess: Array, infected: Array) -> Start:
    """A walk leans against the force of infection as far as its groups' deaths pin infections.

    A group with few deaths gets none: its walk may be nearly flat, and feedback would bend it.
    A walk that steps off from zero is never flat.
    """
    deaths, days = data.deaths.sum("date").to_numpy().clip(1), step_starts(data, spec)
    if spec.walks == "mbm":
        rough = (deaths == deaths.max()) | (spec.priors.first_week is None)
        gain = np.diag(np.where(rough, 1, (1 - _FEW_DEATHS / deaths).clip(0)))
    else:
        gain = deaths[None] / deaths.sum()
    seen, contacts = _seen(data, spec), data.contacts.to_numpy()
    shares = (spec.latent_days + infectious_period(spec)) * infected / data.population.to_numpy()
    guide = (
        np.multiply.outer(seen * (days > 0), gain),
        np.log(shares[days] @ contacts.T),
        most_infections(data, spec)[:, None] / contacts.sum(axis=1),
        spec.step_days + spec.late_steps * (days == 0),
        *walks.transmission_start(guess, seen).guide,
    )
    return Start(guess, Feedback(logit=spec.link == "logit"), guide)


def _seen(data: xr.Dataset, spec: Seeiir) -> Array:
    """For each week, the share of its infections' deaths that the data can hold."""
    days_left = last_count(data) - step_starts(data, spec) - spec.step_days // 2 - spec.latent_days
    delay = death_delay(spec)
    return np.interp(days_left, np.arange(len(delay)), np.cumsum(delay))


def _guess_infections(data: xr.Dataset, spec: Seeiir) -> Array:
    deaths = guesses.smooth_counts(data.deaths.to_numpy(), 7)
    total = guesses.earlier(deaths.sum(axis=1, keepdims=True), mean_delay(death_delay(spec)))
    return total * (data.population / (data.ifr * data.population).sum()).to_numpy()


def _guess_log_beta(data: xr.Dataset, spec: Seeiir, infected: Array) -> Array:
    """Beta such that all groups grow together, with equal shares infected."""
    rate = guesses.growth(infected[:, :1], 5).clip(-0.1, 0.25)
    r = (1 + rate * (spec.latent_days + 0.75 * infectious_period(spec)) / 3).clip(0.5) ** 3
    contacts = data.contacts.sum("contact_group").to_numpy()
    if spec.walks == "sbm":
        contacts = np.full_like(contacts, np.abs(np.linalg.eigvals(data.contacts)).max())
    susceptible = (1 - np.cumsum(infected, axis=0) / data.population.to_numpy()).clip(0.5)
    return np.log(r / susceptible / (contacts * infectious_period(spec)))
