"""One cell of the grid under further seeds, for the ESS that it gets from a gradient."""

from functools import partial
from typing import Any

import pandas as pd
import xarray as xr

from epitide.fingerprint import seed_for
from epitide.inference.diagnostics import ess_bulk
from epitide.models.fitting import fit
from epitide.studies.transmission_benchmark.settings import DATA_SET
from epitide.workflow.claims.inputs import Inputs
from epitide.workflow.grid.cells import Fit


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    cell, name = Fit.model_validate(task["fit"]), task["name"]
    data = cell.model.preset.assemble(inputs.data(DATA_SET), cell.view)

    def row(number: int) -> tuple[str, int, float, str]:
        seed = seed_for(inputs.seed, name, number)
        fitted = fit(data, cell.model, cell.sampler, seed, f"{name}, seed {number}")
        return name, number, ess_per_gradient(fitted), fitted.attrs["status"]

    rows = [inputs.once(f"seed {each}", partial(row, each)) for each in range(task["seeds"])]
    return pd.DataFrame(rows, columns=["fit", "seed", "ess_per_gradient", "status"])


def ess_per_gradient(fitted: xr.DataTree) -> float:
    """The lowest bulk ESS of the weekly rho, over every gradient from the search for a mode on."""
    return float(ess_bulk(fitted.posterior["rho"].to_numpy()).min() / fitted.attrs["gradients"])
