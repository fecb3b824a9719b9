"""One batch of a config entry's replicates."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.replicates import replicates
from epitide.claims.inputs import Inputs
from epitide.datasets.simulated import stand_in, weekly
from epitide.errors import InputError
from epitide.fingerprint import seed_for
from epitide.grid.replicates import Task
from epitide.models import families


def run(content: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    task = Task.model_validate(content)
    tables = stand_in(task.design, task.values)
    design = families.part("data.views", task.model).assemble(tables, task.model, task.view)
    return replicates(
        design,
        task.model,
        task.sampler,
        seed_for(inputs.seed, task.name),
        range(task.first, task.first + task.count),
        simulate_with=task.simulate_with,
        truth=_truth(task, design) if task.fixed_truth else None,
        totals=task.totals,
    )


def _truth(task: Task, design: xr.Dataset) -> dict[str, Any]:
    if "truth" in task.values:
        return {name: np.array(value) for name, value in task.values["truth"].items()}
    if "coefficients" in task.values and task.model.family == "seir":
        return weekly.true_parameters(task.values, design, task.model)
    raise InputError(
        f"config, {task.name}: the design {task.design} has no truth. Unset fixed_truth."
    )
