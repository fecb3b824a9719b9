"""The stored pointwise log likelihood, which has the observed cells and no others."""

from typing import Any

import numpy as np
import xarray as xr

from epitide.arrays import Array

_DRAWS = ("chain", "draw")


def without_gaps(log_likelihood: xr.Dataset) -> xr.Dataset:
    """Leave out the cells that are 0 in every draw, as missing counts are: LOO fails on those.

    A variable keeps its dimensions if it just loses whole rows, of a first dimension that no other
    has. Otherwise it gets the one dimension `<name>_cell`, with its labels as `<name>_<dim>`.
    """
    kept: dict[Any, xr.DataArray] = {}
    for name, values in log_likelihood.items():
        seen = (values != 0).any(_DRAWS)
        if seen.all() or not seen.any():
            kept |= {name: values} if seen.all() else {}
            continue
        first, rows = seen.dims[0], seen.any(seen.dims[1:])
        alone = sum(first in each.dims for each in log_likelihood.values()) == 1
        if alone and seen[rows].all():
            kept[name] = values.isel({first: rows.to_numpy()})
        else:
            places = zip(seen.dims, np.nonzero(seen.to_numpy()), strict=True)
            cells = values.isel({dim: xr.Variable(f"{name}_cell", at) for dim, at in places})
            labels = {dim: f"{name}_{dim}" for dim in seen.dims if dim in cells.coords}
            kept[name] = cells.rename(labels)
    return xr.Dataset(kept)


def total(group: Any) -> xr.DataArray:
    """The sum of a group of log densities, for each draw."""
    return xr.concat([each.sum(each.dims[2:]) for each in group.data_vars.values()], "of").sum("of")


def by_date(fit: xr.DataTree) -> Array:
    """As (chain, draw, date), summed over groups and streams. With no dates, cell by cell."""
    parts = []
    for name, values in fit.log_likelihood.data_vars.items():
        for time in ("date", "week"):
            if time in values.dims:
                parts.append(values.sum(set(values.dims) - {*_DRAWS, time}).rename({time: "date"}))
            elif f"{name}_{time}" in values.coords:
                parts.append(values.groupby(values[f"{name}_{time}"].rename("date")).sum())
    if not parts:
        values = next(iter(fit.log_likelihood.data_vars.values())).to_numpy()
        return values.reshape(*values.shape[:2], -1)
    aligned = xr.align(*parts, join="outer", fill_value=0)
    return np.sum([each.transpose(*_DRAWS, "date") for each in aligned], axis=0)
