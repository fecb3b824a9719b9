"""Refusing a fit of another model, whose draws a forecast would read by their places."""

import pandas as pd
import xarray as xr

from epitide.errors import InputError
from epitide.parts.composition.forms import Model


def posterior_of(fit: xr.DataTree | xr.Dataset, model: Model) -> xr.Dataset:
    if isinstance(fit, xr.DataTree):
        fit = fit.children.get("posterior", fit).to_dataset()
    if not isinstance(fit, xr.Dataset) or not {"chain", "draw"} <= set(fit.dims):
        raise InputError("forecast: give what fit_model returns, or its posterior.")
    if fault := _difference(fit, model):
        raise InputError(f"forecast: the fit is not of this model, since {fault}. Fit this model.")
    return fit


def _difference(posterior: xr.Dataset, model: Model) -> str | None:
    if "infections" not in posterior:
        return "it has no infections"
    for name in sorted(map(str, posterior.keys() - {"position"})):
        if name not in model.named_vars:
            return f"only the fit has '{name}'"
        dims = model.named_vars_to_dims.get(name, ())
        if posterior[name].dims[2:] != tuple(dims):
            return f"'{name}' has other dimensions"
        for dim in dims:
            if not posterior.get_index(dim).equals(pd.Index(model.coords[dim])):
                return f"'{name}' has other labels along '{dim}', or another order"
    return None
