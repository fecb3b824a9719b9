"""Fits that take little room, since the digits of a curve's draws that say nothing are zeros."""

import numpy as np
import xarray as xr

from epitide.arrays import Array

OF_SD, OF_VALUE = 2**-7, 2**-11  # the most that rounding moves a draw
_GROUPS = ("posterior", "log_likelihood", "log_prior", "posterior_predictive")
_FEWEST = 20  # elements of a curve


def compact(fit: xr.DataTree) -> xr.DataTree:
    """Short variables stay exact. So does `position`, from which a fit's draws follow."""
    fit = fit.copy()
    for group in set(_GROUPS) & set(fit.children):
        for name, draws in fit[group].data_vars.items():
            if draws.dtype.kind == "f" and np.prod(draws.shape[2:]) >= _FEWEST:
                draws = draws.copy(data=rounded(draws.to_numpy())).assign_attrs(rounded=1)
            draws.encoding["zlib"] = True
            fit[group][str(name)] = draws
    return fit


def rounded(draws: Array) -> Array:
    """Draws shaped (chain, draw, ...), each to a multiple of a power of two."""
    with np.errstate(all="ignore"):
        error = np.minimum(OF_SD * draws.std(axis=(0, 1)), OF_VALUE * np.abs(draws))
        step = np.ldexp(1.0, np.frexp(error)[1])  # at most twice the error
        nearest = np.round(draws / step) * step
    return np.where((error > 0) & np.isfinite(nearest), nearest, draws)
