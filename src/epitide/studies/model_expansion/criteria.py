"""Table 1 of Bouranis et al. (2023): information criteria, under each reading of the slides."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import criteria
from epitide.inference.likelihood import by_date
from epitide.inference.store import worst_status
from epitide.models.seeiir import tables as seeiir_tables
from epitide.parts.simulation import count_law
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

_CRITERIA = ("dic", "p_dic", "looic", "p_loo")
_USUAL = "package_days"  # the reading of the fits that are no variant


def table_1(inputs: Inputs) -> Findings:
    tables = inputs.tables(inputs.names(), {"criteria": _criteria, "deaths": seeiir_tables.deaths})
    beside = _beside_published(tables["criteria"], inputs.published)
    return Findings({"table_1": beside, "greece_deaths": tables["deaths"]})


def every_fit(inputs: Inputs) -> Findings:
    names = inputs.names("greece-*") + inputs.names("austria-*")
    return Findings({"criteria": inputs.each(names, _criteria)})


def tie(inputs: Inputs) -> Findings:
    pair = ["greece-sbm", "greece-mbm"]
    estimate = Estimate.of_statistic(
        lambda *both: abs(np.divide(*criteria.looic_gap(*both))),
        [by_date(inputs.fit(name)) for name in pair],
        pair,
    )
    return Findings({}, {"criteria_tie": estimate})


def differences(inputs: Inputs) -> Findings:
    rows, names = [], inputs.names()
    for name in names:
        mbm = f"{name.split('-')[0]}-mbm"
        if mbm != name and mbm in names:
            fits = inputs.fit(name), inputs.fit(mbm)
            rows.append(
                (
                    name,
                    *criteria.looic_gap(*map(by_date, fits)),
                    worst_status(fit.attrs["status"] for fit in fits),
                )
            )
    columns = ["fit", "looic_minus_mbm", "paired_error", "status"]
    return Findings({"differences": pd.DataFrame(rows, columns=columns)})


def published(inputs: Inputs, walks: str) -> Findings:
    """One model's four entries in Table 1."""
    claims = dict[str, Estimate]()
    for name in inputs.names():
        claims |= {
            f"{walks}_{key}/{_reading(name)}": Estimate.of_statistic(
                statistic, _dic_inputs(inputs.fit(name)), [name]
            )
            for key, statistic in _statistics(inputs.fit(name), _reading(name)).items()
        }
    return Findings({}, claims)


def gap(inputs: Inputs) -> Findings:
    claims = {}
    for reading, pair in _pairs(inputs).items():
        estimate = Estimate.of_statistic(
            lambda *both: criteria.looic_gap(*both)[0],
            [by_date(inputs.fit(name)) for name in pair],
            pair,
        )
        error = criteria.looic_gap(*(by_date(inputs.fit(name)) for name in pair))[1]
        parts = ", ".join(f"{gap:.1f} at ages {age}" for age, gap in _by_age(inputs, pair).items())
        note = f"The gap's paired standard error is {error:.1f}. By age group, it is {parts}."
        claims[f"looic_gap/{reading}"] = replace(estimate, caution=note)
    return Findings({}, claims)


def readings(inputs: Inputs) -> Findings:
    rows = []
    for reading, pair in _pairs(inputs).items():
        fits, row = [inputs.fit(name) for name in pair], dict[str, float]()
        for walks, fit in zip(("sbm", "mbm"), fits, strict=True):
            draws = [each.reshape(-1, *each.shape[2:]) for each in _dic_inputs(fit)]
            statistics = _statistics(fit, reading)
            row |= {f"{walks}_{key}": statistics[key](*draws) for key in ("looic", "p_loo")}
        row["gap"], row["paired_error"] = criteria.looic_gap(*map(by_date, fits))
        row |= {f"gap_at_{age}": each for age, each in _by_age(inputs, pair).items()}
        rows.append(
            {"reading": reading, **row, "status": worst_status(fit.attrs["status"] for fit in fits)}
        )
    return Findings({"table_1_readings": pd.DataFrame(rows)})


def _reading(fit: str) -> str:
    return "".join(fit.split("-")[2:]) or _USUAL


def _pairs(inputs: Inputs) -> dict[str, list[str]]:
    """The fits of one walk and of several, by reading."""
    names = inputs.names()
    pairs = {name: name.replace("-sbm", "-mbm") for name in names if "-sbm" in name}
    pairs = {
        one: several.replace("loose_contacts", "authors_days") for one, several in pairs.items()
    }
    return {_reading(one): [one, several] for one, several in pairs.items() if several in names}


def _by_age(inputs: Inputs, pair: list[str]) -> dict[str, float]:
    """The gap in LOOIC over each group's deaths alone."""
    first, second = (seeiir_tables.looic_by_group(inputs.fit(name)) for name in pair)
    return {str(group): first[group] - second[group] for group in first}


def _statistics(fit: xr.DataTree, reading: str) -> dict[str, Callable[..., float]]:
    """Each criterion as a function of `_dic_inputs`. The authors' program counts the first day."""
    observed = fit.observed_data["deaths"].to_numpy()
    first = 0 if reading == _USUAL else _first_day(fit)
    return {
        "dic": lambda *each: seeiir_tables.dic(observed, *each)[0] + first,
        "p_dic": lambda *each: seeiir_tables.dic(observed, *each)[1],
        "looic": lambda points, *_: criteria.loo(points).looic + first,
        "p_loo": lambda points, *_: criteria.loo(points).p_loo.sum(),
    }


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
