"""The grid of time processes, solvers and tuning on the authors' simulated epidemic."""

from datetime import date, timedelta
from itertools import product
from typing import Annotated

from epitide.parts.settings import Method
from pydantic import Field

from epitide.errors import InputError, nearest
from epitide.grid.study import Changes, Context, Fit, Plan, StudySettings
from epitide.models.seir.settings import Process, Seir
from epitide.models.view import View
from epitide.settings import Count, Positive, Some, Strict

DATA_SET, WEEKS = "simulated_unstratified", 45

type Week = Annotated[int, Field(gt=0, lt=WEEKS)]


class KnotSet(Strict):
    first_knot: Week
    spacing: Count


class Grid(Strict):
    """Every combination of these. An axis that a process or solver lacks is ignored for it."""

    processes: tuple[Process, ...]
    solvers: tuple[Method, ...] = ("trapezoidal",)
    tolerances: tuple[Positive, ...] = (1e-4,)
    warmups: tuple[Count, ...] = (300,)
    knots: tuple[int, ...] = (1,)
    bases: tuple[Count, ...] = ()  # by default the usual one
    boundaries: tuple[Positive, ...] = ()


class Forecasts(Strict):
    cutoffs: Some[Annotated[Week, Field(ge=8)]]
    weeks: Count = 4
    sampler: Changes = {}


class Settings(StudySettings):
    model: Changes = {}
    knot_sets: dict[int, KnotSet]
    grids: Some[Grid]
    forecasts: Forecasts
    reference_tolerance: Positive = 1e-10
    usual_basis: tuple[Count, Positive] = (15, 1.5)  # the GP that claims and the main grid use


def plan(settings: Settings, context: Context) -> Plan:
    model = context.changed(context.models.seir, "model", settings.model)
    fits = {}
    for grid in settings.grids:
        bases = grid.bases or settings.usual_basis[:1]
        boundaries = grid.boundaries or settings.usual_basis[1:]
        axes = (grid.processes, grid.solvers, grid.tolerances, grid.knots, bases, boundaries)
        for cell, warmup in product(product(*axes), grid.warmups):
            name, changes = _cell(settings, *cell)
            sampler = context.sampler(settings.sampler, {"warmup": warmup, "retry": False})
            spec = context.changed(model, "grids", changes)
            fits[f"{name}-w{warmup}"] = Fit(
                data_set=DATA_SET, model=spec, sampler=sampler, may_fail=True
            )
    return Plan(fits | _forecasts(settings, context, model), data_sets=(DATA_SET,))


def _cell(
    settings: Settings,
    process: str,
    solver: str,
    tolerance: float,
    knots: int,
    basis: int,
    boundary: float,
) -> tuple[str, Changes]:
    name, changes = process, dict[str, object](process=process, solver={"method": solver})
    if process == "spline":
        if knots not in settings.knot_sets:
            hint = nearest(str(knots), map(str, settings.knot_sets))
            raise InputError(f"config, transmission_benchmark.grids: no knot set {knots}. {hint}")
        name, changes["spline"] = f"{name}-k{knots}", settings.knot_sets[knots].model_dump()
    if process == "gp":
        name, changes["gp"] = (
            f"{name}-m{basis}-c{boundary:g}",
            {"basis": basis, "boundary": boundary},
        )
    if solver == "trapezoidal":
        return f"{name}-{solver}", changes
    return f"{name}-{solver}-{tolerance:g}", changes | {
        "solver": {"method": solver, "tolerance": tolerance}
    }


def _forecasts(settings: Settings, context: Context, model: Seir) -> dict[str, Fit]:
    first, forecasts = (
        date.fromisoformat(context.data_sets[DATA_SET].values["first_monday"]),
        settings.forecasts,
    )
    return {
        f"forecast-{process}-{cutoff}": Fit(
            data_set=DATA_SET,
            model=model.updated(process=process),
            sampler=context.sampler(forecasts.sampler),
            view=View(end=first + timedelta(weeks=cutoff - 1), horizon=7 * forecasts.weeks),
        )
        for process, cutoff in product(("brownian", "spline", "gp"), forecasts.cutoffs)
    }
