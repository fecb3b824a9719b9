"""The diffusion-driven SEEIIR model of deaths by age group (Bouranis et al. 2023), in days."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr

from epitide.models.censoring import bounds_in
from epitide.models.seeiir import constants
from epitide.models.seeiir.settings import Seeiir
from epitide.models.seeiir.start import starts
from epitide.parts import walks
from epitide.parts.infections.seeiir import DailySeeiir
from epitide.parts.observation.by_age import BY_AGE, Deaths
from epitide.parts.parameters import new_model, notes, parameter

_BY_WEEK = ("week", "source")


def build(data: xr.Dataset, spec: Seeiir) -> pm.Model:
    priors, exchangeable = spec.priors, spec.walks == "exchangeable"
    sources = ["all"] if spec.walks == "sbm" else list(data.group.to_numpy())
    coords = {
        "week": data.date[constants.step_starts(data, spec)].to_numpy(),
        "source": sources,
        "walk": ["shared", "group"] if exchangeable else sources,
    }
    seeiir = DailySeeiir(
        data.population.to_numpy(),
        constants.stage_rates(spec),
        spec.by_infector,
        np.append(0, (np.arange(1, data.sizes["date"]) - spec.late_steps) // spec.step_days + 1),
        constants.most_infections(data, spec),
    )
    deaths = Deaths(
        data.deaths.to_numpy(),
        bounds_in(data, "deaths"),
        constants.death_delay(spec),
        data.ifr.to_numpy(),
        spec.ifr_sd,
        priors.overdispersion,
    )
    with new_model(data, starts(data, spec), **coords) as model:
        notes().straight = True
        contacts = seeiir.contacts(constants.contact_factor(data), priors.contact_sd)
        contacts = pm.Deterministic("contacts", contacts, dims=("group", "contact_group"))
        epidemic = seeiir.start(contacts, parameter("initial_share", priors.initial_share))

        first_day = parameter("first_day", priors.first_day, "source")
        sd = parameter("volatility", priors.volatility, "walk")
        if exchangeable:
            path = walks.exchangeable_walks(priors.first_week, sd[0], sd[1], _BY_WEEK, epidemic)
        else:
            path = walks.walk("log_path", priors.first_week, sd, _BY_WEEK, epidemic)
        log_beta = -pt.softplus(-path) if spec.link == "logit" else path
        beta = seeiir.capped(first_day, log_beta, len(sources), contacts)
        pm.Deterministic("first_beta", beta[0], dims="group")
        pm.Deterministic("beta", beta[1:], dims=("week", "group"))

        infections, susceptible = seeiir.solve(beta, epidemic)
        infections = pm.Deterministic("infections", infections, dims=BY_AGE)
        pm.Deterministic("susceptible", susceptible, dims=BY_AGE)
        deaths.observe(infections)
    return model
