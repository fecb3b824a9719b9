"""The SEIR model of confirmed cases, anchored by serosurveys (Bouman et al. 2023).

Time runs in weeks. Rho is transmission relative to `reference_probability` at each contact.
"""

import numpy as np
import pymc as pm
import xarray as xr
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels import compartments
from epitide.kernels.linear import along_time, linear, lookup
from epitide.kernels.op import Tensor
from epitide.kernels.system import System
from epitide.models import guesses as rough
from epitide.models.reproduction import effective_r
from epitide.models.seir.settings import Seir
from epitide.parts.counts import observe
from epitide.parts.parameters import Softplus, SoftplusOfLog1p, given, new_model, parameter, report
from epitide.parts.processes.brownian import model as brownian
from epitide.parts.processes.gp import model as gp
from epitide.parts.processes.spline import model as spline

PROCESSES = {"brownian": brownian, "spline": spline, "gp": gp}
WEEK = 7


def build(data: xr.Dataset, spec: Seir) -> pm.Model:
    (weeks, groups), process = data.cases.shape, PROCESSES[spec.process]
    ascertained, guess = _rough_ascertainment(data), _rough_rho(data, spec)
    with new_model(data) as model:
        r0 = parameter(
            "r0", spec.priors.r0, _r0_per_rho(data, spec) * guess[0].mean(), (), Softplus(0.2)
        )
        rho = process.rho(spec, r0 * given(1 / _r0_per_rho(data, spec)), guess)
        midweek = sparse.kron(sparse.eye_array(weeks), 0.5 ** np.arange(process.TERMS))
        report("rho", along_time(midweek, rho, groups), "date", "group")

        states = _solve(data, spec, rho, System(groups, 1, process.TERMS))
        _observe_cases(data, spec, states, ascertained)
        _observe_serology(data, spec, states)
    return model


def derive(posterior: xr.Dataset, data: xr.Dataset, spec: Seir) -> dict[str, xr.DataArray]:
    """Effective R in the middle of each week, and ascertainment over all groups."""
    susceptible = data.population * (1 - posterior.ever_infected)
    r = effective_r(
        spec.reference_probability * posterior.rho.to_numpy(),
        data.contacts.to_numpy(),
        susceptible.transpose(*posterior.rho.dims).to_numpy(),
        data.population.to_numpy(),
        spec.infectious_days,
    )
    by_period = posterior.incidence.groupby(data.period_of_week.rename("period")).sum()
    by_period = by_period.assign_coords(period=posterior.period)
    overall = (posterior.ascertainment * by_period).sum("group") / by_period.sum("group")
    return {"effective_r": (("chain", "draw", "date"), r), "overall_ascertainment": overall}


def _solve(data: xr.Dataset, spec: Seir, rho: Tensor, system: System) -> Tensor:
    """S, E, I and R at the start of week 1 and at the end of each week."""
    people, groups, solver = data.population.to_numpy(), system.groups, spec.solver
    extra = parameter(
        "extra_infectious", spec.priors.extra_infectious, 1.0, "group", SoftplusOfLog1p(0.3)
    )
    infectious = along_time(np.array([[-1], [0], [1], [0]]), 1 + extra, groups)
    return compartments.solve(
        system,
        rho,
        mixing=given(WEEK * spec.reference_probability * data.contacts.to_numpy() / people),
        initial=infectious + given(np.outer([1, 0, 0, 0], people)),
        rates=given([WEEK / spec.latent_days, WEEK / spec.infectious_days]),
        method=solver.method,
        steps=solver.steps if solver.method == "trapezoidal" else solver.max_steps,
        tolerance=solver.tolerance,
    )


def _from_states(states: Tensor, over_time: Array, compartment: int, scale: Array) -> Tensor:
    """`over_time @ states[:, compartment] * scale`, as one sparse map."""
    picked = sparse.kron(sparse.coo_array(over_time), np.eye(4)[compartment])
    matrix = sparse.kron(picked, sparse.diags_array(scale))
    return linear(matrix, states, (over_time.shape[0], len(scale)))


def _observe_cases(data: xr.Dataset, spec: Seir, states: Tensor, start: Array) -> None:
    weeks, groups = data.cases.shape
    removed = _from_states(states, np.diff(np.eye(weeks + 1), axis=0), 3, np.ones(groups))
    incidence = report("incidence", removed, "date", "group")
    by_period = parameter("ascertainment", spec.priors.ascertainment, start, ("period", "group"))
    ascertainment = along_time(lookup(data.period_of_week.to_numpy()), by_period, groups)
    overdispersion = None
    if spec.counts != "poisson":
        begin = 4.0 if spec.counts == "quasi_poisson" else 0.1
        overdispersion = parameter("overdispersion", getattr(spec.priors, spec.counts), begin)
    counts = data.cases.to_numpy()
    observe(
        "cases", counts, ascertainment * incidence, spec.counts, overdispersion, ("date", "group")
    )


def _observe_serology(data: xr.Dataset, spec: Seir, states: Tensor) -> None:
    weeks, per_person = data.sizes["date"], 1 / data.population.to_numpy()
    week_ends, week_starts = np.eye(weeks + 1)[1:], np.eye(weeks + 1)[:-1]
    midweek = _from_states(states, (week_starts + week_ends) / 2, 0, per_person)
    report("ever_infected", 1 - midweek, "date", "group")
    report("removed_share", _from_states(states, week_ends, 3, per_person), "date", "group")
    if "survey" in data.dims:
        share = _from_states(states, data.survey_weight.to_numpy() @ week_ends, 3, per_person)
        accuracy = given(spec.sensitivity + spec.specificity - 1)
        positive = given(1 - spec.specificity) + accuracy * share
        report("positive_share", positive, "survey", "group")
        positives, tests = given(data.positives, np.int64), given(data.tests, np.int64)
        pm.Binomial("positives", tests, positive, observed=positives, dims=("survey", "group"))


def _r0_per_rho(data: xr.Dataset, spec: Seir) -> float:
    largest = np.abs(np.linalg.eigvals(data.contacts)).max()
    return spec.reference_probability * spec.infectious_days * largest


def _rough_ascertainment(data: xr.Dataset) -> Array:
    """One ratio a group, from the survey that found most; never so low as to infect everyone."""
    cases = np.nancumsum(data.cases, axis=0)
    ratio = np.full(data.sizes["group"], 0.4)
    if "survey" in data.dims and (data.tests > 0).any():
        survey = data.isel(survey=data.positives.sum("group").argmax("survey"))
        infected = (data.population * (survey.positives + 1) / (survey.tests + 2)).to_numpy()
        ratio = survey.survey_weight.to_numpy() @ cases / infected
    return np.maximum(ratio, 1.5 * cases[-1] / data.population.to_numpy()).clip(0.02, 0.9)


def _rough_rho(data: xr.Dataset, spec: Seir) -> Array:
    cases = data.cases.to_numpy()
    latent, infectious = spec.latent_days / WEEK, spec.infectious_days / WEEK
    smooth = rough.smooth_counts(cases, 0.8)
    total = smooth.sum(axis=1, keepdims=True)
    rate = rough.earlier(rough.growth(total, 0.8), latent + infectious).clip(-0.6, 1.5)
    infected = np.cumsum(smooth / _rough_ascertainment(data), axis=0).sum(axis=1, keepdims=True)
    susceptible = (1 - infected / float(data.population.sum())).clip(0.3)
    r = (1 + rate * latent).clip(0.3) * (1 + rate * infectious).clip(0.3) / susceptible
    return np.tile(r / _r0_per_rho(data, spec), data.sizes["group"])
