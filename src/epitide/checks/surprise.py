"""How far a posterior lies from its priors. Far out, a parameter is making up for the model."""

from typing import Any

import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr
from scipy import stats

from epitide.checks.summaries import is_a_coordinate, parameters
from epitide.parts import priors
from epitide.parts.parameters import notes

FAR = 3  # prior sds
_BY_CHANCE = 0.01  # at most, of a gross conflict in a fit whose priors are right


def prior_distances(model: pm.Model, posterior: xr.Dataset) -> pd.DataFrame:
    """Each parameter's median in `prior_sds`: the normal score of its place in its own prior."""
    stated = {name: each for name, each in notes(model).stated.items() if not is_a_coordinate(name)}
    tables = []
    for name, prior in stated.items():
        table, law = parameters(posterior, [name]), _law(prior)
        below, above = law.cdf(table["median"]), law.sf(table["median"])
        below, above = below.clip(1e-300), above.clip(1e-300)
        score = np.where(below < above, stats.norm.ppf(below), stats.norm.isf(above))
        tables.append(table.assign(prior_sds=score))
    return pd.concat(tables, ignore_index=True)


def gross(parameters: int) -> float:
    """The distance in prior sds that none of so many parameters should reach."""
    return max(FAR, stats.norm.isf(_BY_CHANCE / 2 / parameters))


def _law(prior: priors.Prior) -> Any:
    match prior:
        case priors.Normal(mean=mean, sd=sd):
            return stats.norm(mean, sd)
        case priors.HalfNormal(sd=sd):  # a normal scale's sign means nothing, so 0 is its centre
            return stats.norm(0, sd)
        case priors.Exponential(mean=mean):  # likewise
            return stats.laplace(0, mean)
        case priors.Gamma(shape=shape, rate=rate):
            return stats.gamma(shape, scale=1 / rate)
        case priors.InverseGamma(shape=shape, scale=scale):
            return stats.invgamma(shape, scale=scale)
        case priors.Beta(a=a, b=b):
            return stats.beta(a, b)
        case priors.LogNormal(median=median, sd=sd):
            return stats.lognorm(sd, scale=median)
