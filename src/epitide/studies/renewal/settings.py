"""Switzerland by each method, the simulation experiment, and sequential estimation."""

from datetime import date, timedelta

from epitide.errors import InputError
from epitide.grid.study import Batch, Changes, Context, Fit, Plan, StudySettings
from epitide.models.view import View
from epitide.settings import Count, Natural, Positive, Strict


class Simulation(Strict):
    data_sets: Count
    batch: Count = 5
    days: Count = 63
    sequential: Natural = 0  # how many of the data sets are also fitted window by window
    stride: Count = 1  # days between their windows


class Sequential(Strict):
    window: Count = 42
    last_day: Count = 70
    stride: Count = 1
    horizon: Count = 7
    hindsight: bool = False  # also fit the windows to counts smoothed over 84 days


class Settings(StudySettings):
    model: Changes = {}
    start: date  # day 1
    end: date
    step_sds: tuple[Positive, ...]  # beside the model's own
    raw_model: Changes  # for raw counts
    low_counts: tuple[date, date]
    measures_date: date
    exact_sampler: Changes = {}
    window_sampler: Changes = {}  # for the many short fits
    bootstrap: Count = 100
    simulation: Simulation
    sequential: Sequential


def plan(settings: Settings, context: Context) -> Plan:
    if not settings.start < settings.measures_date <= settings.end:
        raise InputError(
            "config, renewal.measures_date: it must lie between `start` and `end`. Move it."
        )
    model = context.changed(context.models.renewal, "model", settings.model, {"method": "exact"})
    view = View(start=settings.start, end=settings.end, smoothing="stl")
    exact = Fit(
        data_set="switzerland",
        model=model,
        sampler=context.sampler(settings.exact_sampler),
        view=view,
    )
    nuts = exact.updated(model={"method": "nuts"}, sampler=context.sampler(settings.sampler))
    raw_model = context.changed(model, "raw_model", settings.raw_model, {"method": "nuts"})
    low = dict(zip(("start", "end"), settings.low_counts, strict=True))
    fits = {
        "exact": exact,
        "nuts": nuts,
        "nuts-raw": nuts.updated(model=raw_model, view={"smoothing": "none"}),
        "exact-loess": exact.updated(view={"smoothing": "loess"}),
        **{f"exact-tau{sd:g}": exact.updated(model={"step_sd": sd}) for sd in settings.step_sds},
        "exact-low_counts": exact.updated(view=low),
        "nuts-low_counts": nuts.updated(view=low),
        "truth": exact.updated(
            view={"end": settings.start + timedelta(settings.simulation.days - 1)}
        ),
    }

    simulation, sequential = settings.simulation, settings.sequential
    shared = {
        "model": model.model_dump(mode="json"),
        "sampler": context.sampler(settings.exact_sampler, settings.window_sampler).model_dump(),
        "window": sequential.window,
    }
    batches = {}
    for first in range(0, simulation.data_sets, simulation.batch):
        numbers = list(range(first, first + simulation.batch))
        task = shared | {
            "numbers": numbers,
            "bootstrap": settings.bootstrap,
            "stride": simulation.stride,
        }
        task["sequential"] = [number for number in numbers if number < simulation.sequential]
        batches[f"simulation-{first:03}"] = Batch(
            module="renewal_simulation", task=task, family="renewal", fits=("truth",)
        )
    for smoothing in ("window", "hindsight")[: 1 + sequential.hindsight]:
        task = (
            shared
            | sequential.model_dump()
            | {"start": str(settings.start), "hindsight": smoothing == "hindsight"}
        )
        batches[f"sequential-{smoothing}"] = Batch(
            module="renewal_windows", task=task, family="renewal", data_sets=("switzerland",)
        )
    return Plan(fits, batches, ("switzerland",))
