"""Flaxman et al.'s countries, Bavaria, forecasts, scenarios, nowcasts and the talk's outlook."""

from datetime import date
from typing import Literal

from epitide.grid.cells import Batch, Fit
from epitide.grid.replicates import Replicates, batch, first_batch
from epitide.grid.study import Changes, Study, StudySettings
from epitide.models.view import View
from epitide.settings import Count, Some, Strict, chosen

_DATA_SETS = {"bavaria": "bavaria", "pooled": "europe_npi", "outlook": "simulated_streams"}


class Analysis(Strict):
    model: Changes  # streams and measures; the priors are `models.hierarchical`
    view: View = View()
    sampler: Changes = {}


class Triangle(Strict):
    model: Changes = {}
    cutoffs: Some[date]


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
    discrete: Discrete = Discrete()
    triangles: dict[Literal["bavaria_onsets", "germany_hospitalisations", "hus2011"], Triangle]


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
        self._simulation = first_batch(self, "simulation", settings.simulation, {})
        for name, changes in settings.scenarios.items():
            place = f"config, interventions.scenarios.{name}: it"
            self._analyses["bavaria"].model.require_measures(changes, place)

    def europe(self, effects: str | None = None) -> Fit:
        return self._europe.updated(model={"effects": effects} if effects else {})

    def streams(self, analysis: str) -> Fit:
        return chosen(analysis, self._analyses)

    def data_set(self, analysis: str) -> str:
        return chosen(analysis, _DATA_SETS)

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
