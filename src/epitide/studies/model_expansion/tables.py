"""One random walk, or one for each age group? (Bouranis et al. 2023)"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from epitide.arrays import Array
from epitide.checks import criteria
from epitide.checks.summaries import parameters, pooled, summarise
from epitide.claims import forecasts
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs, TableOf
from epitide.estimators.smoothing import gam_smooth
from epitide.inference.likelihood import by_date
from epitide.inference.store import CONVERGED
from epitide.models.families import specification
from epitide.models.seeiir import tables as seeiir_tables
from epitide.parts.simulation import count_law

_CRITERIA = ("dic", "p_dic", "looic", "p_loo")
_UNSEEN_WEEKS = 3  # at the end, whose infections have led to few deaths yet
_CURVES: dict[str, TableOf] = {
    "infections": lambda fit: summarise(fit.posterior["infections"]),
    "beta": lambda fit: summarise(fit.posterior["beta"]),
}


def table_1(inputs: Inputs) -> Findings:
    tables = inputs.tables(inputs.names(), {"criteria": _criteria, "deaths": seeiir_tables.deaths})
    beside = _beside_published(tables["criteria"], inputs.published)
    return Findings({"table_1": beside, "greece_deaths": tables["deaths"]})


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
    tables = inputs.tables(names, builders) | {"differences": _differences(inputs, names)}
    others = [name for name in names if not name.startswith("greece-")]
    further = inputs.tables(others, _CURVES | {"contact_densities": _contact_densities})
    for name, table in further.items():
        tables[name] = pd.concat([inputs.table(f"greece_{name}"), *[table] * bool(others)])
    return Findings(tables)


def every_criterion(inputs: Inputs) -> Findings:
    names = inputs.names("greece-*") + inputs.names("austria-*")
    return Findings({"criteria": inputs.each(names, _criteria)})


def variants(inputs: Inputs) -> Findings:
    return Findings({"variants": inputs.each(inputs.names(), _headline)})


def beta_cap(inputs: Inputs) -> Findings:
    return Findings({"beta_cap": inputs.each(inputs.names(), seeiir_tables.capped)})


def reporting_ratio(inputs: Inputs) -> Findings:
    cases = inputs.data("greece")["cases"]
    table = inputs.each(["greece-mbm"], lambda fit: _reporting_ratio(fit, cases))
    return Findings({"reporting_ratio": table})


def forecast_scores(inputs: Inputs) -> Findings:
    deaths = inputs.data("greece")["deaths"]
    table = inputs.each(
        inputs.names(),
        lambda fit: forecasts.scored(*forecasts.held_out(fit, "deaths", deaths)).assign(
            walks=specification(fit).walks
        ),
    )
    means = forecasts.mean_scores(table)
    rivals = inputs.names("forecast-exchangeable-*"), inputs.names("forecast-mbm-*")
    ratio = forecasts.crps_ratio(inputs, *rivals, "deaths", deaths)
    return Findings(
        {"forecasts": table, "forecast_scores": means},
        {"exchangeable_predicts_better": forecasts.with_converged_ratio(ratio, means, *rivals)},
    )


def tie(inputs: Inputs) -> Findings:
    pair = ["greece-sbm", "greece-mbm"]
    estimate = Estimate.of_statistic(
        lambda *both: abs(np.divide(*_difference(*both))),
        [by_date(inputs.fit(name)) for name in pair],
        pair,
    )
    return Findings({}, {"criteria_tie": estimate})


def published_criteria(inputs: Inputs, walks: str) -> Findings:
    """One model's four entries in Table 1."""
    name = f"greece-{walks}"
    fit = inputs.fit(name)
    observed, draws = fit.observed_data["deaths"].to_numpy(), _dic_inputs(fit)
    statistics: dict[str, Callable[..., float]] = {
        "dic": lambda *each: seeiir_tables.dic(observed, *each)[0],
        "p_dic": lambda *each: seeiir_tables.dic(observed, *each)[1],
        "looic": lambda points, *_: criteria.loo(points).looic,
        "p_loo": lambda points, *_: criteria.loo(points).p_loo.sum(),
    }
    claims = {
        f"{walks}_{key}": Estimate.of_statistic(each, draws, [name], _cause(inputs, walks, key))
        for key, each in statistics.items()
    }
    return Findings({}, claims)


