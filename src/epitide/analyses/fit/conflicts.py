"""A fit that grossly contradicts its own priors, which is then the finding."""

import pandas as pd
import xarray as xr

from epitide.checks.surprise import FAR, gross
from epitide.inference.store import CONVERGED
from epitide.models.families import Family, specification
from epitide.models.fitting import distances_from_priors

CONFLICT = "prior conflict"  # a status

_MOST_NAMED = 3


def judge(fit: xr.DataTree) -> pd.DataFrame:
    """Its distances from the priors. Gross ones go to `attrs["conflict"]`, and to its status."""
    distances = distances_from_priors(fit)
    worst = _far_out(distances[distances.prior_sds.abs() > gross(len(distances))])
    fit.attrs["conflict"] = "; ".join(
        worst[:_MOST_NAMED] + ["and more"] * bool(worst[_MOST_NAMED:])
    )
    if worst and fit.attrs["status"] == CONVERGED:
        fit.attrs["status"] = CONFLICT
    return distances


def finding(name: str, fit: xr.DataTree) -> str:
    remedy = (
        "R changes only with the measures in this model, so add those that are missing, or use the "
        "family hierarchical_extended or `epitide rt`, in which R can drift."
        if specification(fit, Family).family == "hierarchical"
        else "Check the data, and change the model or those priors."
    )
    return (
        f"{name}: {CONFLICT.upper()}. The model does not describe these data, so do not use its "
        f"estimates: {fit.attrs['conflict']}. {remedy}"
    )


def milder(distances: pd.DataFrame) -> list[str]:
    far = distances.prior_sds.abs().between(FAR, gross(len(distances)))
    return [
        f"{each}. Its prior is wrong for these data, or it is making up for something that the "
        "model lacks."
        for each in _far_out(distances[far])
    ]


def _far_out(distances: pd.DataFrame) -> list[str]:
    return [
        f"{row.parameter} {row.label}".strip() + f" lies {abs(row.prior_sds):.1f} prior sds out"
        for row in distances.sort_values("prior_sds", key=abs, ascending=False).itertuples()
    ]
