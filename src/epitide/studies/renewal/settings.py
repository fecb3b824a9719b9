"""Switzerland by each method, the simulation experiment, and sequential estimation."""

from datetime import date, timedelta
from typing import Any

from epitide.errors import InputError
from epitide.models.view import View
from epitide.settings import Count, Natural, Positive, Strict, chosen
from epitide.workflow.grid.cells import Batch, Fit
from epitide.workflow.grid.study import Changes, Study, StudySettings


class Simulation(Strict):
    data_sets: Count
    batch: Count = 5
    days: Count = 63
    every_reading: Count | None = None  # how many data sets get every reading, if not all
    sequential: Natural = 0  # how many of the data sets are also fitted window by window
    stride: Count = 1  # days between their windows

    @property
    def firsts(self) -> list[str]:
        """The number of each batch's first data set, as its file's name has it."""
        return [f"{first:03}" for first in range(0, self.data_sets, self.batch)]


class Sequential(Strict):
    window: Count = 42
    last_day: Count = 70
    stride: Count = 1
    horizon: Count = 7
    hindsight: bool = False  # also fit the windows to counts smoothed over 84 days

    @property
    def smoothings(self) -> list[str]:
        return ["window", "hindsight"] if self.hindsight else ["window"]


class Settings(StudySettings):
    AXES = ("step_sds",)

    model: Changes = {}
    start: date  # day 1
    end: date
    step_sds: tuple[Positive, ...]  # beside the model's own
    raw_model: Changes  # for raw counts
    low_counts: tuple[date, date]
    measures_date: date
    exact_sampler: Changes = {}
    window_sampler: Changes = {}  # for the many short fits
    real_window_sampler: Changes | None = None  # in its place, for the windows of the real data
    bootstrap: Count = 100
    simulation: Simulation
    sequential: Sequential


class Grid(Study[Settings]):
    data_sets = ("switzerland",)

    def prepare(self) -> None:
        settings = self.settings
        if not settings.start < settings.measures_date <= settings.end:
            raise InputError(
                "config, renewal.measures_date: it must lie between `start` and `end`. Move it."
            )
        self._model = self.model("renewal", "model", settings.model | {"method": "exact"})
        self._raw = self.changed(self._model, "raw_model", settings.raw_model, {"method": "nuts"})
        self._samplers = {
            "exact": self.sampler(settings.exact_sampler),
            "nuts": self.sampler(settings.sampler),
        }
        real = settings.real_window_sampler or settings.window_sampler
        self._windows = {
            "simulation": self.sampler(settings.exact_sampler, settings.window_sampler),
            "sequential": self.sampler(settings.exact_sampler, real),
        }

    def fit(self, method: str) -> Fit:
        view = View(start=self.settings.start, end=self.settings.end, smoothing="stl")
        sampler = chosen(method, self._samplers)
        return Fit(model=self._model.updated(method=method), sampler=sampler, view=view)

    def other_counts(self, method: str, counts: str) -> Fit:
        """NUTS has a model of its own for raw counts."""
        start, end = self.settings.low_counts
        views: dict[str, Changes] = {
            "raw": {"smoothing": "none"},
            "loess": {"smoothing": "loess"},
            "low_counts": {"start": start, "end": end},
        }
        fit = self.fit(method).updated(view=chosen(counts, views))
        return fit.updated(model=self._raw) if (method, counts) == ("nuts", "raw") else fit

    def other_step(self, method: str, step_sd: str) -> Fit:
        return self.fit(method).updated(model={"step_sd": step_sd})

    def truth(self) -> Fit:
        end = self.settings.start + timedelta(self.settings.simulation.days - 1)
        return self.fit("exact").updated(view={"end": end})

    def simulation(self, first: str) -> Batch:
        settings = self.settings.simulation
        numbers = list(range(int(first), int(first) + settings.batch))
        return self._batch(
            "simulation",
            numbers=numbers,
            every_reading=[n for n in numbers if n < (settings.every_reading or n + 1)],
            sequential=[number for number in numbers if number < settings.sequential],
            bootstrap=self.settings.bootstrap,
            end=str(self.settings.end),
            stride=settings.stride,
        )

    def sequential(self, smoothing: str) -> Batch:
        task = self.settings.sequential.model_dump() | {"start": str(self.settings.start)}
        task["hindsight"] = chosen(smoothing, {"window": False, "hindsight": True})
        return self._batch("sequential", **task)

    def _batch(self, module: str, **task: Any) -> Batch:
        shared = {
            "model": self._model.model_dump(mode="json"),
            "sampler": self._windows[module].model_dump(),
            "window": self.settings.sequential.window,
        }
        code = tuple(self._model.code())
        return Batch(module=f"{__package__}.{module}", task=shared | task, code=code)
