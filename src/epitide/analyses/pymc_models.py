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
from epitide.checks.composed_simulator import ComposedSimulator
from epitide.checks.prior_simulator import PriorSimulator
from epitide.checks.replicates import Simulator
from epitide.checks.replicates import replicates as run_replicates
from epitide.errors import InputError
from epitide.inference.fit import fit_with_nuts
from epitide.inference.settings import Sampler
from epitide.machine import usable_cores
from epitide.models.families import Spec
from epitide.models.preset import Preset, RenewalPreset
from epitide.models.view import View
from epitide.parts import Nowcast, RenewalModel
from epitide.parts.parameters import for_any_sampler, is_a_family, notes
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
    preset, arrays = _assembled("build_model", family, data, view, settings)
    return for_any_sampler(partial(preset.build, arrays))


def compose_model(
    family: str, data: Mapping[str, Any], *, view: Mapping[str, Any] | None = None, **settings: Any
) -> RenewalModel:
    """One of Epitide's renewal models as its components, to forecast from or to change.

    It takes what `build_model` takes. `dataclasses.replace` gives it other components.
    """
    preset, arrays = _assembled("compose_model", family, data, view, settings)
    if not isinstance(preset, RenewalPreset):
        raise InputError(f"compose_model: {family} is no renewal model. Use build_model.")
    return preset.compose(arrays)


def _assembled(
    place: str,
    family: str,
    data: Mapping[str, Any],
    view: Mapping[str, Any] | None,
    settings: dict[str, Any],
) -> tuple[Preset[Any], xr.Dataset]:
    if not isinstance(data, Mapping):
        raise InputError(f"{place}, data: give the tables by name, as in {{'cases': cases}}.")
    content: dict[str, Any] = {"settings": {**settings, "family": family}, "view": view or {}}
    if family == "renewal" and content["settings"].setdefault("method", "nuts") == "exact":
        raise InputError(f"{place}: the exact sampler is no PyMC model. Leave `method` out.")
    chosen = validated(_Choice, content, place)
    preset, usable = chosen.settings.preset, {"start", "end", *chosen.settings.view_keys}
    usable |= {"horizon"} if any(layout.step for layout in preset.layouts.values()) else set()
    for key in chosen.view.model_dump(exclude_defaults=True).keys() - usable:
        raise InputError(f"{place}, view.{key}: {family} has no use for it. Remove it.")
    return preset, preset.assemble(read_layouts(preset.layouts, data, place), chosen.view)


def fit_model(
    model: pm.Model | RenewalModel | Nowcast, *, seed: int = 1, **sampler: Any
) -> xr.DataTree:
    """Sample any model, retry once if it has not converged, and label the result.

    Args:
        model: A `RenewalModel`, a `Nowcast`, or a PyMC model of continuous free variables.
        seed: Of the random numbers.
        **sampler: The keys of the config's `sampler`, such as `chains`, `warmup` and `draws`.

    Returns:
        An ArviZ `DataTree` with the log likelihood and predictions. Its `attrs` hold the
        diagnostics and the `status`.
    """
    _require_model(model, "fit_model")
    settings = validated(Sampler, sampler, "fit_model")
    seed = validated(_Repeats, {"seed": seed}, "fit_model").seed
    if isinstance(model, RenewalModel | Nowcast):
        model = model.graph()
    elif is_a_family(model) and (rebuild := notes(model).rebuild):
        model = rebuild()
    return fit_with_nuts(model, settings, seed, cores=usable_cores())


def calibrate(
    model: pm.Model | RenewalModel | Nowcast,
    replicates: int = 100,
    *,
    totals: tuple[float, float] = (-np.inf, np.inf),
    seed: int = 1,
    **sampler: Any,
) -> dict[str, pd.DataFrame]:
    """Simulation-based calibration of any model, on data simulated from its own prior.

    Args:
        model: A `RenewalModel`, whose NumPy form then simulates, so that its two forms are
            compared. Or a PyMC model with no potential and no flat prior, which simulates itself.
        replicates: How many data sets to simulate and fit. A verdict needs 20.
        totals: Data are drawn again until the first observed variable's sum is in this range. For
            a `RenewalModel`, the default is within a factor of 10 of its first signal's.
        seed: Of the random numbers.
        **sampler: As for `fit_model`, but by default 2 chains of 250 draws, with no retry.

    Returns:
        The tables `overview`, with the verdict, `uniformity`, `coverage` and `ranks`.
    """
    _require_model(model, "calibrate")
    repeats = validated(_Repeats, {"seed": seed, "replicates": replicates}, "calibrate")
    settings = validated(Sampler, _FOR_REPLICATES | sampler, "calibrate")
    simulator: Simulator
    if isinstance(model, RenewalModel):
        simulator = composed = ComposedSimulator(model, settings, usable_cores())
        totals = (composed.total / 10, composed.total * 10) if np.isinf(totals).all() else totals
    else:
        simulator = PriorSimulator(
            model.build() if isinstance(model, Nowcast) else model, settings, usable_cores()
        )
    rows = run_replicates(simulator, repeats.seed, range(repeats.replicates), totals=totals)
    return {
        "overview": calibration.overview(rows),
        "uniformity": calibration.uniformity_table(rows),
        "coverage": calibration.coverage_table(rows),
        "ranks": rows,
    }


def _require_model(model: object, function: str) -> None:
    if not isinstance(model, pm.Model | RenewalModel | Nowcast):
        raise InputError(
            f"{function}: it needs a pm.Model or a RenewalModel, not a {type(model).__name__}."
        )
