"""Flaxman et al.'s countries, Bavaria, forecasts, scenarios, nowcasts and the talk's outlook."""

from datetime import date, timedelta
from typing import Literal

from epitide.errors import InputError, nearest
from epitide.models.streams.settings import OfStreams
from epitide.models.view import View
from epitide.settings import Count, Some, Strict, chosen, merged
from epitide.workflow.grid.cells import Batch, Fit
from epitide.workflow.grid.replicates import Replicates, batch, first_batch
from epitide.workflow.grid.study import Changes, Study, StudySettings

BASELINE, PLAIN, EXTENDED = "baseline", "plain", "extended"  # of each backtest
FORECAST_STREAMS = ("cases", "hospital", "icu")
_DATA_SETS = {"bavaria": "bavaria", "pooled": "europe_npi", "outlook": "simulated_streams"}
_EXTENDED = {"bavaria": "bavaria", "countries": "europe_npi"}


class Analysis(Strict):
    model: Changes  # streams and measures; the priors are `models.hierarchical`
    view: View = View()
    sampler: Changes = {}


class Extended(Strict):
    bavaria: Analysis  # with the streams, measures and view of the paper's model of Bavaria
    countries: Analysis


class Cutoffs(Strict):
    first: date
    count: Count
    every: Count = 1  # days
    batch: Count = 5
    sampler: Changes = {}  # laid over `backtest_sampler`

    @property
    def firsts(self) -> list[str]:
        """The number of each batch's first cut-off, as its file's name has it."""
        return [f"{first:02}" for first in range(0, self.count, self.batch)]


class Backtest(Strict):
    """One batch, as its job receives it."""

    data_set: str
    model: str
    fit: Fit  # for the baseline, only its data count
    cutoffs: tuple[date, ...]
    days: Count


class Triangle(Strict):
    model: Changes = {}
    cutoffs: Some[date]  # of the fits that are stored and drawn


class Discrete(Strict):
    days: Count = 28
    sweeps: Count = 20_000


class Settings(StudySettings):
    europe_sampler: Changes = {}
    europe_date: date  # of the attack rates
    bavaria: Analysis
    cutoffs: Some[date]
    horizon: Count = 14
    scenarios: dict[str, dict[str, float]]  # the measures that change on the day after the data
    scenario_days: Count = 28
    pooled: Analysis
    outlook: Analysis
    simulation: Replicates
    extended: Extended
    regional_simulation: Replicates
    backtests: dict[str, Cutoffs]  # by data set: bavaria, or one of the triangles
    backtest_sampler: Changes = {}
    discrete: Discrete = Discrete()
    triangles: dict[Literal["bavaria_onsets", "germany_hospitalisations", "hus2011"], Triangle]

    def axes(self) -> list[str]:
        return ["cutoffs", *(f"triangles.{name}.cutoffs" for name in self.triangles)]


