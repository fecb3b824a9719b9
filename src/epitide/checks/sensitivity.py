"""Power-scaling sensitivity (Kallioinen et al. 2023): which quantities does the prior drive?"""

import warnings

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import is_a_coordinate
from epitide.inference.likelihood import total

THRESHOLD = 0.05
_MOST_ELEMENTS = 12  # longer variables are curves, of which a few evenly spaced points stand in


def sensitivity(fit: xr.DataTree) -> pd.DataFrame:
    """Sensitivity to the top-level priors and to the likelihood, with a diagnosis."""
    from arviz_stats import psense

    chosen: dict[str, xr.DataArray] = {}
    for name, draws in fit.posterior.items():
        if not is_a_coordinate(str(name)):
            chosen |= elements(
                str(name), draws, _MOST_ELEMENTS if draws[0, 0].size <= _MOST_ELEMENTS else 3
            )
    varying = {name: draws for name, draws in chosen.items() if np.ptp(draws.to_numpy()) > 0}
    groups = {"posterior": xr.Dataset(varying)}
    for group in ("log_prior", "log_likelihood"):
        groups[group] = xr.Dataset({"total": total(fit[group])})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        tree = xr.DataTree.from_dict(groups)
        scores = {kind: psense(tree, group=kind) for kind in ("prior", "likelihood")}
    table = pd.DataFrame({"quantity": list(varying)})
    for kind, values in scores.items():
        table[kind] = [float(values[name]) for name in varying]
    verdicts = [table.prior < THRESHOLD, table.likelihood < THRESHOLD]
    return table.assign(
        diagnosis=np.select(verdicts, ["robust", "prior drives it"], "prior and data conflict")
    )


def elements(name: str, values: xr.DataArray, most: int) -> dict[str, xr.DataArray]:
    """All of a variable's draws by a readable name, or those at `most` times if they are more."""
    dims, shape = values.dims[2:], values.shape[2:]
    size, chosen = int(np.prod(shape)), {}
    places = list(np.ndindex(shape))
    if size > most:  # evenly spaced along the first axis, which is time, and every group of those
        rows = np.linspace(0, shape[0] - 1, most + 2)[1:-1].astype(int)
        places = [place for place in places if place[0] in rows]
    for place in places:
        element = values.isel(dict(zip(dims, place, strict=True)))
        labels = [
            str(element[dim].to_numpy())[: 10 if element[dim].dtype.kind == "M" else None]
            for dim in dims
        ]
        label = ", ".join(each for each, length in zip(labels, shape, strict=True) if length > 1)
        chosen[f"{name}[{label}]" if label else name] = element.reset_coords(drop=True)
    return chosen
