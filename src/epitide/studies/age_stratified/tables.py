"""Three age groups: recovery of a simulated truth, then Geneva (Bouman et al. 2023, Figure 3)."""

import pandas as pd
import xarray as xr

from epitide.checks.summaries import summarise
from epitide.models.seir import tables as seir_tables
from epitide.studies.age_stratified import claims
from epitide.workflow.claims.findings import Findings
from epitide.workflow.claims.inputs import Inputs, TableOf

_BUILDERS: dict[str, TableOf] = {
    "cases": seir_tables.cases,
    "removed_share": seir_tables.removed_share,
    "serosurveys": seir_tables.serosurveys,
}


def geneva(inputs: Inputs) -> Findings:
    r: dict[str, TableOf] = {"effective_r": lambda fit: summarise(fit.posterior["effective_r"])}
    return _labelled(_geneva(inputs, "geneva", _BUILDERS | r), "", "ours")


def simulated(inputs: Inputs) -> Findings:
    return _labelled(_simulated(inputs, "simulated", "rho", _BUILDERS), "simulated_", "ours")


def authors_geneva(inputs: Inputs) -> Findings:
    return _labelled(_geneva(inputs, "authors-geneva", {}), "authors_", "authors")


def authors_simulated(inputs: Inputs) -> Findings:
    """Their program compares transmission with its truth at the end of each week."""
    found = _simulated(inputs, "authors-simulated", "week_end_rho", {})
    return _labelled(found, "authors_simulated_", "authors")


def model_inputs(inputs: Inputs) -> Findings:
    """Tables S8 and S9."""
    data = inputs.data("geneva")
    return Findings(
        {
            "survey_counts": data.get("serology", pd.DataFrame(columns=["survey"])),
            "contacts": data["contacts"],
        }
    )


def _labelled(found: Findings, prefix: str, model: str) -> Findings:
    """A reading is named after its model, and then any measure that follows a claim's slash."""
    return Findings(
        {prefix + name: table for name, table in found.tables.items()},
        {
            name.replace("/", f"/{model}_") if "/" in name else f"{name}/{model}": estimate
            for name, estimate in found.claims.items()
        },
    )


def _geneva(inputs: Inputs, name: str, builders: dict[str, TableOf]) -> Findings:
    def ascertainment(fit: xr.DataTree) -> pd.DataFrame:
        table = seir_tables.ascertainment(fit)
        names = map(claims.of_ratio, table.period, table.group.replace("all", "overall"))
        return table.assign(published=[inputs.published.get(each) for each in names])

    further: dict[str, TableOf] = {
        "ascertainment": ascertainment,
        "rho": lambda fit: summarise(fit.posterior["rho"]),
    }
    return Findings(
        inputs.tables([name], builders | further), claims.geneva(inputs.fit(name), name)
    )


def _simulated(inputs: Inputs, name: str, variable: str, builders: dict[str, TableOf]) -> Findings:
    simulation, fit = inputs.data("simulated_stratified"), inputs.fit(name)
    rho = fit.posterior[variable]
    truth = seir_tables.true_rho(simulation, rho)
    further: dict[str, TableOf] = {
        "ascertainment": lambda fit: seir_tables.true_ascertainment(
            summarise(fit.posterior["ascertainment"]), simulation
        ),
        "rho": lambda _: summarise(rho, truth=truth),
    }
    tables = inputs.tables([name], builders | further)
    return Findings(tables, claims.simulated(fit, name, tables["ascertainment"], rho - truth))
