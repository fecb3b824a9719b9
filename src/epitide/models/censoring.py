"""Counts that are known only to lie in a range, as the tables and the data of a model hold them.

Such a count is fitted by the probability of its range. The range's middle stands in for it in
starting values and screening. A fit's `observed_data` has NaN for it.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array

BOUNDS = ("lower", "upper")
NOTE = "A hidden count is fitted by its range. Checks of the fit leave it out."


def with_middles(table: pd.DataFrame) -> pd.DataFrame:
    """If any count is hidden, every row that has one gets its `count`, `lower` and `upper`."""
    if "lower" not in table:
        return table
    count = table["count"].fillna((table.lower + table.upper) // 2)
    return table.assign(count=count, **{end: table[end].fillna(count) for end in BOUNDS})


def is_hidden(table: pd.DataFrame) -> pd.Series:
    """Which rows have a range in place of a count."""
    return table.upper > table.lower if "lower" in table else pd.Series(False, table.index)


def bounds_of(
    table: pd.DataFrame, name: str, dims: str | tuple[str, ...], arrange: Callable[[str], object]
) -> dict[str, tuple[str | tuple[str, ...], Array]]:
    """The variables beside a model's counts `name`, if any is hidden. `arrange` takes a column."""
    if not is_hidden(table).any():
        return {}
    return {f"{name}_{end}": (dims, np.asarray(arrange(end), float)) for end in BOUNDS}


def bounds_in(data: xr.Dataset, name: str) -> Array | None:
    """Stacked as lower and upper, each as (date, series)."""
    if f"{name}_lower" not in data:
        return None
    return np.stack([data[f"{name}_{end}"] for end in BOUNDS]).reshape(2, len(data[name]), -1)


def uncensored(data: xr.Dataset) -> xr.Dataset:
    """As a design for simulated counts, which are not hidden."""
    names = [f"{name}_{end}" for name in data.data_vars for end in BOUNDS]
    return data.drop_vars(names, errors="ignore")
