"""The diffusion-driven SEEIIR model of deaths by age group (Bouranis et al. 2023), in days."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from epitide.models.seeiir.settings import Seeiir
from scipy import sparse

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.kernels import compartments
from epitide.kernels.convolution import convolve
from epitide.kernels.linear import along_time, linear, lookup
from epitide.kernels.op import Tensor
from epitide.kernels.system import System
from epitide.models import guesses as rough
from epitide.models.reproduction import effective_r
from epitide.parts import walks
from epitide.parts.counts import observe
from epitide.parts.delays import discretise, gamma_cdf, mean_delay
from epitide.parts.parameters import given, new_model, parameter, report
from epitide.parts.priors import Normal

_MOST_INFECTIONS = 4.0  # a day, by one infectious person: an R of 16 at the default durations


def build(data: xr.Dataset, spec: Seeiir) -> pm.Model:
    (days, groups), people = data.deaths.shape, data.population.to_numpy()
    sources = ["all"] if spec.walks == "sbm" else list(data.group.to_numpy())
    pairs = range(groups * (groups + 1) // 2)
    with new_model(data, source=sources, pair=pairs, week=data.date[::7].to_numpy()) as model:
        infected = _rough_infections(data, spec)
        beta = _transmission(data, spec, sources, infected)
        contacts = report("contacts", _contacts(data, spec), "group", "contact_group")
        beta = pt.minimum(beta, _ceiling(data, contacts))

        start = (spec.latent_days * 3 * infected[0].sum() / people.sum()).clip(1e-7, 0.05)
        exposed = parameter("initial_share", spec.priors.initial_share, start)
        moved = given(np.outer([-1, 1, 0, 0, 0, 0], people))
        states = compartments.solve(
            System(groups, 2, 1, spec.by_infector),
            beta[:, None, :],
            mixing=contacts * given(np.ones((groups, 1)) / people),
            initial=given(np.outer([1, 0, 0, 0, 0, 0], people)) + exposed * moved,
            rates=given(stage_rates(spec)),
            method="trapezoidal",
            steps=1,
            tolerance=0.0,
        )
        change = sparse.eye_array(days, days + 1, k=1) - sparse.eye_array(days, days + 1)
        past_latency = sparse.kron(change, [0, 0, 0, 1, 1, 1])  # the integral of tau E2
        infections = report("infections", along_time(past_latency, states, groups), "date", "group")
        report("susceptible", states[1:, 0], "date", "group")

        expected = given(data.ifr) * convolve(infections, given(death_delay(spec)))
        report("expected_deaths", expected, "date", "group")
        overdispersion = parameter("overdispersion", spec.priors.overdispersion, 0.5)
        deaths = data.deaths.to_numpy().copy()
        deaths[0] = np.nan  # day 1 has no earlier infections
        observe("deaths", deaths, expected, "quasi_poisson", overdispersion, ("date", "group"))
    return model


def derive(posterior: xr.Dataset, data: xr.Dataset, spec: Seeiir) -> dict[str, xr.DataArray]:
    """Effective R at the end of each week's middle day, and cumulative infections."""
    middle = np.arange(0, data.sizes["date"], 7)
    r = effective_r(
        posterior.beta.to_numpy(),
        posterior.contacts.to_numpy()[:, :, None],
        posterior.susceptible[:, :, (middle + 3).clip(max=data.sizes["date"] - 1)].to_numpy(),
        data.population.to_numpy(),
        infectious_period(spec),
        spec.by_infector,
    )
    return {
        "effective_r": (("chain", "draw", "week"), r),
        "cumulative_infections": posterior.infections.cumsum("date"),
    }


def stage_rates(spec: Seeiir) -> Array:
    tau, gamma = 2 / spec.latent_days, 2 / spec.infectious_days
    return np.array([tau, tau, gamma, gamma**2 if spec.squared_recovery else gamma])


def infectious_period(spec: Seeiir) -> float:
    return float(np.sum(1 / stage_rates(spec)[2:]))


def death_delay(spec: Seeiir) -> Array:
    """Cut twelve sds above the mean, where the default has less than 1e-8 of its mass left."""
    shape, rate = spec.death_delay.shape, spec.death_delay.rate
    mean, sd = shape / rate, np.sqrt(shape) / rate
    return discretise(gamma_cdf(mean, sd), int(mean + 12 * sd) + 1, normalise=False)


