"""For PyMC users: a family as a `pm.Model`, and our fitting and calibration for any model."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any

import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr
from pydantic import Field

from epitide.analyses.layouts import read_layouts
from epitide.checks import calibration
from epitide.checks.prior_simulator import PriorSimulator
from epitide.checks.replicates import replicates as run_replicates
from epitide.errors import InputError
from epitide.inference.fit import fit_with_nuts
from epitide.inference.settings import Sampler
from epitide.kernels.op import data_mode
from epitide.machine import usable_cores
from epitide.models.families import Spec
from epitide.models.view import View
from epitide.parts.parameters import is_a_family, notes
from epitide.settings import Natural, Repeats, Strict, validated

_FOR_REPLICATES = {"chains": 2, "draws": 250, "retry": False}


class _Choice(Strict):
    settings: Spec
    view: View


class _Repeats(Strict):
    seed: Natural
    replicates: Annotated[Repeats, Field(gt=0)] = 1


def build_model(
    family: str, data: Mapping[str, Any], *, view: Mapping[str, Any] | None = None, **settings: Any
) -> pm.Model:
    """One of Epitide's models as an ordinary `pm.Model`.

    Args:
        family: `"seir"`, `"seeiir"`, `"renewal"`, `"monitor"`, `"flaxman"`, `"hierarchical"`,
            `"hierarchical_extended"`, `"nowcast"` or `"nowcast_adaptive"`.
        data: The family's tidy tables by name, as DataFrames or files.
        view: The part of the data to use, by `start` and `end`. The compartmental models also
            take a `horizon` of days to add.
        **settings: The keys of the family's section under `models` in the config.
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

    Args:
        model: Every free variable must be continuous.
        seed: Of the random numbers.
        **sampler: The keys of the config's `sampler`, such as `chains`, `warmup` and `draws`.

    Returns:
        An ArviZ `DataTree` with the log likelihood and predictions. Its `attrs` hold the
        diagnostics and the `status`.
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

    Args:
        model: It may have no potential and no flat prior.
        replicates: How many data sets to simulate and fit. A verdict needs 20.
        totals: Data are drawn again until the first observed variable's sum is in this range.
        seed: Of the random numbers.
        **sampler: As for `fit_model`, but by default 2 chains of 250 draws, with no retry.

    Returns:
        The tables `overview`, with the verdict, `uniformity`, `coverage` and `ranks`.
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
