"""The SEIR model of confirmed cases, anchored by serosurveys (Bouman et al. 2023).

Time runs in weeks. Rho is transmission relative to `reference_probability` at each contact.
"""

import pymc as pm
import xarray as xr

from epitide.models.censoring import bounds_in
from epitide.models.seir import under_way
from epitide.models.seir.data import r0_per_rho
from epitide.models.seir.settings import Seir
from epitide.models.seir.start import starts
from epitide.parts import processes
from epitide.parts.infections.seir import WeeklySeir
from epitide.parts.observation.by_age import BY_AGE, ConfirmedCases, Serosurveys
from epitide.parts.parameters import new_model, parameter
from epitide.parts.processes.cubics import at_end, at_middle


def build(data: xr.Dataset, spec: Seir) -> pm.Model:
    priors, process = spec.priors, processes.module(spec.process, "model")
    seir = WeeklySeir(
        data.population.to_numpy(),
        data.contacts.to_numpy(),
        spec.reference_probability,
        spec.latent_days,
        spec.infectious_days,
        data.sizes["date"],
        spec.start_week,
        spec.solver,
    )
    with new_model(data, starts(data, spec)) as model:
        first = seir.rho_at(parameter("r0", priors.r0), r0_per_rho(data, spec))
        rho = process.curve(first, BY_AGE, "", **dict(spec.process_settings))
        for name, at in (("rho", at_middle), ("week_end_rho", at_end)):
            pm.Deterministic(name, at(rho, data.cases.shape, process.TERMS), dims=BY_AGE)
        if "shown_infected" in data:
            shares = (parameter(name, prior, "group") for name, prior in under_way.PRIORS.items())
            initial = seir.under_way(data.shown_infected.to_numpy(), *shares)
        else:
            initial = seir.seeded(
                1 + parameter("extra_infectious", priors.extra_infectious, "group")
            )
        states = seir.solve(rho, process.TERMS, initial)

        _cases(data, spec).observe(pm.Deterministic("incidence", states.removals(), dims=BY_AGE))
        pm.Deterministic("ever_infected", states.ever_infected(), dims=BY_AGE)
        pm.Deterministic("removed_share", states.removed_share(), dims=BY_AGE)
        if "survey" in data.dims:
            surveys = Serosurveys(
                data.positives.to_numpy(), data.tests.to_numpy(), spec.sensitivity, spec.specificity
            )
            surveys.observe(states.removed_share(data.survey_weight.to_numpy()))
    return model


def _cases(data: xr.Dataset, spec: Seir) -> ConfirmedCases:
    return ConfirmedCases(
        data.cases.to_numpy(),
        bounds_in(data, "cases"),
        data.period_of_week.to_numpy(),
        spec.priors.ascertainment,
        spec.counts,
        overdispersion=None if spec.counts == "poisson" else getattr(spec.priors, spec.counts),
        least_overdispersion=(spec.least_dispersion - 1) * (spec.counts == "quasi_poisson"),
        added_removals=spec.added_removals,
    )
