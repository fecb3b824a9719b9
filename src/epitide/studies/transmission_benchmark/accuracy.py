"""How well one fit recovers the simulated transmission, and ratios of that between fits."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import scores
from epitide.checks.summaries import pooled
from epitide.inference.store import TIMED_OUT
from epitide.models.families import specification
from epitide.models.seir.settings import Seir
from epitide.models.seir.tables import true_rho
from epitide.studies.transmission_benchmark.settings import DATA_SET, KnotSet
from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.inputs import Inputs

_MEASURES: dict[str, Callable[[Array, Array], float]] = {  # of draws and the truth
    "rmse": lambda draws, truth: np.sqrt(np.mean((np.median(draws, axis=0) - truth) ** 2)),
    "width": lambda draws, _: scores.width(draws),
    "bias": lambda draws, truth: np.median(draws, axis=0).mean() / truth.mean() - 1,
    "spread": lambda draws, _: np.sqrt(draws.var(axis=0).mean()),
}
_DIAGNOSTICS = (
    *("chains", "draws", "gradients", "divergences"),
    *("rhat_max", "ess_bulk_min", "ess_tail_min", "faults"),
)


def process_of(fit: xr.DataTree) -> str:
    """The paper's name for it. The authors' Gaussian process and ours are both `gp`."""
    return str(specification(fit, Seir).process).removeprefix("logistic_")


def has_draws(fit: xr.DataTree) -> bool:
    return "posterior" in fit and fit.attrs["status"] != TIMED_OUT


def measures(inputs: Inputs, name: str, variable: str) -> dict[str, Any]:
    """Of `rho` or `week_end_rho`, each with its Monte Carlo error."""
    fit, simulation = inputs.fit(name), inputs.data(DATA_SET)
    status = fit.attrs["status"] if "posterior" in fit else "failed"
    row = {"fit": name, "process": process_of(fit), "status": status}
    if not has_draws(fit):
        return row
    rho = fit.posterior[variable]
    truth = true_rho(simulation, rho).to_numpy()
    for key, measure in _MEASURES.items():
        found = Estimate.of_statistic(
            lambda draws, of=measure: of(draws, truth), [rho.to_numpy()], [name]
        )
        row |= {key: found.value, f"{key}_error": found.error}
    return row | {"coverage": scores.coverage(pooled(rho), truth)}


def axes(
    fit: xr.DataTree, knot_sets: dict[int, KnotSet], usual_basis: tuple[int, float]
) -> dict[str, Any]:
    """A fit's place in the grid. It is `usual` with the first knot set or the default basis."""
    spec, attributes = specification(fit, Seir), fit.attrs
    row: dict[str, Any] = {
        "solver": spec.solver.method,
        "start_week": spec.start_week,
        "usual": True,
    }
    row |= {"warmup": json.loads(attributes["sampler"])["warmup"]}
    row |= {key: attributes.get(key) for key in _DIAGNOSTICS}
    if spec.solver.method != "trapezoidal":
        row["tolerance"] = spec.solver.tolerance
    own = spec.process_settings
    if spec.process == "spline":
        row["knots"] = next(
            key
            for key, each in knot_sets.items()
            if (each.first_knot, each.spacing) == (own.first_knot, own.spacing)
        )
        row["usual"] = row["knots"] == min(knot_sets)
    if process_of(fit) == "gp":
        row |= {"basis": own.basis, "boundary": own.boundary}
        row["usual"] = (own.basis, own.boundary) == usual_basis
    return row


def ratio(first: pd.DataFrame, second: pd.DataFrame, measure: str) -> Estimate:
    """The mean of a measure in some fits, over its mean in others."""
    value = first[measure].mean() / second[measure].mean()
    errors = [
        np.linalg.norm(each[f"{measure}_error"]) / each[measure].sum() for each in (first, second)
    ]
    fits = list(dict.fromkeys([*first.fit, *second.fit]))
    return Estimate(value, error=value * float(np.hypot(*errors)), fits=fits)


def larger_over_smaller(first: pd.DataFrame, second: pd.DataFrame, measure: str) -> Estimate:
    both = ratio(first, second, measure), ratio(second, first, measure)
    return max(both, key=lambda each: each.value)
