"""Tables that every fit of the SEEIIR model yields."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import criteria
from epitide.checks.summaries import pooled, predictive, summarise
from epitide.models.families import specification
from epitide.models.seeiir.simulate import prior_contacts
from epitide.parts.simulation import count_law

_PRIOR_DRAWS = 20_000


def deaths(fit: xr.DataTree) -> pd.DataFrame:
    return predictive(fit, "deaths")


def dic(
    observed: Array, log_likelihood: Array, expected: Array, overdispersion: Array
) -> tuple[float, float]:
    """At the posterior mean of the expected deaths and the overdispersion."""
    law = count_law(expected.mean(axis=0), "quasi_poisson", overdispersion.mean())
    return criteria.dic(log_likelihood, np.nansum(law.logpmf(observed)))


def contact_prior(fit: xr.DataTree) -> Array:
    rng = np.random.default_rng(fit.attrs["seed"])
    return prior_contacts(fit.constant_data.to_dataset(), specification(fit), rng, _PRIOR_DRAWS)


def contacts(fit: xr.DataTree) -> pd.DataFrame:
    """Each entry's posterior, its prior, and the shift of its median in prior sds."""
    draws, prior = fit.posterior["contacts"], contact_prior(fit)
    entry = draws.isel(chain=0, draw=0, drop=True)
    quantiles = zip(
        ("lower", "median", "upper"), np.quantile(prior, [0.025, 0.5, 0.975], axis=0), strict=True
    )
    columns = {f"prior_{name}": entry.copy(data=values) for name, values in quantiles}
    return summarise(
        draws, **columns, shift=entry.copy(data=criteria.conflict(prior, pooled(draws)))
    )
