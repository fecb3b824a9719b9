"""Draws as ArviZ's groups, labelled with the model's dimensions."""

from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from pymc.pytensorf import extract_obs_data

from epitide.arrays import Array
from epitide.inference.density import Density
from epitide.inference.likelihood import without_gaps
from epitide.parts.parameters import notes


def groups_of(density: Density, positions: Array, seed: int) -> dict[str, xr.Dataset]:
    """Posterior, log prior, log likelihood, predictions and data, from (chain, draw, parameter)."""
    model, (chains, draws, size) = density.model, positions.shape
    grids, groups = notes(model).grids, dict[str, dict[str, xr.Variable]]()
    leading = {"chain": np.arange(chains), "draw": np.arange(draws)}
    for (group, name), values in density.expand(positions.reshape(-1, size), seed).items():
        if group == "log_likelihood" and name in grids:
            values, fitted = np.zeros((len(values), *grids[name].seen.shape)), values
            values[:, grids[name].seen] = fitted.reshape(len(values), -1)
        by_chain = values.reshape(chains, draws, *values.shape[1:])
        groups.setdefault(group, {})[name] = _named(model, name, by_chain, *leading)
    found = {group: _labelled(model, variables, leading) for group, variables in groups.items()}
    if model.observed_RVs:
        found["log_likelihood"] = without_gaps(found["log_likelihood"])
        found["observed_data"] = observed_data(model)
    return found


def observed_data(model: pm.Model) -> xr.Dataset:
    grids, found = notes(model).grids, {}
    for rv in model.observed_RVs:
        seen = (
            grids[rv.name].values if rv.name in grids else extract_obs_data(model.rvs_to_values[rv])
        )
        found[rv.name] = _named(model, rv.name, seen)
    return _labelled(model, found, {})


def model_data(model: pm.Model) -> xr.Dataset:
    """All that a model's own graph says of its data: its `pm.Data` and what it observes."""
    held = {each.name: _named(model, each.name, each.get_value()) for each in model.data_vars}
    return observed_data(model).assign(_labelled(model, held, {}))


def _named(model: pm.Model, name: str, values: Array, *leading: str) -> xr.Variable:
    grid, axes = notes(model).grids.get(name), range(values.ndim - len(leading))
    named = grid.dims if grid else model.named_vars_to_dims.get(name) or [None for _ in axes]
    dims = [named[axis - len(axes)] or f"{name}_dim_{axis}" for axis in axes]
    return xr.Variable([*leading, *dims], values)


def _labelled(
    model: pm.Model, variables: dict[str, xr.Variable], leading: dict[str, Any]
) -> xr.Dataset:
    dims = dict.fromkeys(dim for each in variables.values() for dim in each.dims)
    coords = {dim: list(model.coords[dim]) for dim in dims if model.coords.get(dim) is not None}
    return xr.Dataset(variables, leading | coords)
