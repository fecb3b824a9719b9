"""Users' own models beside the fits whose data they were given."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import criteria, scores
from epitide.checks.summaries import pooled, predictive
from epitide.workflow.claims.findings import Findings
from epitide.workflow.claims.inputs import Inputs


def compare(inputs: Inputs, beside: Mapping[str, str]) -> Findings:
    """`beside` gives, for each user's fit, the study's fit to compare it with."""
    rows = []
    for name, reference in beside.items():
        rows += _rows(reference, inputs.fit(reference), reference, inputs.fit(reference))
        rows += _rows(name, inputs.fit(name), reference, inputs.fit(reference))
    names = list(dict.fromkeys(each for pair in beside.items() for each in reversed(pair)))
    tables = {
        "user_models": pd.DataFrame(rows).drop_duplicates(["fit", "observed"]),
        "user_predictive": inputs.each(names, _predictive),
    }
    return Findings(tables)


def _rows(name: str, fit: xr.DataTree, beside: str, reference: xr.DataTree) -> list[dict[str, Any]]:
    """One for each observed variable. LOO is compared only where both fits have the same cells."""
    rows = []
    for observed, values in _group(fit, "posterior_predictive").items():
        draws, seen = pooled(values), fit.observed_data[observed].to_numpy()
        row: dict[str, Any] = {"fit": name, "beside": beside, "observed": observed}
        row |= {"coverage_95": scores.coverage(draws, seen), "width_95": scores.width(draws)}
        if (loo := _loo(fit, observed)) is not None:
            other = _loo(reference, observed)
            same = other is not None and _same_cells(seen, reference.observed_data[observed].values)
            gap = loo.elpd - other.elpd if other and same else np.full(2, np.nan)
            row |= {
                "elpd_loo": loo.elpd.sum(),
                "elpd_gain": gap.sum(),
                "paired_error": criteria.total_error(gap),
                "high_pareto_k": int((loo.pareto_k > criteria.RELIABLE_K).sum()),
            }
        rows.append(row | {"status": fit.attrs["status"]})
    return rows


def _group(fit: xr.DataTree, name: str) -> Mapping[Any, xr.DataArray]:
    return fit[name].data_vars if name in fit.children else {}


def _loo(fit: xr.DataTree, observed: str) -> criteria.Loo | None:
    values = _group(fit, "log_likelihood").get(observed)
    return None if values is None else criteria.loo(values.values.reshape(*values.shape[:2], -1))


def _same_cells(first: np.ndarray, second: np.ndarray) -> bool:
    return np.array_equal(first[~np.isnan(first)], second[~np.isnan(second)])


def _predictive(fit: xr.DataTree) -> pd.DataFrame:
    """The predictions of whatever the fit observes by date, with a label for each series."""
    tables = [pd.DataFrame(columns=["series"])]
    for name, draws in _group(fit, "posterior_predictive").items():
        table = predictive(fit, name)
        if "date" in table:
            others = [dim for dim in draws.dims[2:] if dim in table and dim != "date"]
            labels = [table[dim].astype(str) for dim in others if draws.sizes[dim] > 1]
            series = pd.Series(name, table.index).str.cat(labels, sep=", ") if labels else name
            tables.append(table.drop(columns=others).assign(series=series))
    return pd.concat(tables, ignore_index=True)