def _dic_inputs(fit: xr.DataTree) -> list[Array]:
    posterior = fit.posterior
    return [
        by_date(fit),
        posterior.expected_deaths.to_numpy(),
        posterior.overdispersion.to_numpy(),
    ]


def _criteria(fit: xr.DataTree) -> pd.DataFrame:
    loo, draws = criteria.loo(by_date(fit)), _dic_inputs(fit)
    flat = (each.reshape(-1, *each.shape[2:]) for each in draws)
    dic, p_dic = seeiir_tables.dic(fit.observed_data["deaths"].to_numpy(), *flat)
    row = {
        "dic": dic,
        "p_dic": p_dic,
        "looic": loo.looic,
        "looic_error": 2 * criteria.total_error(loo.elpd),
    }
    row |= {"p_loo": loo.p_loo.sum(), "p_loo_error": criteria.total_error(loo.p_loo)}
    row |= {
        "largest_pareto_k": np.max(loo.pareto_k),
        "high_pareto_k": int((loo.pareto_k > criteria.RELIABLE_K).sum()),
    }
    return pd.DataFrame([row | {"first_day": _first_day(fit)}])


def _first_day(fit: xr.DataTree) -> float:
    """What the authors' program adds to a criterion by counting day 1, with its count as mean."""
    first, overdispersion = (
        fit.constant_data["deaths"][0].to_numpy(),
        float(fit.posterior.overdispersion.mean()),
    )
    return float(-2 * np.nansum(count_law(first, "quasi_poisson", overdispersion).logpmf(first)))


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


def _beside_published(table: pd.DataFrame, published: Mapping[str, float]) -> pd.DataFrame:
    ours = table.set_index("fit")
    rows = [
        (
            f"greece-{walks}",
            name,
            published[f"{walks}_{name}"],
            *ours.loc[f"greece-{walks}"].reindex([name, f"{name}_error", "status"]),
        )
        for walks in ("sbm", "mbm")
        for name in _CRITERIA
    ]
    columns = ["fit", "criterion", "published", "ours", "standard_error", "status"]
    return pd.DataFrame(rows, columns=columns)


def _difference(first: Array, second: Array) -> tuple[float, float]:
    """The first model's LOOIC minus the second's, and the paired standard error."""
    pointwise = -2 * (criteria.loo(first).elpd - criteria.loo(second).elpd)
    return float(pointwise.sum()), criteria.total_error(pointwise)


def _differences(inputs: Inputs, names: list[str]) -> pd.DataFrame:
    """A row counts as converged only if both of its fits did."""
    rows = []
    for name in names:
        mbm = f"{name.split('-')[0]}-mbm"
        if mbm != name and mbm in names:
            fits = inputs.fit(name), inputs.fit(mbm)
            unsound = [fit.attrs["status"] for fit in fits if fit.attrs["status"] != CONVERGED]
            gap = _difference(*map(by_date, fits))
            rows.append((name, *gap, unsound[0] if unsound else CONVERGED))
    return pd.DataFrame(rows, columns=["fit", "looic_minus_mbm", "paired_error", "status"])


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
        date=specification(fit).reporting_lag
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


def _cause(inputs: Inputs, walks: str, criterion: str) -> str:
    """What this run can say of a gap to the published criterion."""
    note = (
        "The authors fit a window one day later, under their program's two departures from the "
        "slides."
    )
    if not criterion.startswith("p_"):
        note += (
            " Their program also counts day 1, which would add "
            f"{_first_day(inputs.fit(f'greece-{walks}')):.1f} here."
        )
    for name in inputs.names(f"greece-{walks}-program"):
        note += (
            f" With those two departures ours is {_criteria(inputs.fit(name))[criterion][0]:.1f}."
        )
    return note
