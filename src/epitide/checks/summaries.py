"""Draws as tidy tables of medians and intervals."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array

QUANTILES = {"median": 0.5, "lower": 0.025, "upper": 0.975, "lower_50": 0.25, "upper_50": 0.75}
_DATES = {"r_date": "date", "report_date": "date", "week": "date", "knot": "date"}


def is_a_coordinate(name: str) -> bool:
    """Whether a variable only serves to build another, which is the one to report."""
    return name.endswith(("_noise", "_coordinate", "_path"))


def summarise(draws: xr.DataArray, **columns: object) -> pd.DataFrame:
    """One row for each element, with its labels, its quantiles and any further `columns`.

    A column given as a DataArray is matched by its labels. Every axis of time is named `date`.
    """
    draws = draws.transpose("chain", "draw", ...)
    values = np.quantile(pooled(draws), list(QUANTILES.values()), axis=0)
    cells = draws.isel(chain=0, draw=0, drop=True)
    table = xr.Dataset(
        {name: cells.copy(data=row) for name, row in zip(QUANTILES, values, strict=True)}
    )
    table = table.assign({k: v for k, v in columns.items() if isinstance(v, xr.DataArray)})
    frame = (
        table.to_dataframe(cells.dims).reset_index()
        if cells.ndim
        else table.expand_dims("row").to_dataframe()
    )
    plain = {name: value for name, value in columns.items() if not isinstance(value, xr.DataArray)}
    return frame.rename(columns=_DATES).assign(**plain).reset_index(drop=True)


def parameters(posterior: xr.Dataset, names: list[str]) -> pd.DataFrame:
    """Several variables in one table, with each element's labels joined in `label`."""
    tables = []
    for name in names:
        table, dims = (
            summarise(posterior[name]),
            [_DATES.get(str(d), d) for d in posterior[name].dims[2:]],
        )
        labels = [", ".join(map(str, row)) for row in table[dims].to_numpy()] if dims else ""
        tables.append(
            table.assign(parameter=name, label=labels)[["parameter", "label", *QUANTILES]]
        )
    return pd.concat(tables, ignore_index=True)


def predictive(fit: xr.DataTree, name: str) -> pd.DataFrame:
    """An observed variable's posterior predictive intervals, beside its `observed` values."""
    return summarise(fit.posterior_predictive[name], observed=fit.observed_data[name])


def pooled(draws: xr.DataArray) -> Array:
    """From (chain, draw, ...) to (sample, ...)."""
    values = draws.transpose("chain", "draw", ...).to_numpy()
    return values.reshape(-1, *values.shape[2:])


def curves(draws: xr.Dataset, names: tuple[str, ...]) -> pd.DataFrame:
    """Several variables over time in one table, told apart by `quantity`."""
    return pd.concat([summarise(draws[name], quantity=name) for name in names], ignore_index=True)