class Grid(Study[Settings]):
    def prepare(self) -> None:
        settings = self.settings
        self.data_sets = ("europe", *_DATA_SETS.values(), *settings.triangles)
        self._sampler = self.sampler(settings.sampler)
        self._europe = Fit(
            model=self.model("flaxman"),
            sampler=self.sampler(settings.sampler, settings.europe_sampler),
        )
        self._analyses = {name: self._analysis(name) for name in _DATA_SETS}
        self._nowcasts = {
            str(name): self.model("nowcast", f"triangles.{name}.model", triangle.model)
            for name, triangle in settings.triangles.items()
        }
        self._extended = {name: self._extension(name) for name in _EXTENDED}
        self._backtests = {name: self._rivals(name) for name in settings.backtests}
        self._regional = first_batch(self, "regional_simulation", settings.regional_simulation, {})
        self._simulation = first_batch(self, "simulation", settings.simulation, {})
        for name, changes in settings.scenarios.items():
            place = f"config, interventions.scenarios.{name}: it"
            self._analyses["bavaria"].model.narrowed(OfStreams).require_measures(changes, place)

    def europe(self, effects: str | None = None) -> Fit:
        return self._europe.updated(model={"effects": effects} if effects else {})

    def streams(self, analysis: str) -> Fit:
        return chosen(analysis, self._analyses)

    def data_set(self, analysis: str) -> str:
        return chosen(analysis, _DATA_SETS | _EXTENDED)

    def extended(self, places: str) -> Fit:
        return chosen(places, self._extended)

    def backtest(self, data_set: str, rival: str, first: str) -> Batch:
        fit, span = (
            chosen(rival, chosen(data_set, self._backtests)),
            self.settings.backtests[data_set],
        )
        numbers = range(int(first), min(int(first) + span.batch, span.count))
        cutoffs = tuple(span.first + timedelta(days=span.every * each) for each in numbers)
        task = Backtest(
            data_set=data_set, model=rival, fit=fit, cutoffs=cutoffs, days=self.settings.horizon
        )
        code = tuple(fit.model.code())
        return Batch(module=f"{__package__}.backtest", task=task.model_dump(mode="json"), code=code)

    def regional_simulation(self, first: str) -> Batch:
        return batch(self._regional, first)

    def forecast(self, cutoff: str) -> Fit:
        return self.streams("bavaria").updated(view={"end": cutoff})

    def nowcast(self, triangle: str, cutoff: str) -> Fit:
        fit = Fit(model=chosen(triangle, self._nowcasts), sampler=self._sampler)
        return fit.updated(view={"end": cutoff})

    def simulation(self, first: str) -> Batch:
        return batch(self._simulation, first)

    def discrete(self) -> Batch:
        task = self.settings.discrete.model_dump() | {"sampler": self._sampler.model_dump()}
        code = tuple(self.streams("bavaria").model.code())
        return Batch(module=f"{__package__}.discrete", task=task, code=code)

    def _analysis(self, name: str) -> Fit:
        analysis = getattr(self.settings, name)
        return Fit(
            model=self.model("hierarchical", f"{name}.model", analysis.model),
            sampler=self.sampler(self.settings.sampler, analysis.sampler),
            view=analysis.view,
        )

    def _extension(self, name: str) -> Fit:
        own, under = getattr(self.settings.extended, name), self.settings.bavaria
        shared = {key: under.model[key] for key in ("streams", "measures") if name == "bavaria"}
        changes = merged(shared, own.model)
        return Fit(
            model=self.model("hierarchical_extended", f"extended.{name}.model", changes),
            sampler=self.sampler(self.settings.sampler, own.sampler),
            view=(under.view if name == "bavaria" else View()).updated(
                own.view.model_dump(exclude_defaults=True)
            ),
        )

    def _rivals(self, data_set: str) -> dict[str, Fit]:
        """The fit behind each model of a backtest."""
        if data_set == "bavaria":
            idle = {"view": {"idle_measures": True}}
            plain, extended = (
                each[data_set].updated(idle) for each in (self._analyses, self._extended)
            )
        elif data_set in self._nowcasts:
            plain = Fit(model=self._nowcasts[data_set], sampler=self._sampler)
            window = plain.model.model_dump(include={"longest_delay", "days"})
            extended = Fit(
                model=self.model("nowcast_adaptive", "triangles", window), sampler=self._sampler
            )
        else:
            hint = nearest(data_set, ["bavaria", *self._nowcasts])
            raise InputError(f"config, interventions.backtests: no data set '{data_set}'. {hint}")
        changes = self.settings.backtest_sampler, self.settings.backtests[data_set].sampler
        return {
            name: Fit(
                model=fit.model,
                view=fit.view,
                sampler=self.sampler(fit.sampler.model_dump(), *changes),
            )
            for name, fit in {BASELINE: plain, PLAIN: plain, EXTENDED: extended}.items()
        }
