"""One random walk, or one for each age group? (Bouranis et al. 2023)"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from epitide.arrays import Array
from epitide.checks import criteria
from epitide.checks.summaries import parameters, pooled, summarise
from epitide.claims import forecasts
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs
from epitide.estimators.smoothing import gam_smooth
from epitide.inference.likelihood import by_date
from epitide.inference.store import CONVERGED
from epitide.models.families import specification
from epitide.models.seeiir import tables as seeiir_tables
from epitide.parts.simulation import count_law

_CRITERIA = ("dic", "p_dic", "looic", "p_loo")
_UNSEEN_WEEKS = 3  # at the end, whose infections have led to few deaths yet


def analyse(inputs: Inputs) -> Findings:
    fitted, deaths = (
        inputs.names("greece-*") + inputs.names("austria-*"),
        inputs.data["greece"]["deaths"],
    )
    main = [name for name in fitted if name.count("-") == 1]
    builders: dict[str, Callable[[xr.DataTree], pd.DataFrame]] = {
        "deaths": seeiir_tables.deaths,
        "contacts": seeiir_tables.contacts,
        "contact_densities": _contact_densities,
        "infections": lambda fit: summarise(fit.posterior["infections"]),
        "beta": lambda fit: summarise(fit.posterior["beta"]),
        "effective_r": lambda fit: summarise(fit.posterior["effective_r"]),
        "parameters": lambda fit: parameters(
            fit.posterior.to_dataset(), ["volatility", "overdispersion", "initial_share"]
        ),
    }
    tables = {name: inputs.each(main, builder) for name, builder in builders.items()}
    tables["beta_cap"] = inputs.each(inputs.names(), seeiir_tables.capped)
    tables["criteria"] = inputs.each(fitted, _criteria)
    tables["variants"] = inputs.each(inputs.names("greece-?bm*"), _headline)
    tables["table_1"] = _beside_published(tables["criteria"], inputs.published)
    tables["differences"] = _differences(inputs, main)
    tables["reporting_ratio"] = inputs.each(
        ["greece-mbm"], lambda fit: _reporting_ratio(fit, inputs.data["greece"]["cases"])
    )
    tables["forecasts"] = inputs.each(
        inputs.names("forecast-*"),
        lambda fit: forecasts.scored(*forecasts.held_out(fit, "deaths", deaths)).assign(
            walks=specification(fit).walks
        ),
    )
    tables["forecast_scores"] = forecasts.mean_scores(tables["forecasts"])

    claims = _claims(inputs, "sbm") | _claims(inputs, "mbm")
    pair = ["greece-sbm", "greece-mbm"]
    claims["criteria_tie"] = Estimate.of_statistic(
        lambda *both: abs(np.divide(*_difference(*both))),
        [by_date(inputs.fit(name)) for name in pair],
        pair,
    )
    rivals = inputs.names("forecast-exchangeable-*"), inputs.names("forecast-mbm-*")
    claims["exchangeable_predicts_better"] = forecasts.with_converged_ratio(
        forecasts.crps_ratio(inputs, *rivals, "deaths", deaths), tables["forecast_scores"], *rivals
    )
    return Findings(tables, claims)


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


def _beside_published(table: pd.DataFrame, published: dict[str, float]) -> pd.DataFrame:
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
    infected = fit.posterior.infections.median(("chain", "draw")).shift(
        date=specification(fit).reporting_lag
    )
    table = infected.to_dataframe().dropna().reset_index().merge(cases)
    table["ratio"] = table["count"] / table.infections
    return pd.concat(
        part.reset_index(drop=True).join(gam_smooth(np.arange(len(part)), part.ratio.to_numpy()))
        for _, part in table.groupby("group", sort=False)
    )


def _claims(inputs: Inputs, walks: str) -> dict[str, Estimate]:
    name = f"greece-{walks}"
    fit = inputs.fit(name)
    observed, draws, prior = (
        fit.observed_data["deaths"].to_numpy(),
        _dic_inputs(fit),
        seeiir_tables.contact_prior(fit),
    )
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
    conflict = Estimate.of_statistic(
        lambda each: np.abs(criteria.conflict(prior, each)).max(),
        [fit.posterior.contacts.to_numpy()],
        [name],
    )
    worst = seeiir_tables.contacts(fit).sort_values("shift", key=abs).iloc[-1]
    note = f"The entry that moves most is {worst.group} with {worst.contact_group}."
    return claims | {
        "sbm_conflicts_with_contacts" if walks == "sbm" else "mbm_resolves_conflict": replace(
            conflict, note=note
        )
    }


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
