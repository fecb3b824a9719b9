"""Tables that every fit of the SEEIIR model yields."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import criteria
from epitide.checks.summaries import pooled, predictive, summarise
from epitide.models.families import specification
from epitide.models.seeiir.constants import UNSEEN_DAYS, last_count, most_infections
from epitide.models.seeiir.settings import Seeiir
from epitide.models.seeiir.simulate import prior_contacts
from epitide.parts.simulation import count_law

CAP_CAPTION = (
    "The share of draws in which some group's beta is at the cap that daily steps can solve. "
    "Stored beta and R are the capped ones."
)
_PRIOR_DRAWS = 20_000


def deaths(fit: xr.DataTree) -> pd.DataFrame:
    return predictive(fit, "deaths")


def dic(
    observed: Array, log_likelihood: Array, expected: Array, overdispersion: Array
) -> tuple[float, float]:
    """At the posterior mean of the expected deaths and the overdispersion."""
    law = count_law(expected.mean(axis=0), "quasi_poisson", overdispersion.mean())
    return criteria.dic(log_likelihood, np.nansum(law.logpmf(observed)))


def by_count(fit: xr.DataTree) -> Array:
    """The log likelihood as (chain, draw, count), with a point for each day in each group."""
    values = fit.log_likelihood["deaths"].to_numpy()
    return values.reshape(*values.shape[:2], -1)


def looic_by_group(fit: xr.DataTree) -> dict[str, float]:
    """Each count is left out alone, so the groups' parts need not add up to the LOOIC of days."""
    values = fit.log_likelihood["deaths"]
    labels = values["group" if "group" in values.dims else "deaths_group"]
    groups = labels.broadcast_like(values[0, 0]).to_numpy().ravel()
    elpd = pd.Series(criteria.loo(by_count(fit)).elpd).groupby(groups, sort=False).sum()
    return {str(group): -2 * each for group, each in elpd.items()}


def contact_prior(fit: xr.DataTree) -> Array:
    rng = np.random.default_rng(fit.attrs["seed"])
    return prior_contacts(
        fit.constant_data.to_dataset(), specification(fit, Seeiir), rng, _PRIOR_DRAWS
    )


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


def capped(fit: xr.DataTree) -> pd.DataFrame:
    """The share of draws in which some group's beta is at the solver's cap, by part of the fit."""
    posterior, data = fit.posterior, fit.constant_data.to_dataset()
    most = xr.DataArray(most_infections(data, specification(fit, Seeiir)), {"week": posterior.week})
    cap = (1 - 1e-9) * most / posterior["contacts"].sum("contact_group")
    bound = (posterior["beta"] >= cap).any("group")
    late = posterior.week > data.date[last_count(data)] - np.timedelta64(UNSEEN_DAYS, "D")
    shares = {
        "first_day": (np.exp(posterior["first_day"]).to_numpy() >= cap[0].to_numpy()).any(-1),
        "weeks_that_deaths_inform": bound.where(~late, False).any("week"),
        "later_weeks": bound.where(late, False).any("week"),
    }
    return pd.DataFrame([{name: float(each.mean()) for name, each in shares.items()}])