def contact_factor(data: xr.Dataset) -> Array:
    """The Cholesky factor of all contacts between groups, `diag(N) C`, made reciprocal."""
    total = data.population.to_numpy()[:, None] * data.contacts.to_numpy()
    try:
        return np.linalg.cholesky((total + total.T) / 2)
    except np.linalg.LinAlgError:
        raise InputError(
            "contacts: population times contacts has no Cholesky factor, which this model "
            "perturbs. "
            "It needs more contact within groups than between them: check the table, or "
            "merge groups."
        ) from None


def _contacts(data: xr.Dataset, spec: Seeiir) -> Tensor:
    factor, groups = contact_factor(data), data.sizes["group"]
    noise = parameter("contact_noise", Normal(mean=0, sd=1), 0.0, "pair")
    places = np.flatnonzero(np.tri(groups))
    spread = lookup(places, groups**2).T * (spec.priors.contact_sd * factor.ravel()[places])
    perturbed = given(factor) + linear(spread, noise, (groups, groups))
    total = (perturbed[:, None, :] * perturbed[None, :, :]).sum(axis=-1)
    return total * given(np.ones(groups) / data.population.to_numpy()[:, None])


def _transmission(data: xr.Dataset, spec: Seeiir, sources: list[str], infected: Array) -> Tensor:
    """Beta by day and group: its own value on the first day, then a weekly random walk."""
    days, groups = data.deaths.shape
    week, count = np.arange(days) // 7, len(sources)
    guess = _rough_log_beta(data, spec, infected)[::7, :count]
    priors, seen = spec.priors, _seen(data, spec)
    first_day = parameter("first_day", priors.first_day, 0.0, "source")
    if spec.walks == "exchangeable":
        log_beta = walks.exchangeable(guess, seen, priors.first_week, priors.volatility)
    else:
        log_beta = walks.free_path(guess, seen, ("week", "source"))
        walks.first_week(log_beta, priors.first_week)
        walks.independent(log_beta, len(guess), priors.volatility, sources)
    beta = pt.exp(pt.concatenate([first_day[None], log_beta]))
    source = np.arange(groups) % count

    def pick(rows: Array) -> Tensor:
        matrix = lookup(rows[:, None] * count + source, (week[-1] + 2) * count)
        return linear(matrix, beta, (len(rows), groups))

    report("beta", pick(np.unique(week) + 1), "week", "group")
    return pick(np.append(0, week[1:] + 1))


def _last_count(data: xr.Dataset) -> int:
    return int(np.flatnonzero(data.deaths.notnull().any("group"))[-1])


def _ceiling(data: xr.Dataset, contacts: Tensor) -> Tensor:
    """Beta stays below what daily steps can solve. Past the data it stays well below."""
    ahead = np.arange(data.sizes["date"])[:, None] >= _last_count(data)
    most = _MOST_INFECTIONS / (1 + ahead) * np.ones(data.sizes["group"])
    return given(most) / contacts.sum(axis=1)


def _seen(data: xr.Dataset, spec: Seeiir) -> Array:
    """For each week, the share of its infections' deaths that the data can hold."""
    days_left = _last_count(data) - np.arange(3, data.sizes["date"] + 3, 7) - spec.latent_days
    delay = death_delay(spec)
    return np.interp(days_left, np.arange(len(delay)), np.cumsum(delay))


def _rough_infections(data: xr.Dataset, spec: Seeiir) -> Array:
    deaths = rough.smooth_counts(data.deaths.to_numpy(), 7)
    total = rough.earlier(deaths.sum(axis=1, keepdims=True), mean_delay(death_delay(spec)))
    return total * (data.population / (data.ifr * data.population).sum()).to_numpy()


def _rough_log_beta(data: xr.Dataset, spec: Seeiir, infected: Array) -> Array:
    """Beta such that all groups grow together, with equal shares infected."""
    rate = rough.growth(infected[:, :1], 5).clip(-0.1, 0.25)
    r = (1 + rate * (spec.latent_days + 0.75 * infectious_period(spec)) / 3).clip(0.5) ** 3
    contacts = data.contacts.sum("contact_group").to_numpy()
    if spec.walks == "sbm":
        contacts = np.full_like(contacts, np.abs(np.linalg.eigvals(data.contacts)).max())
    susceptible = (1 - np.cumsum(infected, axis=0) / data.population.to_numpy()).clip(0.5)
    return np.log(r / susceptible / (contacts * infectious_period(spec)))
