"""For PyMC users: a family as a `pm.Model`, and our fitting and calibration for any model."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr

from epitide.checks import calibration
from epitide.checks.prior_simulator import PriorSimulator
from epitide.checks.replicates import replicates as run_replicates
from epitide.errors import InputError
from epitide.inference.fit import fit_with_nuts
from epitide.inference.settings import Sampler
from epitide.kernels.op import data_mode
from epitide.machine import usable_cores
from epitide.models.families import Spec
from epitide.models.layouts import read_layouts
from epitide.models.view import View
from epitide.parts.parameters import is_a_family, notes
from epitide.settings import Count, Natural, Strict, validated

_FOR_REPLICATES = {"chains": 2, "draws": 250, "retry": False}


class _Choice(Strict):
    settings: Spec
    view: View


class _Repeats(Strict):
    seed: Natural
    replicates: Count = 1


def build_model(
    family: str, data: Mapping[str, Any], *, view: Mapping[str, Any] | None = None, **settings: Any
) -> pm.Model:
    """One of Epitide's models, from its tidy tables by name, as DataFrames or files.

    `settings` are the keys of the family's section under `models` in the config. `view` picks part
    of the data, with `start`, `end` and, for the compartmental models, a `horizon` of days to add.
    """
    if not isinstance(data, Mapping):
        raise InputError("build_model, data: give the tables by name, as in {'cases': cases}.")
    content: dict[str, Any] = {"settings": {**settings, "family": family}, "view": view or {}}
    if family == "renewal" and content["settings"].setdefault("method", "nuts") == "exact":
        raise InputError("build_model: the exact sampler is no PyMC model. Leave `method` out.")
    chosen = validated(_Choice, content, "build_model")
    spec, layouts = chosen.settings, chosen.settings.part("data").TABLES
    usable = {"start", "end", *spec.view_keys}
    usable |= {"horizon"} if any(layout.step for layout in layouts.values()) else set()
    for key in chosen.view.model_dump(exclude_defaults=True).keys() - usable:
        raise InputError(f"build_model, view.{key}: {family} has no use for it. Remove it.")
    tables = read_layouts(layouts, data, "build_model")
    build = partial(
        spec.part("model").build, spec.part("data").assemble(tables, spec, chosen.view), spec
    )
    with data_mode(replaceable=False):
        model = build()
    notes(model).rebuild = build
    return model


def fit_model(model: pm.Model, *, seed: int = 1, **sampler: Any) -> xr.DataTree:
    """Sample any PyMC model, retry once if it has not converged, and label the result.

    The keywords are those of the config's `sampler`. The fit has its log likelihood and
    predictions, and its `attrs` hold the diagnostics and the `status`.
    """
    _require_model(model, "fit_model")
    settings = validated(Sampler, sampler, "fit_model")
    seed = validated(_Repeats, {"seed": seed}, "fit_model").seed
    if is_a_family(model) and (rebuild := notes(model).rebuild):
        model = rebuild()
    return fit_with_nuts(model, settings, seed, cores=usable_cores())


def calibrate(
    model: pm.Model,
    replicates: int = 100,
    *,
    totals: tuple[float, float] = (-np.inf, np.inf),
    seed: int = 1,
    **sampler: Any,
) -> dict[str, pd.DataFrame]:
    """Simulation-based calibration of any PyMC model, on data simulated from its own prior.

    Data are drawn again until the first observed variable adds up to within `totals`. The tables
    are `overview`, with the verdict, `uniformity`, `coverage` and each replicate's `ranks`.
    """
    _require_model(model, "calibrate")
    repeats = validated(_Repeats, {"seed": seed, "replicates": replicates}, "calibrate")
    settings = validated(Sampler, _FOR_REPLICATES | sampler, "calibrate")
    simulator = PriorSimulator(model, settings, usable_cores())
    rows = run_replicates(simulator, repeats.seed, range(repeats.replicates), totals=totals)
    return {
        "overview": calibration.overview(rows),
        "uniformity": calibration.uniformity_table(rows),
        "coverage": calibration.coverage_table(rows),
        "ranks": rows,
    }


def _require_model(model: object, function: str) -> None:
    if not isinstance(model, pm.Model):
        raise InputError(f"{function}: it needs a pm.Model, not a {type(model).__name__}.")
