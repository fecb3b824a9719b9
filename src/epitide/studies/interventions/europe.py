"""The first half of the interventions study: eleven countries (Flaxman et al. 2020)."""

from datetime import date

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import curves, parameters, predictive
from epitide.models.measures import reductions
from epitide.workflow.claims.findings import Estimate, Findings, claim_name
from epitide.workflow.claims.inputs import Inputs

# The authors' names for our parameters.
_PUBLISHED = {
    "alpha": "effect",
    "relative_reduction": "reduction",
    "mu": "r0",
    "lockdown": "regional_effect",
    "last_intervention": "regional_effect",
    "y": "seed",
    "ifr_noise": "ifr_factor",
    "gamma": "regional_sd",
    "kappa": "r0_sd",
    "phi": "size",
    "tau": "seed_mean",
}


def effects(inputs: Inputs) -> Findings:
    return Findings({"europe_effects": inputs.each(inputs.names(), reductions)})


def analyse(inputs: Inputs, europe_date: date) -> Findings:
    day, europe = pd.Timestamp(europe_date), inputs.data("europe")

    def by_country(fit: xr.DataTree) -> pd.DataFrame:
        posterior, people = fit.posterior, fit.constant_data["population"]
        infected = posterior.infections.sel(date=slice(day)).sum("date")
        averted = posterior.deaths_without_measures - posterior.expected_deaths.sum("date")
        draws = xr.Dataset(
            {
                "attack_rate": _with_total(infected) / _with_total(people),
                "deaths_averted": _with_total(averted),
            }
        )
        return parameters(draws, ["attack_rate", "deaths_averted"])

    tables = {
        "europe_curves": inputs.each(["europe"], _curves),
        "europe_countries": inputs.each(["europe"], by_country),
        "europe_published": inputs.each(
            ["europe"], lambda fit: _beside_published(fit, europe["published"], europe["measures"])
        ),
    }
    posterior = inputs.fit("europe").posterior
    draws = {
        "infected_by_may": posterior.infections.sel(date=slice(day)).sum(("date", "region")),
        "death_dispersion": posterior["size"],
    }
    if "lockdown" in posterior.indexes["measure"]:
        draws["lockdown_effect"] = 1 - np.exp(-posterior.effect.sel(measure="lockdown"))
    for country in posterior.indexes["region"].intersection(["Italy", "United Kingdom", "Sweden"]):
        draws[claim_name("r0", country)] = posterior.r0.sel(region=country)
    claims = {name: Estimate.of_draws(each.to_numpy(), ["europe"]) for name, each in draws.items()}
    below = (_effective_r(inputs.fit("europe")).isel(date=-1) < 1).transpose("chain", "draw", ...)
    note = f"It is lowest for {below.mean(('chain', 'draw')).to_series().idxmin()}."
    claims["r_below_one"] = Estimate.of_statistic(
        lambda each: each.mean(axis=0).min(), [below.to_numpy()], ["europe"], note
    )
    return Findings(tables, claims)


def _effective_r(fit: xr.DataTree) -> xr.DataArray:
    infections = fit.posterior["infections"]
    return fit.posterior["r"] * (
        1 - (infections.cumsum("date") - infections) / fit.constant_data["population"]
    )


def _with_total(values: xr.DataArray) -> xr.DataArray:
    return xr.concat([values, values.sum("region").expand_dims(region=["all"])], "region")


def _curves(fit: xr.DataTree) -> pd.DataFrame:
    draws = xr.Dataset({"infections": fit.posterior["infections"], "r": _effective_r(fit)})
    table = pd.concat(
        [curves(draws, ("infections", "r")), predictive(fit, "deaths").assign(quantity="deaths")]
    )
    first = fit.constant_data["date"][fit.constant_data["start"]].to_series()
    return table[table.date >= table.region.map(first)]


def _beside_published(
    fit: xr.DataTree, published: pd.DataFrame, measures: pd.DataFrame
) -> pd.DataFrame:
    """The authors have two regional effects for each country, of which one enters their model."""
    posterior = fit.posterior.to_dataset()
    ours = parameters(
        posterior.assign(reduction=1 - np.exp(-posterior.effect)),
        list(dict.fromkeys(_PUBLISHED.values())),
    )
    locked = published["index"].isin(measures.query("measure == 'lockdown'").dropna().region)
    unused = ((published.parameter == "lockdown") & ~locked) | (
        (published.parameter == "last_intervention") & locked
    )
    theirs = (
        published[~unused].set_index(["parameter", "index"]).add_prefix("published_").reset_index()
    )
    theirs = theirs.assign(
        parameter=theirs.parameter.map(_PUBLISHED), label=theirs.pop("index").fillna("")
    )
    table = ours.merge(theirs.astype({"parameter": str, "label": str}), how="left")
    return table.assign(
        gap_in_sds=3.92
        * (table["median"] - table.published_median)
        / (table.published_upper - table.published_lower)
    )
