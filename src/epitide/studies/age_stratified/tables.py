"""Three age groups: recovery of a simulated truth, then Geneva (Bouman et al. 2023, Figure 3)."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks.summaries import summarise
from epitide.claims.findings import Estimate, Findings, claim_name
from epitide.claims.inputs import Inputs, TableOf
from epitide.models.seir import tables as seir_tables

_SEASONS = {1: "spring", 2: "autumn"}
_ORDERS = {  # in these weeks, the first group transmits more than the second
    "elderly_transmit_less_in_summer": (slice("2020-07-01", "2020-08-31"), "20-64", "65+"),
    "adults_transmit_more_in_autumn": (slice("2020-09-21", "2020-10-18"), "20-64", "0-19"),
}
_BUILDERS: dict[str, TableOf] = {
    "cases": seir_tables.cases,
    "removed_share": seir_tables.removed_share,
    "serosurveys": seir_tables.serosurveys,
}


def geneva(inputs: Inputs) -> Findings:
    further: dict[str, TableOf] = {
        "ascertainment": seir_tables.ascertainment,
        "rho": lambda fit: summarise(fit.posterior["rho"]),
        "effective_r": lambda fit: summarise(fit.posterior["effective_r"]),
    }
    tables = inputs.tables(["geneva"], _BUILDERS | further)
    ratios = tables["ascertainment"]
    names = map(_claim, ratios.period, ratios.group.replace("all", "overall"))
    tables["ascertainment"] = ratios.assign(published=[inputs.published.get(n) for n in names])
    return Findings(tables, _claims(inputs.fit("geneva").posterior))


def simulated(inputs: Inputs) -> Findings:
    simulation, posterior = inputs.data("simulated_stratified"), inputs.fit("simulated").posterior
    truth = seir_tables.true_rho(simulation, posterior.rho)
    further: dict[str, TableOf] = {
        "ascertainment": lambda fit: seir_tables.true_ascertainment(
            summarise(fit.posterior["ascertainment"]), simulation
        ),
        "rho": lambda fit: summarise(fit.posterior["rho"], truth=truth),
    }
    tables = inputs.tables(["simulated"], _BUILDERS | further)
    recovered = _recovered(posterior.ascertainment.to_numpy(), tables["ascertainment"])
    return Findings(
        {f"simulated_{name}": table for name, table in tables.items()},
        {"simulated_ascertainment_recovered": recovered},
    )


def _claim(period: int, group: str) -> str:
    return claim_name("ascertainment", _SEASONS.get(period, period), group)


def _claims(posterior: xr.DataTree) -> dict[str, Estimate]:
    claims = {}
    for period in posterior.indexes["period"].intersection([*_SEASONS]):
        by_group = {
            str(group): posterior.ascertainment.sel(group=group)
            for group in posterior.group.to_numpy()
        }
        for group, draws in (by_group | {"overall": posterior.overall_ascertainment}).items():
            name = _claim(period, group)
            claims[name] = Estimate.of_draws(draws.sel(period=period).to_numpy(), ["geneva"])
    for name, (weeks, more, less) in _ORDERS.items():
        rho = posterior.rho.sel(date=weeks)
        if rho.size and {more, less} <= set(rho.indexes["group"]):
            holds = rho.sel(group=more).mean("date") > rho.sel(group=less).mean("date")
            claims[name] = Estimate.of_statistic(np.mean, [holds.to_numpy()], ["geneva"])
    return claims


def _recovered(draws: Array, recovered: pd.DataFrame) -> Estimate:
    missed = recovered[~recovered.truth.between(recovered.lower, recovered.upper)]
    note = "Outside its interval: " + "; ".join(
        f"{row.group} in period {row.period}, {row.truth:g} against {row.lower:.3f} to "
        f"{row.upper:.3f}"
        for row in missed.itertuples()
    )
    truth = recovered.truth.to_numpy().reshape(draws.shape[2:])
    return Estimate.of_coverage(draws, truth, ["simulated"], note + "." if len(missed) else "")
