"""One batch of a config entry's replicates."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.prior_simulator import PriorSimulator
from epitide.checks.replicates import Simulator, replicates
from epitide.datasets.simulated import simulated_tables, weekly
from epitide.errors import InputError
from epitide.fingerprint import seed_for
from epitide.models.fitting import FamilySimulator
from epitide.models.seir.settings import Seir
from epitide.workflow.claims.inputs import Inputs
from epitide.workflow.grid.model_file import build_from_file
from epitide.workflow.grid.replicates import Task


def run(content: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    task = Task.model_validate(content)
    tables = simulated_tables(task.design, task.data_set)
    design = task.model.preset.assemble(tables, task.view)
    model: Simulator
    if task.file:
        model = PriorSimulator(build_from_file(task.file, design, task.settings), task.sampler)
    else:
        truth = _truth(task, design) if task.fixed_truth else None
        model = FamilySimulator(design, task.model, task.sampler, task.simulate_with, truth)
    seed, numbers = seed_for(inputs.seed, task.name), range(task.first, task.first + task.count)
    return replicates(
        model, seed, numbers, totals=task.totals, every=task.fixed_truth, once=inputs.once
    )


def _truth(task: Task, design: xr.Dataset) -> dict[str, Any]:
    if "truth" in task.data_set.values:
        return {name: np.array(value) for name, value in task.data_set.values["truth"].items()}
    if "coefficients" in task.data_set.values and isinstance(task.model, Seir):
        return weekly.true_parameters(task.data_set.values, design, task.model)
    raise InputError(
        f"config, {task.name}: the design {task.design} has no truth. Unset fixed_truth."
    )
