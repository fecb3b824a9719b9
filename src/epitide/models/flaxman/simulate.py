"""Flaxman et al.'s model run forwards in NumPy."""

import numpy as np
import xarray as xr

from epitide.models.flaxman.settings import Flaxman
from epitide.parts.delays import weights_of
from epitide.parts.simulation import (
    Values,
    convolved,
    count_law,
    from_prior,
    observed,
    weighted_past,
)


def draw(data: xr.Dataset, spec: Flaxman, rng: np.random.Generator) -> Values:
    priors, regions, measures = spec.priors, data.sizes["region"], data.sizes["measure"]
    names = ("r0_sd", "regional_sd", "seed_mean", "size")
    values = {name: from_prior(rng, getattr(priors, name)) for name in names}
    if spec.effects == "sparse":
        effect = from_prior(rng, priors.effect, measures) - np.log(1.05) / measures
    else:
        effect = from_prior(rng, priors.symmetric_effect, measures)
    return values | {
        "effect": effect,
        "r0": np.abs(rng.normal(priors.r0_mean, values["r0_sd"], regions)),
        "regional_effect": rng.normal(0, values["regional_sd"], regions),
        "seed": rng.exponential(values["seed_mean"], regions),
        "ifr_factor": from_prior(rng, priors.ifr_factor, regions, positive=True),
    }


def observe(
    data: xr.Dataset, spec: Flaxman, values: Values, rng: np.random.Generator
) -> tuple[xr.Dataset, Values]:
    regional = data.after_last.to_numpy() * values["regional_effect"]
    r = values["r0"] * np.exp(-data.in_force.to_numpy() @ values["effect"] - regional)
    infections, weights = np.zeros(r.shape), data.generation_time.to_numpy()
    start, people = data.start.to_numpy(), data.population.to_numpy()
    for day in range(len(r)):
        spread = (
            (1 - infections.sum(axis=0) / people) * r[day] * weighted_past(infections, weights, day)
        )
        infections[day] = np.select(
            [day < start, day < start + spec.seed_days], [0, values["seed"]], spread
        )
    ifr = data.ifr.to_numpy() * values["ifr_factor"]
    expected = ifr * convolved(infections, weights_of(spec.death_delay))
    deaths, fit = observed(
        data.deaths, count_law(expected, "negative_binomial", 1 / values["size"]), rng
    )
    derived = {"r": r, "infections": infections, "expected_deaths": expected, "log_likelihood": fit}
    return data.assign(deaths=deaths), values | derived
