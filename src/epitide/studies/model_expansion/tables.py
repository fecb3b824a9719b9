"""One random walk, or one for each age group? (Bouranis et al. 2023)"""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from epitide.checks import criteria
from epitide.checks.summaries import parameters, pooled, summarise
from epitide.estimators.smoothing import gam_smooth
from epitide.inference.likelihood import by_date
from epitide.models.families import specification
from epitide.models.seeiir import tables as seeiir_tables
from epitide.models.seeiir.settings import Seeiir
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs, TableOf

_UNSEEN_WEEKS = 3  # at the end, whose infections have led to few deaths yet
_CURVES: dict[str, TableOf] = {
    "infections": lambda fit: summarise(fit.posterior["infections"]),
    "beta": lambda fit: summarise(fit.posterior["beta"]),
}


def greece(inputs: Inputs) -> Findings:
    tables = inputs.tables(inputs.names(), _CURVES | {"contact_densities": _contact_densities})
    claims = {
        "sbm_conflicts_with_contacts": _conflict(inputs, "greece-sbm"),
        "mbm_resolves_conflict": _conflict(inputs, "greece-mbm"),
    }
    return Findings({f"greece_{name}": table for name, table in tables.items()}, claims)


def countries(inputs: Inputs) -> Findings:
    """Greece's curves and densities come from its own tables."""
    builders: dict[str, TableOf] = {
        "deaths": seeiir_tables.deaths,
        "contacts": seeiir_tables.contacts,
        "effective_r": lambda fit: summarise(fit.posterior["effective_r"]),
        "parameters": lambda fit: parameters(
            fit.posterior.to_dataset(), ["volatility", "overdispersion", "initial_share"]
        ),
    }
    names = inputs.names()
    tables = inputs.tables(names, builders)
    others = [name for name in names if not name.startswith("greece-")]
    further = inputs.tables(others, _CURVES | {"contact_densities": _contact_densities})
    for name, table in further.items():
        tables[name] = pd.concat([inputs.table(f"greece_{name}"), *[table] * bool(others)])
    return Findings(tables)


def variants(inputs: Inputs) -> Findings:
    return Findings({"variants": inputs.each(inputs.names(), _headline)})


def beta_cap(inputs: Inputs) -> Findings:
    return Findings({"beta_cap": inputs.each(inputs.names(), seeiir_tables.capped)})


def reporting_ratio(inputs: Inputs) -> Findings:
    cases = inputs.data("greece")["cases"]
    table = inputs.each(["greece-mbm"], lambda fit: _reporting_ratio(fit, cases))
    return Findings({"reporting_ratio": table})


def _headline(fit: xr.DataTree) -> pd.DataFrame:
    posterior = fit.posterior
    row = {
        "looic": criteria.loo(by_date(fit)).looic,
        "total_infections": float(posterior.infections.sum(("date", "group")).median()),
        "highest_r": float(
            posterior.effective_r[..., :-_UNSEEN_WEEKS].median(("chain", "draw")).max()
        ),
        "largest_contact_shift": seeiir_tables.contacts(fit)["shift"].abs().max(),
    }
    return pd.DataFrame([row])


def _contact_densities(fit: xr.DataTree) -> pd.DataFrame:
    prior, posterior = seeiir_tables.contact_prior(fit), pooled(fit.posterior["contacts"])
    groups, tables = fit.posterior.group.to_numpy(), []
    for a, b in np.ndindex(prior.shape[1:]):
        for kind, draws in (("prior", prior[:, a, b]), ("posterior", posterior[:, a, b])):
            x = np.linspace(draws.min() - draws.std(), draws.max() + draws.std(), 60)
            table = pd.DataFrame({"contacts": x, "density": stats.gaussian_kde(draws[:4000])(x)})
            tables.append(table.assign(group=groups[a], contact_group=groups[b], kind=kind))
    return pd.concat(tables)


def _reporting_ratio(fit: xr.DataTree, cases: pd.DataFrame) -> pd.DataFrame:
    if cases.empty:
        return pd.DataFrame(columns=["date", "group", "ratio"])
    infected = fit.posterior.infections.median(("chain", "draw")).shift(
        date=specification(fit, Seeiir).reporting_lag
    )
    table = infected.to_dataframe().dropna().reset_index().merge(cases)
    table["ratio"] = table["count"] / table.infections
    return pd.concat(
        part.reset_index(drop=True).join(gam_smooth(np.arange(len(part)), part.ratio.to_numpy()))
        for _, part in table.groupby("group", sort=False)
    )


def _conflict(inputs: Inputs, name: str) -> Estimate:
    fit = inputs.fit(name)
    prior = seeiir_tables.contact_prior(fit)
    worst = seeiir_tables.contacts(fit).sort_values("shift", key=abs).iloc[-1]
    return Estimate.of_statistic(
        lambda each: np.abs(criteria.conflict(prior, each)).max(),
        [fit.posterior.contacts.to_numpy()],
        [name],
        f"The entry that moves most is {worst.group} with {worst.contact_group}.",
    )
